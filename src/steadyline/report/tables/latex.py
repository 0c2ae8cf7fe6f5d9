"""A table as LaTeX that pdflatex sets within its page, whatever its names hold."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from steadyline.report.tables.table import ReportTable
from steadyline.report.text import printable, shorten

# Lines that fit on a page of the article class, under the headings. A longer table is set in several parts.
LINES_ON_A_PAGE = 38
_LETTERS_IN_A_LINE_OF_PROSE = 24
_MOST_LETTERS = {"text": 48, "prose": 400}
# Type that lets a table of more than so many columns fit across a page.
_SIZES = [
    (15, r"\tiny\setlength{\tabcolsep}{2pt}"),
    (12, r"\scriptsize\setlength{\tabcolsep}{2pt}"),
    (8, r"\footnotesize\setlength{\tabcolsep}{3pt}"),
]
# With graphicx, a table that is still too wide shrinks to the line. Without it, the table is set as it is.
_SHRINK = r"\providecommand{\resizebox}[3]{#3}\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
# XeLaTeX and LuaLaTeX set the letter itself, and pdflatex its number.
_ANY_LETTER = r"\providecommand{\anyletter}[2]{\ifdefined\Umathcode#1\else[U+#2]\fi}"
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
# LaTeX spells a Greek letter as Unicode names it, but has no command for those that look Latin.
_IN_MATH = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξπρστυφχψω"}
_IN_MATH |= {letter: _IN_MATH[letter.lower()].capitalize() for letter in "ΓΔΘΞΠΣΦΨΩ"} | {"λ": "lambda", "Λ": "Lambda"}
_IN_MATH |= {"µ": "mu", "×": "times", "±": "pm", "≤": "leq", "≥": "geq", "→": "rightarrow", "·": "cdot", "≈": "approx"}
_OWN_COMMANDS = {
    "ß": "ss",
    "ø": "o",
    "Ø": "O",
    "ł": "l",
    "Ł": "L",
    "æ": "ae",
    "Æ": "AE",
    "œ": "oe",
    "ı": "i",
    "…": "dots",
}
_LATEX = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: f"$\\{name}$" for character, name in _IN_MATH.items()}
    | {letter: f"\\{name}{{}}" for letter, name in _OWN_COMMANDS.items()}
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
        "—": "---",
        "−": "$-$",
        "°": r"$^\circ$",
        "“": "``",
        "”": "''",
        "‘": "`",
        "’": "'",
        "\xa0": "~",
    }
)


class _Letters(dict[int, str]):
    def __missing__(self, code: int) -> str:
        base, *marks = list(unicodedata.normalize("NFD", letter := chr(code)))
        if letter in _LATEX or letter.isascii():
            written = _LATEX.get(letter, letter)
        elif base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
            written = base
            for mark in marks:
                written = f"\\{_ACCENTS[mark]}{{{written}}}"
        else:
            written = rf"\anyletter{{{letter}}}{{{code:04X}}}"
        return self.setdefault(code, written)


_LETTERS = _Letters()


def escape_latex(text: str) -> str:
    parts = re.split("-(?=-)", unicodedata.normalize("NFC", printable(text)))
    escaped = "-{}".join(part.translate(_LETTERS) for part in parts)
    # After the \\ that ends a row, LaTeX would read either of these as an argument.
    return "{}" + escaped if escaped.lstrip().startswith(("[", "*")) else escaped


def to_latex(table: ReportTable) -> str:
    head = [
        _SHRINK,
        rf"\begin{{tabular}}{{{_alignment(table)}}}",
        r"\toprule",
        *_group_headings(table),
        _row(column.heading for column in table.columns),
        r"\midrule",
    ]
    parts = list(_pages(table))
    parts[-1] += [r"\midrule", *map(_row, table.shown_footer())] if table.footer else []
    body = "\\par\\medskip\n".join("\n".join([*head, *rows, r"\bottomrule", r"\end{tabular}}", ""]) for rows in parts)
    lines = [
        f"% {printable(table.title)}. {printable(table.note)}".rstrip().encode("ascii", "replace").decode(),
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begingroup" + next((size for most, size in _SIZES if len(table.columns) > most), ""),
        *[_ANY_LETTER] * (r"\anyletter" in body),
        body + r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _pages(table: ReportTable) -> Iterator[list[str]]:
    cut = [(at, _MOST_LETTERS[column.kind]) for at, column in enumerate(table.columns) if column.kind in _MOST_LETTERS]
    prose = [at for at, column in enumerate(table.columns) if column.kind == "prose"]
    rows: list[str] = []
    used = 0
    for cells in map(table.shown, table.rows):
        for at, most in cut:
            cells[at] = _within(cells[at], most) if len(cells[at]) > most or not cells[at].isascii() else cells[at]
        height = 1 + max((_width(cells[at]) // _LETTERS_IN_A_LINE_OF_PROSE for at in prose), default=0)
        if rows and used + height > LINES_ON_A_PAGE:
            yield rows
            rows, used = [], 0
        rows.append(_row(cells, prose))
        used += height
    yield rows


def _width(text: str) -> int:
    return len(text) + len("[U+0000") * escape_latex(text).count(r"\anyletter")


def _within(text: str, most: int) -> str:
    return shorten(text, max(len(text) * 2 * most // max(_width(text), 1), 1) if _width(text) > 2 * most else most)


def _alignment(table: ReportTable) -> str:
    return "".join({"text": "l", "prose": r"p{0.5\linewidth}"}.get(column.kind, "r") for column in table.columns)


def _group_headings(table: ReportTable) -> list[str]:
    cells, rules, first = [], [], 1
    for group, span in table.groups:
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape_latex(_within(group, _MOST_LETTERS['text']))}}}")
        if group:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    return [" & ".join(cells) + r" \\", "".join(rules)] if cells else []


def _row(cells: Iterable[str], prose: Sequence[int] = ()) -> str:
    written = list(map(_cell, cells))
    for at in prose:
        # A path has no place at which to break.
        broken = re.sub(r"(/|\\_|\\anyletter\{.\}\{\w+\})", r"\1\\allowbreak{}", written[at])
        written[at] = rf"\parbox[t]{{\hsize}}{{\raggedright {broken}\strut}}"
    return " & ".join(written) + r" \\"


def _cell(text: str) -> str:
    if text.lstrip("-").replace(".", "").isdecimal() and text.isascii():
        # A negative number takes a minus sign, not a hyphen.
        return text.replace("-", "$-$")
    return escape_latex(text)
