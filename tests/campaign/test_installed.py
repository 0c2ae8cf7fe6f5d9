"""A wheel and a git URL, each installed into an environment of its own and used outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import polars as pl
import pytest
from campaign.folder import ROOT
from numba.core.caching import UserProvidedCacheLocator
from typer.testing import CliRunner

from steadyline.campaign import shipped
from steadyline.cli import app
from steadyline.cli.run import snakemake_arguments
from steadyline.native import cache
from steadyline.native.cores import usable_cores

PACKAGE = ROOT / "src" / "steadyline"
SOURCES = ("src", "workflow", "scripts", "envs", "data")
FILES = ("pyproject.toml", "README.md", "LICENSE", "Snakefile", ".gitignore")


def call(*words, cwd):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, words)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(requirement, environment):
    """The dependencies are those of the running environment, so nothing is downloaded."""
    venv.create(environment, symlinks=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": environment}))
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib") + "\n")
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", "--no-compile"]
    call(environment / "bin" / "python", "-m", "pip", "install", *options, requirement, cwd=environment)
    return site / "steadyline"


def contents(package):
    files = (file for file in package.rglob("*") if file.is_file() and file.suffix != ".pyc")
    return {file.relative_to(package): file.read_bytes() for file in files}


def lend_compiled_code(package, python):
    """The same sources give the same code, which numba files under their folder's name. This saves a minute."""
    folder = call(python, "-c", "from steadyline.native import cache; print(cache.folder())", cwd=python.parent).strip()
    name_for = UserProvidedCacheLocator.get_suitable_cache_subpath
    renamed = {name_for(PACKAGE / source): name_for(package / source) for source in contents(PACKAGE)}
    for code in cache.folder().glob("*/*/"):
        if code.name in renamed:
            shutil.copytree(code, Path(folder, code.parent.name, renamed[code.name]))
            cache.seal(Path(folder, code.parent.name))


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_init_and_run_give_a_report_from_a_wheel_and_from_git(tmp_path, monkeypatch):
    checkout = tmp_path / "checkout"
    for name in SOURCES:
        shutil.copytree(ROOT / name, checkout / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in FILES:
        shutil.copy(ROOT / name, checkout)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        call(*git, *words, cwd=checkout)
    # By way of the source distribution, which must therefore hold the workflow too.
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, cwd=checkout)
    from_wheel = install(next(tmp_path.glob("*.whl")), tmp_path / "wheel")
    from_git = install(f"git+{checkout.as_uri()}", tmp_path / "git")
    shutil.rmtree(checkout)

    # File for file the same, so one run speaks for both.
    assert contents(from_git) == contents(from_wheel)
    assert [file.read_bytes() for file in from_wheel.rglob("Snakefile")] == [(ROOT / "Snakefile").read_bytes()]
    # The pages' scripts and styles are among them.
    assert contents(PACKAGE).items() <= contents(from_wheel).items()
    imported = call(tmp_path / "wheel/bin/python", "-c", "import steadyline as s; print(s.__path__[0])", cwd=tmp_path)
    assert Path(imported.strip()) == from_wheel
    monkeypatch.setenv("STEADYLINE_CACHE", str(tmp_path / "cache"))
    lend_compiled_code(from_wheel, tmp_path / "wheel/bin/python")
    call(tmp_path / "git" / "bin" / "steadyline", "init", "demo", cwd=tmp_path)
    call(tmp_path / "wheel" / "bin" / "steadyline", "run", "--cores", 2, cwd=tmp_path / "demo")

    runs = pl.read_parquet(tmp_path / "demo" / "results" / "runs.parquet")
    assert (runs["instance"].n_unique(), runs.height) == (3, 18)
    assert runs["verified"].all()
    assert "bicycles" in (tmp_path / "demo" / "results" / "report.html").read_text()


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    result = CliRunner().invoke(app, ["init", str(tmp_path)])
    assert (result.exit_code, "exists already" in result.output) == (2, True)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("config.yaml", "mine")]


def test_run_hands_its_options_to_snakemake(tmp_path, monkeypatch):
    from snakemake.cli import parse_args

    monkeypatch.chdir(tmp_path)

    def parsed(*words, retry=False):
        return parse_args(snakemake_arguments(list(words), retry))[1]

    assert (parsed().cores, parsed("-c3").cores) == (usable_cores(), 3)
    assert parsed("--config", "k=2", retry=True).config == ["retry_failed=True", "parallel=2"]
    monkeypatch.setattr("steadyline.cli.run.usable_cores", lambda: 37)
    assert [parsed(*words).cores for words in ([], ["--cores", "all"], ["--cores=all"], ["-call"])] == [37] * 4
    assert (parsed("all").targets, Path(parsed("--jobscript=workflow/sge-jobscript.sh").jobscript).exists()) == (
        ["all"],
        True,
    )
    on_slurm = parsed("--profile=workflow/profiles/slurm")
    assert (on_slurm.executor, on_slurm.cores, Path(on_slurm.snakefile)) == ("slurm", None, shipped.SNAKEFILE)


def test_run_says_what_slurm_needs_where_its_plugin_is_missing(monkeypatch):
    monkeypatch.setattr("steadyline.cli.run.find_spec", lambda _: None)
    monkeypatch.setattr(os, "execve", lambda *_: pytest.fail("Snakemake was started"))
    for words in (["--profile", "workflow/profiles/slurm"], ["--executor=slurm"]):
        result = CliRunner().invoke(app, ["run", *words])
        assert (result.exit_code, 'pip install ".[slurm]"' in result.output) == (2, True)
