"""The walkthrough's commands and the Python page's examples do what the pages say."""

import re
import shlex

import typer
from cli.commands import ROOT, run, words

import steadyline
from steadyline.cli import app


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)


def test_the_walkthrough(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [table] = blocks("walkthrough.md", "csv")
    (tmp_path / "pumps.csv").write_text(table)
    for session in "".join(blocks("walkthrough.md", "console")).split("$ steadyline ")[1:]:
        command, *shown = session.splitlines()
        printed = words(run(*shlex.split(command)).stdout)
        assert [line for line in words("\n".join(shown)) if line not in [*printed, "..."]] == [], command
    assert {path.name for path in tmp_path.iterdir()} >= {"throughput.svg", "plan.xlsx", "pumps.json", "pumps.html"}


def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").symlink_to(ROOT / "data")
    exec("".join(blocks("python.md", "python")), {})
    assert (tmp_path / "plan.xlsx").exists()


def test_every_public_name_and_option_is_documented():
    assert [name for name in steadyline.__all__ if not re.search(rf"`{name}\b", page("python.md"))] == []
    commands = typer.main.get_command(app).commands
    assert [name for name in commands if f"`{name}" not in page("commands.md")] == []
    for name in ("open", "solve", "compare", "equipment", "verify", "simulate"):
        options = [parameter.opts[0] for parameter in commands[name].params if parameter.opts[0].startswith("-")]
        assert [option for option in options if option not in page("commands.md")] == []
