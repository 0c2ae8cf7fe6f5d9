"""Running the command, in this process or in one of its own."""

import sys
from pathlib import Path

from typer.testing import CliRunner

from steadyline.cli import app

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "data" / "cases"
TABLE3 = CASES / "table3.yaml"
COMMAND = [sys.executable, "-m", "steadyline"]


def run(*arguments, code=0):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def words(text):
    """The text's lines, with runs of spaces closed up."""
    return [" ".join(line.split()) for line in text.splitlines()]
