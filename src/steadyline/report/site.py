"""Write a campaign's report."""

from html import escape
from pathlib import Path

from steadyline.report.pages.tables import body
from steadyline.report.results import load
from steadyline.report.tables import export, runs, summaries


def write_site(folder: Path) -> None:
    results = load(folder)
    tables = [summaries.quality_table(results), summaries.speed_table(results), runs.all_runs(results)]
    (folder / "report/tables").mkdir(parents=True, exist_ok=True)
    page = ['<!doctype html><meta charset="utf-8"><title>Campaign report</title>']
    for table in tables:
        (folder / f"report/tables/{table.name}.csv").write_text(export.to_csv(table), encoding="utf-8")
        (folder / f"report/tables/{table.name}.tex").write_text(export.to_latex(table), encoding="utf-8")
        head = "".join(f"<th>{escape(column.heading)}</th>" for column in table.columns)
        page.append(f"<h2>{escape(table.title)}</h2><table><tr>{head}</tr>{body(table, 'report/runs/')}</table>")
    (folder / "report.html").write_text("\n".join(page), encoding="utf-8")
