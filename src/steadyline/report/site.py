"""Write a campaign's report: its page, and the folder of run pages, tables and figures behind it."""

import shutil
from pathlib import Path

import vl_convert

from steadyline.formats.files import write_atomically
from steadyline.report.attention import findings
from steadyline.report.pages.campaign import CampaignView
from steadyline.report.pages.html import shared_files
from steadyline.report.pages.runs import write_run_pages
from steadyline.report.results import load
from steadyline.report.tables.export import to_csv
from steadyline.report.tables.latex import to_latex

# It tells the page that its folder is beside it.
_WITNESS = (
    '<!doctype html><meta charset="utf-8"><title>Steadyline</title><script>parent.postMessage("here", "*")</script>\n'
)


def write_site(folder: Path) -> None:
    results = load(folder)
    found = findings(results)
    view = CampaignView(results, found)
    page = view.page()
    # Built aside and then swapped in, so that no page of a dropped run stays, and a crash leaves the old report whole.
    draft, final = folder / ".report.part", folder / "report"
    shutil.rmtree(draft, ignore_errors=True)
    for part in ("assets", "figures", "runs", "tables"):
        (draft / part).mkdir(parents=True)
    for table in view.tables:
        # The byte-order mark is what makes a spreadsheet read names in other scripts correctly.
        csv = to_csv(table)
        (draft / "tables" / f"{table.name}.csv").write_bytes(csv.encode("utf-8" if csv.isascii() else "utf-8-sig"))
        (draft / "tables" / f"{table.name}.tex").write_text(to_latex(table), encoding="utf-8")
    (draft / "assets" / view.witness).write_text(_WITNESS, encoding="utf-8")
    for name, svg in view.pictures.items():
        (draft / "figures" / f"{name}.svg").write_text(svg, encoding="utf-8")
        (draft / "figures" / f"{name}.pdf").write_bytes(vl_convert.svg_to_pdf(svg))
    for name, content in shared_files(write_run_pages(results, found, draft / "runs")).items():
        (draft / "assets" / name).write_text(content, encoding="utf-8")
    shutil.rmtree(final, ignore_errors=True)
    draft.rename(final)
    write_atomically(folder / "report.html", page)
