"""Tables of plain facts: what needs attention, and what made the results."""

from collections.abc import Sequence

from steadyline.report.attention import Finding
from steadyline.report.results import Results
from steadyline.report.tables.table import ReportColumn, ReportTable


def attention_table(findings: Sequence[Finding]) -> ReportTable:
    return ReportTable(
        name="attention",
        title="Runs that need attention",
        columns=[
            ReportColumn("kind", "What", "text"),
            ReportColumn("instance", "Instance", "text"),
            ReportColumn("k", "k", "count"),
            ReportColumn("formulation", "Formulation", "text"),
            ReportColumn("seed", "Seed", "count"),
            ReportColumn("detail", "Detail", "prose"),
            ReportColumn("against", "Against", "text"),
        ],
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
        ReportTable(name="hardware", title="Hardware", columns=machine, rows=machines),
    ]
    return [table for table in tables if table.rows]
