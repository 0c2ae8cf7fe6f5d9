"""Whole reports: built, exported, and opened in a browser."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from report.made_up import AWKWARD, TABLE_3, in_order, record, scheduled, write_results

from steadyline.report import build
from steadyline.report.attention import findings
from steadyline.report.pages.campaign import CampaignView
from steadyline.report.results import Results
from steadyline.report.tables.export import to_csv
from steadyline.report.tables.latex import escape_latex, to_latex
from steadyline.report.tables.table import ReportColumn, ReportTable

FIGURES = {
    "gains",
    "performance-profile",
    "cycle-time-profile",
    "proven-over-time",
    "incumbent-and-bound",
    "run-time-scatter",
    "cycle-time-scatter",
    "cycle-time-by-k",
    "cycle-time-by-k-and-instance",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """108 runs whose instances, models and one formulation have awkward names, and one crash."""
    times = dict(zip([*AWKWARD, "m5"], TABLE_3.values(), strict=True))
    runs = []
    for name in AWKWARD[1:]:
        for k in (1, 2, 3):
            for shift, (formulation, base) in enumerate(
                [("ordered",) * 2, (AWKWARD[0], "published"), ("makespan",) * 2]
            ):
                order = list(times)
                order.insert(2 - shift, order.pop())
                line = replace(in_order(times, order, parallel=k), name=name)
                solution = scheduled(line, base)
                value = solution.cycle_time
                own = {"makespan": 4 * value, "worst_case": value, "average": value, "replications": 3}
                for seed in range(4):
                    run = record(name, formulation, value, "feasible", base=base, k=k, seed=seed, line=line)
                    run.seconds, run.solution = 0.1 + len(runs) / 10, solution
                    run.progress = record(name, base, progress=[(0.05, 5 * value, 1)]).progress
                    runs.append(replace(run, **own) if base == "makespan" else run)
    for run in runs:
        if run.problem == "ordered" and run.cycle_time == min(other.cycle_time for other in runs if other.k == run.k):
            run.status = "optimal"
    runs.append(record(AWKWARD[0], "ordered", None, "error", message=f"{AWKWARD[0]}\n=SUM(A1)"))
    provenance = {"config": {"instances": AWKWARD}, "versions": {"scip": "9.9"}, "hardware": [{"host": "node7"}]}
    folder = write_results(tmp_path_factory.mktemp("50% #results"), runs, provenance)
    build(folder)
    return folder


def column(page, table, number):
    return page.locator(f"#table-{table} tbody tr:visible td:nth-child({number})").all_inner_texts()


def test_the_report_draws_sorts_filters_and_leads_to_a_run(folder, opened):
    with opened(folder / "report.html") as page:
        assert page.locator("section").first.get_attribute("id") == "headline"
        assert page.locator("section").evaluate_all("all => all.map(one => one.id)").index("runs") > 2
        assert "See these runs" in page.locator(".alert").inner_text()
        assert column(page, "attention", 2) == [AWKWARD[0]]
        for name in FIGURES:
            assert page.locator(f"#figure-{name} .role-mark path").count() > 0, name
        assert AWKWARD[0] in page.locator("#figure-cycle-time-profile .chart").text_content()
        assert all(text in page.inner_text("#provenance") for text in ("node7", "9.9", "0, 1, 2, 3", AWKWARD[2]))

        assert len(column(page, "runs", 1)) == 100
        heading = page.locator("#table-runs th", has_text="RT [s]")
        heading.click()
        heading.click()
        times = [float(text) for text in column(page, "runs", 14)]
        assert times[0] == 10.8
        assert times == sorted(times, reverse=True)
        page.click("#table-runs button.more")
        assert len(column(page, "runs", 1)) == 109
        page.fill("#table-runs input", "50% makespan k>=2 seed=1")
        assert column(page, "runs", 6) == ["3", "2"]

        page.locator("#table-runs tbody tr:visible a[href]").first.click()
        page.wait_for_selector("body[data-drawn] #figure-gantt")
        assert page.inner_text("h1") == "50% & up: makespan, k = 3, seed 1"
        for name in ("gantt", "loads", "startup", "progress"):
            assert page.locator(f"#figure-{name} .role-mark path").count() > 0, name
        assert all(name in page.locator("#figure-gantt .chart").text_content() for name in AWKWARD)
        assert "The cycle time is set by" in page.inner_text("#figure-gantt figcaption")
        page.locator("#figure-gantt .mark-rect path[fill='#0072b2']").last.hover(force=True)
        assert "position in the sequence" in page.inner_text("#vg-tooltip-element")
        page.click("text=Campaign report")
        page.wait_for_selector("#headline")


def test_the_page_needs_no_other_file(folder, opened, tmp_path):
    shutil.copy(folder / "report.html", tmp_path)
    with opened(tmp_path / "report.html") as page:
        assert page.locator(".chart svg.marks").count() == len(FIGURES)
        assert page.locator("a[href]:not([href^='#']):visible, .files:visible").count() == 0


def test_every_figure_and_table_is_exported(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    figures, tables = folder / "report/figures", folder / "report/tables"
    assert {path.name for path in figures.iterdir()} == {
        f"{name}.{kind}" for name in FIGURES for kind in ("svg", "pdf")
    }
    assert all(path.read_bytes().startswith(b"%PDF") for path in figures.glob("*.pdf"))
    assert AWKWARD[0] in "".join(ElementTree.parse(figures / "proven-over-time.svg").getroot().itertext())
    assert len(list(tables.glob("*.csv"))) == len(list(tables.glob("*.tex"))) == page.count('<details class="table"')
    assert all(f'href="report/tables/{path.name}"' in page for path in tables.iterdir())
    assert len(list((folder / "report/runs").iterdir())) == 109


def test_names_stay_text_in_csv_and_latex(folder):
    with (folder / "report/tables/runs.csv").open(newline="") as file:
        assert {row["instance"] for row in csv.DictReader(file)} == {*AWKWARD[:3], "'=1+1"}
    latex = (folder / "report/tables/runs.tex").read_text()
    for name in (r"\$x\_1 &", r"50\% \& up &", r"\textless{}script\textgreater{}", "=1+1 &", r"\toprule"):
        assert name in latex


def test_only_text_is_kept_from_being_a_formula():
    table = ReportTable(
        name="t",
        title="",
        columns=[ReportColumn("a", "", "text"), ReportColumn("b", "")],
        rows=[["-2+3", -0.5], [" @x", 1]],
    )
    assert to_csv(table).splitlines() == ["a,b", "'-2+3,-0.5", "' @x,1"]


def test_latex_escapes():
    assert escape_latex(r"[1] \input{x}~^") == r"{}[1] \textbackslash{}input\{x\}\textasciitilde{}\textasciicircum{}"
    assert escape_latex("a--b\n\nc") == "a-{}-b  c"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_every_table_and_figure(folder, tmp_path):
    shutil.copytree(folder / "report/tables", tmp_path / "tables")
    shutil.copy(folder / "report/figures/gains.pdf", tmp_path)
    tables = "\n\n".join(rf"\input{{tables/{path.name}}}" for path in (tmp_path / "tables").glob("*.tex"))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,longtable,graphicx}\begin{document}"
        rf"{tables} \includegraphics{{gains.pdf}}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]


@pytest.mark.parametrize(
    ("runs", "said"),
    [
        ([], "No run has ended"),
        ([record("a", "ordered", None, "error", seconds=None, message="boom")], "No run gave a verified schedule"),
        ([record("a", name, None, "infeasible") for name in ("ordered", "published")], "no balance exists, on a"),
        ([record("a", "free", 7, time_limit=None)], "free took 1.00 s"),
        ([record("a", "makespan", 7, makespan=30, worst_case=8, average=7)], "to the UB of the run itself"),
        ([record("a", name, 0, seconds=0.0) for name in ("ordered", "published")], "reach the same cycle time"),
        ([record("a", "ordered", 5), record("b", "published", 6, seed=1)], "ordered proved 1 of 1 runs"),
        ([record("a\x07", "ordered", 5, solution_file="gone.json")], "gone.json: no such file"),
    ],
    ids=["empty", "errors", "infeasible", "one run", "baseline", "no work", "nothing shared", "file gone"],
)
@pytest.mark.parametrize("browser", ["chromium"], indirect=True)
def test_thin_campaigns_give_a_sensible_report(runs, said, tmp_path, opened):
    build(write_results(tmp_path, runs))
    with opened(tmp_path / "report.html") as page:
        assert said in page.inner_text("main")
        assert not {"nan", "NaN", "None", "inf", "undefined", "null"} & set(page.inner_text("main").split())
    assert not any("NaN" in path.read_text() for path in (tmp_path / "report/figures").glob("*.svg"))


def test_a_dropped_run_loses_its_page(tmp_path):
    failed = [record(name, "ordered", None, "error") for name in "ab"]
    build(write_results(tmp_path, failed))
    build(write_results(tmp_path, failed[:1]))
    assert [path.name for path in (tmp_path / "report/runs").iterdir()] == ["run0.html"]


@pytest.mark.parametrize("browser", ["chromium"], indirect=True)
def test_sent_alone_it_has_no_dead_link_and_needs_no_script(folder, browser, tmp_path):
    shutil.copy(folder / "report.html", tmp_path)
    assert [
        link for link in re.findall(r' (?:href|src)="([^"]*)"', markup(folder)) if not link.startswith(("#", "data:"))
    ] == []
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((tmp_path / "report.html").as_uri())
        widths = [picture.bounding_box()["width"] for picture in page.locator(".chart img").all()]
        assert (len(widths), min(widths) > 200, len(column(page, "runs", 1))) == (len(FIGURES), True, 109)


def markup(folder):
    return re.sub(r"<script>.*?</script>", "", (folder / "report.html").read_text(encoding="utf-8"), flags=re.DOTALL)


@pytest.mark.parametrize("browser", ["chromium"], indirect=True)
def test_the_filter_holds_after_back_and_the_page_fits_a_phone(folder, opened):
    with opened(folder / "report.html") as page:
        page.fill("#table-runs input", "k = 2 seed >= 3")
        assert column(page, "runs", 6) == ["2"] * 9
        page.locator("#table-runs tbody tr:visible a[href]").first.click()
        page.wait_for_selector("body[data-drawn] #figure-gantt")
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.evaluate("history.back()")
        page.wait_for_selector("body[data-drawn] #headline")
        assert len(column(page, "runs", 6)) == (9 if page.input_value("#table-runs input") else 100)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
@pytest.mark.parametrize("browser", ["chromium"], indirect=True)
def test_it_prints_every_row_column_and_heading(folder, opened, tmp_path):
    with opened(folder / "report.html") as page:
        page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    text = subprocess.run(["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, text=True).stdout
    every_run, _, beside = text.partition("Every run")[2].partition("beside ordered")
    sheets = [sheet for sheet in every_run.split("\f") if "feasible" in sheet]
    assert len(re.findall("feasible|optimal|error", every_run)) == 109
    assert len(sheets) > 1
    assert all("Instance" in sheet and "AV/UB" in sheet for sheet in sheets)
    assert "UB/UB" in beside


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_sets_any_letter_and_stays_on_the_page(tmp_path):
    names = ["Größe Ľuboš ąę", "組立ライン", "линия №5", "α×β ≤ 5 µm 😀", "very_long_" * 30]
    cause = "crashed in /a/very/long/path/with_no_space/" * 9 + "組立" * 40
    runs = [record(name, "ordered", None, "error", message=cause, seed=seed) for name in names for seed in range(2)]
    runs += [
        record(name, other, 10 + seed, seed=seed, k=2)
        for name in names
        for other in ("ordered", names[1])
        for seed in range(9)
    ]
    view = CampaignView(results := Results(runs), findings(results))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
        + "\n\n".join(map(to_latex, view.tables))
        + r"\end{document}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True).stdout.decode(errors="replace")
    assert "Output written" in log, log[-2000:]
    assert re.findall(r"Overfull.*", log) == []
    assert escape_latex("Größe 組") == r"Gr\"{o}\ss{}e \anyletter{組}{7D44}"
