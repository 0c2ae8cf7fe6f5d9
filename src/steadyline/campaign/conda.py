"""Lends this installation to a job that runs in the pinned conda environment."""

import shutil
from importlib import metadata, util
from pathlib import Path

from steadyline.campaign.store import PACKAGE
from steadyline.formulations.plugins.finding import ENTRY_POINT_GROUP


def link_packages(folder: Path) -> None:
    """Links to Steadyline and its plugins alone. Their own folder may hold other versions of all the rest."""
    targets = {PACKAGE.name: PACKAGE}
    for point in metadata.entry_points(group=ENTRY_POINT_GROUP):
        if (spec := util.find_spec(point.module.partition(".")[0])) and spec.origin:
            code = Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)
            targets[code.name] = code
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, target in targets.items():
        (folder / name).symlink_to(target.resolve())
    for plugin in {
        point.dist.name: point.dist for point in metadata.entry_points(group=ENTRY_POINT_GROUP) if point.dist
    }.values():
        info = folder / f"{plugin.name.replace('-', '_')}-{plugin.version}.dist-info"
        info.mkdir()
        for name in ("METADATA", "entry_points.txt"):
            (info / name).write_text(plugin.read_text(name) or "", encoding="utf-8")
