"""Tables of plain facts: what needs attention, and what made the results."""

from collections.abc import Sequence

from steadyline.report.attention import Finding
from steadyline.report.results import Results
from steadyline.report.tables.table import FORMULATION, INSTANCE, SEED, K, ReportColumn, ReportTable


def attention_table(findings: Sequence[Finding]) -> ReportTable:
    what, details = ReportColumn("kind", "What", "text"), ReportColumn("detail", "Detail", "prose")
    return ReportTable(
        name="attention",
        title="Runs that need attention",
        columns=[what, INSTANCE, K, FORMULATION, SEED, details, ReportColumn("against", "Against", "text")],
        rows=[
            [kind, run.instance, run.k, run.formulation, run.seed, detail, other.formulation if other else None]
            for kind, run, detail, other in findings
        ],
        links={
            "instance": [finding.run.run for finding in findings],
            "against": [finding.other.run if finding.other else None for finding in findings],
        },
    )


def provenance_tables(results: Results) -> list[ReportTable]:
    machine = [
        ReportColumn("host", "Host", "text"),
        ReportColumn("cpu", "CPU", "text"),
        ReportColumn("cores", "Cores", "count"),
        ReportColumn("memory_gb", "Memory [GB]"),
    ]
    machines = [[entry.get(column.key) for column in machine] for entry in results.provenance.get("hardware", ())]
    package = [ReportColumn("name", "Software", "text"), ReportColumn("version", "Version", "text")]
    versions = list(results.provenance.get("versions", {}).items())
    tables = [
        ReportTable(name="versions", title="Versions", columns=package, rows=versions),
        _distinct(results, "solvers", "Solvers", formulation="Formulation", solver_version="Version"),
        _distinct(results, "instances", "Instances", instance="Instance", instance_hash="SHA-256 of its content"),
        ReportTable(name="hardware", title="Hardware", columns=machine, rows=machines),
    ]
    return [table for table in tables if table.rows]


def _distinct(results: Results, name: str, title: str, **headings: str) -> ReportTable:
    rows = dict.fromkeys(tuple(getattr(run, key) for key in headings) for run in results.runs)
    columns = [ReportColumn(key, heading, "text") for key, heading in headings.items()]
    return ReportTable(name=name, title=title, columns=columns, rows=[row for row in rows if all(row)])
