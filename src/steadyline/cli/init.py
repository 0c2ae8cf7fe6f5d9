"""`steadyline init`: a new campaign folder."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.terminal import show
from steadyline.line import InputError


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make or to fill.")]) -> None:
    """Make a campaign folder: a config, example lines and a template workbook."""
    import shlex

    from steadyline.campaign import shipped
    from steadyline.formats import template
    from steadyline.formats.files import write_atomically

    raw = folder / "data" / "raw"
    copies = {folder / "config.yaml": shipped.STARTER_CONFIG}
    copies |= {raw / name: shipped.EXAMPLES / name for name in ("bicycles.yaml", "table3.yaml")}
    copies |= {raw.with_name("plant") / name: shipped.PLANT / name for name in ("mowers.yaml", "mowers-orders.csv")}
    workbook = raw / "template.xlsx"
    for target in (*copies, workbook):
        if target.exists() or target.is_symlink():
            raise InputError("exists already, so nothing was written; choose another folder", file=str(target))
    for target, original in copies.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(target, original.read_bytes())
    template.write(workbook, "Then run: steadyline solve THIS_FILE.xlsx --stations 3 -o plan.xlsx")
    show("\n".join(f"wrote {target}" for target in (*copies, workbook)))
    if sys.platform == "win32":
        show(f'Next: steadyline open "{workbook}"')
    else:
        show(f"Next: cd {shlex.quote(str(folder))} && steadyline run")
