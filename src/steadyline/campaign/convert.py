"""The convert stage: each new instance becomes a Parquet file and a summary, or a summary of why it could not."""

import logging
import traceback
from dataclasses import asdict, replace
from pathlib import Path

from steadyline.campaign.agenda import Agenda
from steadyline.campaign.names import names_in
from steadyline.campaign.questions import is_day, request_of
from steadyline.campaign.remarks import tell
from steadyline.campaign.runs import Instance, read_instance
from steadyline.campaign.settings import as_key
from steadyline.campaign.sources import Source, content_of
from steadyline.campaign.store import NAMES, Store, write_json
from steadyline.formats import parquet
from steadyline.formats.files import naming
from steadyline.formats.fingerprint import content_hash
from steadyline.formats.generate import generate
from steadyline.formats.reading import read
from steadyline.line import InputError, Line
from steadyline.line.amounts import plain
from steadyline.line.errors import worded
from steadyline.line.flows import BREACHES, MOVES, PLACES, STATIONS
from steadyline.line.mix import closest_mix, mix_remark
from steadyline.line.request import Question

_OBJECTIVES = {Question.FEWEST_STATIONS: STATIONS, Question.FEWEST_PLACES: PLACES}


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell("warning: " * (record.levelno >= logging.WARNING) + worded(record, as_key))


def convert(agenda_file: Path) -> None:
    # The readers say there how they understood a table.
    logger = logging.getLogger("steadyline")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Remarks())
    agenda, store = Agenda.read(agenda_file)
    for source in agenda.sources:
        known = read_instance(store, source.id)
        if known is not None and not (known.error and agenda.redo != "nothing"):
            continue
        instance = _convert(source, store)
        if source.path and content_of(source.path, source.arguments) != source.content:
            raise InputError("the file changed while the campaign started; run it again", file=source.path)
        write_json(store.summary(source.id), asdict(instance))
        if instance.error:
            tell(f"{source.label} will have error rows: {instance.error}")
    write_json(agenda_file.with_name(NAMES), {"names": names_in(agenda.sources, store)})


def _convert(source: Source, store: Store) -> Instance:
    try:
        line = _line(source)
        with naming(source.path or source.label):
            request = request_of(source.asked)
            objective = _OBJECTIVES.get(request.question_for(asked := request.applied_to(line)))
            if request.question is Question.COMPARISON and request.seeks_takt and line.tasks:
                objective = PLACES if request.places is None else MOVES
            objective = BREACHES if request.question is Question.DAY and line.spacing else objective
        mix = line.part_set if asked.sequence else closest_mix(line.models, source.max_pieces)
    except Exception as error:
        if isinstance(error, InputError):
            return Instance(id=source.id, name=source.label, error=error.worded(as_key), asked=source.asked)
        if not isinstance(error, OSError):
            traceback.print_exc()
        return Instance(id=source.id, name=source.label, error=f"{source.path}: {type(error).__name__}: {error}")
    if mix != line.part_set and not (line.orders or is_day(source.asked)):
        tell(f"{line.name}: {mix_remark(line.models, mix).worded(as_key)}")
    parquet.write(line, store.instance(source.id))
    return Instance(
        id=source.id,
        name=line.name,
        content_hash=content_hash(line),
        tasks=len(line.tasks),
        models=len(line.models),
        stations=len(line.stations),
        people=len(line.people),
        parallel=line.parallel,
        stated_places=max((station.parallel or 1 for station in line.stations), default=1),
        mix=list(mix.values()),
        max_pieces=source.max_pieces,
        reading=dict(line.reading),
        asked=source.asked,
        objective=objective,
        has_whole_hash=True,
        takt=None if line.takt is None else plain(line.takt),
    )


def _line(source: Source) -> Line:
    line = read(source.path, **source.arguments) if source.path else generate(**source.arguments)
    return replace(line, name=(source.name or line.name) + source.suffix)
