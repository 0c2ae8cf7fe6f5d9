"""What docs/architecture.md says of the source holds."""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path

import typer

from steadyline.cli import app
from steadyline.formulations.registry import built_in

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "src" / "steadyline"
SOURCES = sorted(
    path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py") if path.parent != PACKAGE or path.stem == "api"
)


@cache
def nodes(source):
    return list(ast.walk(ast.parse((PACKAGE / source).read_text(encoding="utf-8"))))


def layer_of(source):
    return source.parts[0].removesuffix(".py")


def imported_by(source):
    """Modules of the package, also those that are imported late or named in text."""
    for node in nodes(source):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{source} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        else:
            names = [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []
        yield from (found[1] for name in names if (found := re.match(r"steadyline\.(?!__version__)([\w.]+)", name)))


def test_imports_run_down_the_table_of_layers():
    table = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").partition("| `src/steadyline/` |")[2]
    layers = re.findall(r"^\| `(\w+)(?:/|\.py)` \|", table.partition("\n\n")[0], re.MULTILINE)
    assert set(layers) == set(map(layer_of, SOURCES))
    upward = [
        (str(source), module)
        for source in SOURCES
        for module in imported_by(source)
        if module.partition(".")[0] not in layers[: layers.index(layer_of(source)) + 1]
    ]
    assert upward == []


def test_the_verifier_shares_no_solver_simulator_or_sum_of_work():
    used = {module for source in SOURCES if layer_of(source) == "verifier" for module in imported_by(source)}
    assert {module.partition(".")[0] for module in used} == {"line", "native", "verifier"}
    assert [module for module in used if module.startswith("line.work")] == []


def test_only_the_command_line_and_campaigns_name_a_flag():
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for option in command.params for flag in option.opts if flag.startswith("-")}
    assert {"--stations", "--column", "-k", "-o"} <= flags
    # In Python, any long flag. In a script or a template, two dashes also start the name of a style's variable.
    known = "|".join(rf"(?<![\w\-\[(\"]){flag}(?![\w-])" for flag in flags if flag.startswith("--"))
    short = r"(?:^|[\s\"'`])-[ko](?=[\s\"'`.,]|$)"
    patterns = {".py": rf"(?<![\w-])--[a-z]|{short}", ".js": known, ".html": known}
    named = [
        (str(path.relative_to(PACKAGE)), text.strip())
        for path in PACKAGE.rglob("*")
        if path.suffix in patterns and path.relative_to(PACKAGE).parts[0] not in ("cli", "campaign")
        for text in path.read_text(encoding="utf-8").splitlines()
        if re.search(patterns[path.suffix], text)
    ]
    assert named == []


def test_nothing_goes_by_a_formulations_name():
    """So no name stands alone as text, but in its declaration, as a flow's or an objective's, or as a key."""
    own_files = {Path("formulations/declared/built_in.py"), Path("line/flows.py")}
    compared = [
        (str(source), ast.unparse(node))
        for source in set(SOURCES) - own_files
        for node in nodes(source)
        if isinstance(node, ast.Compare | ast.Match)
        for part in ast.walk(node)
        if isinstance(part, ast.Constant) and part.value in built_in()
    ]
    assert compared == []


def test_a_class_name_means_one_thing():
    names = Counter(
        node.name.lstrip("_") for source in SOURCES for node in nodes(source) if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def silent_returns(block):
    for before, statement in zip([None, *block], block, strict=False):
        if isinstance(statement, ast.Return) and not isinstance(before, ast.Assert):
            yield statement
        elif not isinstance(statement, ast.FunctionDef | ast.ClassDef):
            for part in ("body", "orelse"):
                yield from silent_returns(getattr(statement, part, []))


def asserts_only_if(test):
    """Whether all of its asserts are under an `if` that has no `else`."""
    having = [part for part in test.body if any(isinstance(node, ast.Assert) for node in ast.walk(part))]
    return bool(having) and all(isinstance(part, ast.If) and not part.orelse for part in having)


def test_no_test_can_end_before_it_asserts():
    found = [
        f"{path.name}: {test.name}"
        for path in (ROOT / "tests").rglob("test_*.py")
        for test in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(test, ast.FunctionDef) and test.name.startswith("test_")
        if any(silent_returns(test.body)) or asserts_only_if(test)
    ]
    assert found == []
