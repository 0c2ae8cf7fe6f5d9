"""`steadyline status`: how far the campaign in the current folder is."""

from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.run import check_system
from steadyline.cli.terminal import show
from steadyline.native.cores import usable_cores


def status(
    configfile: Annotated[Path | None, typer.Option(help="The campaign's config, if not config.yaml.")] = None,
    cores: Annotated[int | None, typer.Option(min=1, help="Cores for the time left; all of this machine's.")] = None,
) -> None:
    """Show a campaign's done, failed and waiting runs, and the most time that is left."""
    check_system()

    from steadyline.campaign.agenda import Agenda
    from steadyline.campaign.config_file import ConfigSource
    from steadyline.campaign.lock import is_claimed
    from steadyline.campaign.status import describe
    from steadyline.campaign.store import Store, read_json

    agenda = Agenda.of(ConfigSource([configfile] if configfile else []))
    store = Store(Path(agenda.config.results))
    agenda = agenda.with_most_threads((read_json(store.latest_agenda) or {}).get("most_threads"))
    show("\n".join(describe(agenda, store, cores or usable_cores())))
    if is_claimed(store):
        show("The campaign is running.")
