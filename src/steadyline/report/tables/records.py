"""Tables of plain facts: what needs attention, and what made the results."""

from collections.abc import Sequence

from steadyline.report.attention import Finding
from steadyline.report.results import Results
from steadyline.report.tables.table import Column, Table


def attention_table(findings: Sequence[Finding]) -> Table:
    return Table(
        name="attention",
        title="Runs that need attention",
        columns=[
            Column("kind", "What", "text"),
            Column("instance", "Instance", "text"),
            Column("k", "k", "count"),
            Column("formulation", "Formulation", "text"),
            Column("seed", "Seed", "count"),
            Column("detail", "Detail", "prose"),
            Column("against", "Against", "text"),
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


def provenance_tables(results: Results) -> list[Table]:
    machine = [
        Column("host", "Host", "text"),
        Column("cpu", "CPU", "text"),
        Column("cores", "Cores", "count"),
        Column("memory_gb", "Memory [GB]"),
    ]
    machines = [[entry.get(column.key) for column in machine] for entry in results.provenance.get("hardware", ())]
    package = [Column("name", "Software", "text"), Column("version", "Version", "text")]
    versions = list(results.provenance.get("versions", {}).items())
    tables = [
        Table(name="versions", title="Versions", columns=package, rows=versions),
        Table(name="hardware", title="Hardware", columns=machine, rows=machines),
    ]
    return [table for table in tables if table.rows]
