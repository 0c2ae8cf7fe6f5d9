"""A table as CSV and as LaTeX. In both, a name stays text whatever it holds."""

import csv
import io
import re
from collections.abc import Iterable

from steadyline.report.tables.table import ReportTable, Value
from steadyline.report.text import printable

# More rows than this do not fit on a page, so they go into a longtable.
ROWS_ON_A_PAGE = 45
# Type that lets a table of more than so many columns fit across a page.
_SIZES = [
    (15, r"\tiny\setlength{\tabcolsep}{2pt}"),
    (12, r"\scriptsize\setlength{\tabcolsep}{2pt}"),
    (8, r"\footnotesize\setlength{\tabcolsep}{3pt}"),
]
# With graphicx, a table that is too wide shrinks to the line. Without it, the table is set as it is.
_SHRINK = r"\providecommand{\resizebox}[3]{#3}\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
        "–": "--",
    }
)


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


def escape_latex(text: str) -> str:
    escaped = "-{}".join(part.translate(_LATEX) for part in re.split("-(?=-)", printable(text)))
    # After the \\ that ends a row, LaTeX would read either of these as an argument.
    return "{}" + escaped if escaped.lstrip().startswith(("[", "*")) else escaped


def to_latex(table: ReportTable) -> str:
    long = len(table.rows) > ROWS_ON_A_PAGE
    environment = "longtable" if long else "tabular"
    lines = [
        f"% {escape_latex(table.title)}. {escape_latex(table.note)}".rstrip(),
        r"% Needs \usepackage{booktabs" + (",longtable}" if long else "}"),
        r"\begingroup" + next((size for most, size in _SIZES[0 if long else -1 :] if len(table.columns) > most), ""),
        *([] if long else [_SHRINK]),
        rf"\begin{{{environment}}}{{{_alignment(table)}}}",
        r"\toprule",
        *_group_headings(table),
        _row(column.heading for column in table.columns),
        r"\midrule" + (r"\endhead" if long else ""),
        *(_row(table.shown(row)) for row in table.rows),
        *([r"\midrule", *map(_row, table.shown_footer())] if table.footer else []),
        r"\bottomrule",
        rf"\end{{{environment}}}" + "}" * (not long),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _alignment(table: ReportTable) -> str:
    return "".join({"text": "l", "prose": r"p{0.4\linewidth}"}.get(column.kind, "r") for column in table.columns)


def _group_headings(table: ReportTable) -> list[str]:
    cells, rules, first = [], [], 1
    for group, span in table.groups:
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape_latex(group)}}}")
        if group:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    return [" & ".join(cells) + r" \\", "".join(rules)] if cells else []


def _row(cells: Iterable[str]) -> str:
    # A negative number takes a minus sign, not a hyphen.
    return " & ".join(re.sub(r"^-(?=[\d.]+$)", "$-$", escape_latex(cell)) for cell in cells) + r" \\"
