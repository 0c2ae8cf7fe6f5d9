"""A table as CSV, in which a name stays text whatever it holds."""

import csv
import io

from steadyline.report.tables.table import ReportTable, Value


def to_csv(table: ReportTable) -> str:
    """Unrounded values and no footer: this form is for further work."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(column.key for column in table.columns)
    writer.writerows(map(_inert, row) for row in table.rows)
    return out.getvalue()


def _inert(value: Value) -> Value:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(value, str) and (value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))):
        return "'" + value
    return value
