"""Every command in the README and the docs runs. The walkthrough and the tutorial have their own tests."""

import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from cli.commands import ROOT, run

import steadyline
from steadyline.formats import yaml_line

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# What stands for a user's own words.
EXAMPLES = {
    "FILE": "line.yaml",
    "COMMAND": "solve",
    "OLD": "stored",
    "NEW": "stored",
    "[--cores N]": "--cores 2",
    "[--configfile FILE]": "",
}
SOLVING = ("solve", "compare", "equipment", "sequence", "people")
ONLY_A_NAME = re.compile(r"steadyline (solve|plot|init|generate|diff|people|open|verify|project)|snakemake --lint")


def commands_of(page):
    text = page.read_text(encoding="utf-8")
    found = re.findall(r"^(?:\$ )?((?:steadyline|snakemake) .*)|`((?:steadyline|snakemake) [^`]*)`", text, re.MULTILINE)
    commands = [whole or inline for whole, inline in found if not ONLY_A_NAME.fullmatch(inline)]
    # The options that a table says to add to the command above it.
    commands += [f"{commands[0]} {more}" for more in re.findall(r"\| `(--.*)` \|", text) if "| To | Add |" in text]
    for name, example in sorted(EXAMPLES.items(), reverse=True):
        commands = [command.replace(name, example) for command in commands]
    return [shlex.split(command, comments=True) for command in dict.fromkeys(commands)]


@pytest.fixture
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in (
        "data",
        "tests",
        "workflow",
        "scripts",
        "envs",
        "Snakefile",
        *(path.name for path in ROOT.glob("config*.yaml")),
    ):
        (tmp_path / name).symlink_to(ROOT / name)
    shutil.copytree(ROOT / "tests/data/stored-1b2d829/results", "stored")
    rows = "".join(f"t{n},{10 + n},{20 - n},15,{n // 2 + 1},m{n % 3}\n" for n in range(8))
    (tmp_path / "bulletin.csv").write_text(f"Task,A,B,C,Station,Machine\n{rows}")
    (tmp_path / "pumps.csv").write_text((tmp_path / "bulletin.csv").read_text())
    [orders] = re.findall(r"```csv\n(.*?)```", (ROOT / "docs" / "orders.md").read_text("utf-8"), re.S)
    (tmp_path / "orders.csv").write_text(orders)
    line = replace(steadyline.read("bulletin.csv"), name="line")
    (tmp_path / "line.yaml").write_text(yaml_line.dumps(line))
    steadyline.save(solution := steadyline.solve(line), "solution.json")
    steadyline.write_plan(line, solution, "plan.xlsx")
    shutil.copy("plan.xlsx", "tasks.xlsx")
    shutil.copy(ROOT / "tests/data/project-1/pumps.steadyline", ".")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if commands_of(page) and page.stem not in ("walkthrough", "tutorial")],
    ids=lambda page: page.name,
)
def test_every_command_runs(page, examples):
    commands = commands_of(page)
    assert commands
    for program, *words in commands:
        if words[0] == "open":
            started = [sys.executable, "-m", program, *words, "--no-browser"]
            with subprocess.Popen(started, stdout=subprocess.PIPE, text=True) as server:
                address = server.stdout.readline()
                server.kill()
            assert address.startswith("http://127.0.0.1:"), words
        elif program == "snakemake" or words[0] == "run":
            plan_campaign(program, words)
        else:
            # These take several solves, which a busy machine would not get through in so short a time.
            is_rebalancing = words[0] == "compare" and {"--takt", "--per-shift", "--without"} & set(words)
            limit = ["--work-limit", 2] if is_rebalancing or words[0] == "people" else ["--time-limit", 0.3]
            run(*words, *limit * (words[0] in SOLVING))


def plan_campaign(program, words):
    """Solving would take hours. A dry run reads the options and the config, and plans every job."""
    if "cluster-generic" in words:
        words = words[: words.index("--executor")]  # a plugin that the project does not depend on
    if "--report" in words:
        words = words[: words.index("--report")]  # it needs results, and a campaign's test makes one
    done = subprocess.run([sys.executable, "-m", program, *words, "--dry-run"], capture_output=True, text=True)
    assert done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}"
