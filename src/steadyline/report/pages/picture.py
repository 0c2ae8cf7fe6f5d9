"""One figure as a file of the kind that its name asks for."""

from pathlib import Path

from steadyline.formats.files import write_atomically
from steadyline.line import InputError
from steadyline.report.pages.html import render
from steadyline.report.plots.figure import PICTURE_SUFFIXES, Figure
from steadyline.report.plots.renderer import why_no_pictures


def suffix_of(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix not in (*PICTURE_SUFFIXES, ".html"):
        raise InputError("a plot's name must end in .svg, .png, .pdf or .html", file=str(path))
    return suffix


def write_picture(figure: Figure, heading: str | None, path: Path) -> None:
    if (suffix := suffix_of(path)) == ".html":
        write_atomically(path, render("picture.html", [figure], title=heading or figure.title, figure=figure))
    elif why := why_no_pictures():
        raise InputError(f"{why}: lift the limit, or write an .html page, which a browser draws", file=str(path))
    else:
        write_atomically(path, figure.picture(suffix, heading))
