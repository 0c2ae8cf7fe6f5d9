"""Under a limit on virtual memory, as clusters set it, the renderer cannot start."""

import shutil
import subprocess
import sys

from cli.commands import COMMAND, ROOT

STORED = ROOT / "tests" / "data" / "stored-1b2d829"


def limited(*words):
    return subprocess.run(["bash", "-c", 'ulimit -v 8000000; "$@"', "", *words], capture_output=True, text=True)


def test_a_picture_is_refused_with_the_reason(tmp_path):
    done = limited(*COMMAND, "plot", STORED / "line.yaml", STORED / "line-ordered.json", "-o", tmp_path / "plan.png")
    assert (done.returncode, done.stderr.count("\n"), "ulimit -v" in done.stderr) == (2, 1, True)


def test_a_report_has_its_page_and_tables(tmp_path, monkeypatch):
    monkeypatch.setenv("STEADYLINE_CACHE", str(tmp_path / "cache"))
    results = shutil.copytree(STORED / "results", tmp_path / "results")
    done = limited(sys.executable, "-c", "import sys, steadyline.report as r; r.build(sys.argv[1])", results)
    assert done.returncode == 0, done.stderr
    page = (results / "report.html").read_text(encoding="utf-8")
    assert ("ulimit -v" in page, "report/figures/" in page, "vegaEmbed" in page) == (True, False, True)
    assert (results / "report" / "tables" / "runs.csv").is_file()
