"""The paper's MILP as a file."""

import re

import pytest
from cli.commands import ROOT, run
from pyscipopt import Model

import steadyline

TABLE3 = ROOT / "data" / "raw" / "table3.yaml"


def solved(path):
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    names = [row.name for row in model.getConss()]
    assert len(set(names)) == len(names)
    model.optimize()
    return model.getObjVal(), {int(found[1]) for name in names if (found := re.match(r"eq(\d+)_", name))}


@pytest.mark.parametrize("kind", [".mps", ".lp"])
def test_scip_gives_17_for_table_3_from_the_file(tmp_path, kind):
    run("convert", TABLE3, "-k", 2, "-o", tmp_path / f"model{kind}")
    assert solved(tmp_path / f"model{kind}") == (pytest.approx(17), set(range(4, 14)))


@pytest.mark.parametrize(("kind", "k", "equations"), [(".mps", 1, {2, 3, 12}), (".lp", 3, {2, 3, 15, 16})])
@pytest.mark.parametrize("scale", ["e-4", "e3"])
def test_the_objective_is_in_the_lines_unit(tmp_path, kind, k, equations, scale):
    tasks = [
        f"{{id: a, time: {{A: 25{scale}, B: 5{scale}}}, machine: x}}",
        f'{{id: "Ü\\nEnd", time: 15{scale}, after: [a], machine: x}}',
    ]
    tasks.append(f"{{id: c, time: {{B: 35{scale}}}, machine: y}}")
    (line := tmp_path / "line.yaml").write_text(
        f"models: [A, B]\nstations: 2\nmax_machines: 1\ntasks: [{', '.join(tasks)}]".replace("\\n", " ")
    )
    run("convert", line, "-k", k, "-o", tmp_path / f"model{kind}")
    value, found = solved(tmp_path / f"model{kind}")
    assert value == pytest.approx(steadyline.solve(steadyline.read(line), k).cycle_time, rel=1e-4)
    assert equations <= found


def test_what_has_no_model_is_refused(tmp_path):
    assert "`steadyline convert FILE -o m.mps` does" in run("solve", TABLE3, "-o", tmp_path / "m.mps", code=2).stderr
    buffered = ROOT / "tests" / "data" / "cases" / "buffer-1.yaml"
    assert "has no buffers" in run("convert", buffered, "-o", tmp_path / "m.lp", code=2).stderr
    assert list(tmp_path.iterdir()) == []
    assert "parallel: 2" in run("convert", TABLE3, "-k", 2).stdout
