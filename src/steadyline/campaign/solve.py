"""The solve stage: one job works through its pack, and stores each run as soon as it ends."""

import signal
import threading
import time
import traceback
from dataclasses import asdict, replace
from datetime import datetime
from functools import cache, lru_cache, partial
from itertools import product
from pathlib import Path
from typing import IO, Any

from steadyline.campaign import machine
from steadyline.campaign.activity import ActivityLog
from steadyline.campaign.agenda import Agenda, Pack
from steadyline.campaign.attempt import attempt
from steadyline.campaign.limits import deadline_seconds, memory_limit_mb
from steadyline.campaign.questions import question_of
from steadyline.campaign.remarks import tell
from steadyline.campaign.runs import Instance, PlannedRun, is_due, read_instance, read_record, state_of
from steadyline.campaign.store import NAMES, Store, read_json, write_json
from steadyline.campaign.supervise import Ending, stop_on_signals, supervise
from steadyline.formats import parquet
from steadyline.formats.files import write_atomically
from steadyline.formulations import registry
from steadyline.formulations.plugins.finding import is_local, version_of
from steadyline.line import InputError
from steadyline.line.flows import COUNTS, FIGURES, OVERLOAD, objective_in_words
from steadyline.line.request import Question
from steadyline.line.solution import CLAIMED
from steadyline.native.locks import try_lock

# What a run is known by: the first of these that it has.
_KNOWN_BY = ("value", "cycle_time")
_FILES = {"solution": Store.solution, "result": Store.result}
_read_line = lru_cache(maxsize=8)(parquet.read)


def warm_up(agenda_file: Path) -> None:
    """Compile once, before the jobs that would all wait for it."""
    agenda = Agenda.read(agenda_file)[0]
    for solver, question in product(agenda.solvers, {question_of(source.asked) for source in agenda.sources}):
        _prepare(solver.formulation, question)


def solve_pack(pack_file: Path, parent: int | None = None) -> int:
    """The exit code: not 0 if a signal left work undone. It stops as at a signal once `parent` is gone."""
    # SGE's -notify sends it before a suspend, which a solve need not prepare for.
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    pack, store = Pack.read(pack_file)
    activity = ActivityLog(store.activity(pack.agenda_id) / f"{pack_file.stem}.jsonl")
    # Until the first solve there is nothing to save, so a signal may simply end the process.
    for run in pack.runs:
        known = read_instance(store, run.instance_id)
        _prepare(run.solver.formulation, question_of(known.asked) if known else None, bool(known and known.people))
    machine.versions()  # which imports SCIP, so that no solve pays for that
    stop = stop_on_signals(parent)
    names = (read_json(pack_file.with_name(NAMES)) or {}).get("names", {})
    for run in pack.runs:
        instance = read_instance(store, run.instance_id)
        if instance is None:
            raise InputError("missing; run the campaign again", file=str(store.instance(run.instance_id)))
        title = run.title(instance, names.get(instance.id))
        if instance.error:
            activity.ended(title, run, f"error, {instance.error}", 0.0, failed=True)
        else:
            _solve_if_due(run, instance, title, pack, store, stop, activity)
        if stop.is_set():
            return 128 + signal.SIGTERM
    activity.finished()
    return 0


@cache
def _prepare(formulation: str, question: Question | None, has_people: bool = False) -> None:
    try:
        if question is Question.DAY:
            from steadyline.planning import sequencing

            sequencing.load()
            return
        if has_people:
            registry.load_for_people()
        if question is Question.COMPARISON:
            from steadyline.planning.rebalancing import loading

            loading.load()
        # A user's file may crash or hang as it is imported, which must cost only its own runs.
        registry.load(registry.DEFAULT.name if is_local(formulation) else formulation)
        if registry.described(formulation).is_baseline:
            # Its searches say why a line is infeasible, and a run has no time to compile them.
            registry.load(registry.DEFAULT.name)
    except Exception:
        # Its solves meet the same error and become rows, and the other formulations go on.
        traceback.print_exc()


def _solve_if_due(
    run: PlannedRun,
    instance: Instance,
    title: str,
    pack: Pack,
    store: Store,
    stop: threading.Event,
    activity: ActivityLog,
) -> None:
    run_id = run.run_id(instance)
    store.log(run_id).parent.mkdir(parents=True, exist_ok=True)
    with store.log(run_id).open("a", encoding="utf-8", errors="backslashreplace", buffering=1) as log:
        # A job that outlived a killed campaign may be at this very run.
        while not try_lock(log) and not stop.is_set():
            time.sleep(0.2)
        earlier = read_record(store, run_id)
        redo = "nothing" if earlier and earlier["plan"] == pack.agenda_id else pack.redo
        if stop.is_set():
            return
        if not is_due(state_of(earlier), redo):
            activity.ended(title, run, "solved before", 0.0, failed=state_of(earlier) == "failed")
            return
        activity.started(title, run)
        started = datetime.now().astimezone().isoformat(timespec="seconds")
        print(f"{run_id} started {started} on {machine.hardware()['host']}", file=log)
        ending = _solve(run, instance, pack, store, log, stop, activity)
        row, files = _outcome(ending, stop.is_set())
        row |= {"started": started, "job_id": machine.job_id()}
        summary = _summary(row, row.get("objective") or run.objective_on(instance))
        print(summary, file=log)
        tell(f"{run_id}: {summary}")
        activity.ended(title, run, summary, row["seconds"], failed=row["status"] == "error")
        if earlier and row["interrupted"] and not _improves(row, earlier):
            return
        record = {
            "plan": pack.agenda_id,
            "instance": instance.name,
            "instance_hash": instance.content_hash,
            "k": run.k_on(instance),
            "seed": run.seed,
            "solver": asdict(run.solver),
            "versions": machine.versions(),
            "hardware": machine.hardware(),
            "has_solution": "solution" in files,
            "has_result": "result" in files,
            "row": row,
        }
        _store(store, run_id, record, files, ending)


def _solve(
    run: PlannedRun,
    instance: Instance,
    pack: Pack,
    store: Store,
    log: IO[str],
    stop: threading.Event,
    activity: ActivityLog,
) -> Ending:
    try:
        line = _read_line(store.instance(instance.id))
    except InputError as error:
        # Without its summary, the next campaign converts the instance again.
        store.summary(instance.id).unlink(missing_ok=True)
        raise InputError(f"{error.cause}; run the campaign again to rebuild it", file=error.file) from None
    if is_local(name := run.solver.formulation) and not run.solver.version.endswith(version_of(name) or ""):
        cause = "its files have changed since the campaign started: run it again"
        return Ending([{"row": {"status": "unknown", "message": cause, "interrupted": True}}], None, 0.0, 0.0, 0.0)
    line = replace(line, reading=instance.reading)
    work = partial(attempt, line=line, instance=instance, run=run, log=Path(log.name))
    seconds = deadline_seconds(run.solver, pack.grace_seconds)
    memory_mb = pack.memory_mb or memory_limit_mb(instance, run.solver)

    def watch(message: dict[str, Any]) -> None:
        if "progress" in message:
            activity.progressed(*message["progress"][1:])

    return supervise(work, log=log, seconds=seconds, memory_mb=memory_mb, stop=stop, watch=watch)


def _outcome(ending: Ending, stopped: bool) -> tuple[dict[str, Any], dict[str, str]]:
    row = {"seconds": ending.seconds, "verified": False, "interrupted": False, "peak_memory_mb": ending.peak_memory_mb}
    row["cpu_seconds"] = ending.cpu_seconds
    for message in ending.messages:
        if "row" in message:
            return row | message["row"], {kind: message[kind] for kind in _FILES if message.get(kind)}
    cause = ending.fault or "crashed: ended without an answer"
    return row | {"status": "unknown" if stopped else "error", "message": cause, "interrupted": stopped}, {}


def _summary(row: dict[str, Any], objective: str) -> str:
    status, words = row["status"], objective_in_words(objective)
    status = f"{CLAIMED} {status}" if row.get("proof") == CLAIMED else status
    if row["status"] == "optimal" and objective not in (*FIGURES, *COUNTS):
        status += f" for the {words}"
    has_cycle_time = row.get("cycle_time") is not None and objective not in (OVERLOAD, *COUNTS)
    words, value = ("cycle time", row["cycle_time"]) if has_cycle_time else (words, row.get("value"))
    figure = None if value is None else f"{words} {value:.7g}"
    gap = f"gap {row['gap']:.2%}" if row.get("gap") else None
    parts = [
        f"{status} after {row['seconds']:.2f} s",
        figure,
        gap,
        None if objective in COUNTS and figure else row.get("message"),
    ]
    return ", ".join(part for part in (*parts, row["interrupted"] and "interrupted") if part)


def _improves(row: dict[str, Any], earlier: dict[str, Any]) -> bool:
    """Whether an interrupted attempt is worth more than what the run already has."""
    if state_of(earlier) == "done":
        return False
    before, now = (
        next((of[key] for key in _KNOWN_BY if of.get(key) is not None), None) for of in (earlier["row"], row)
    )
    return before is None or (now is not None and now <= before)


def _store(store: Store, run_id: str, record: dict[str, Any], files: dict[str, str], ending: Ending) -> None:
    store.record(run_id).unlink(missing_ok=True)
    for kind, path_of in _FILES.items():
        if kind in files:
            write_atomically(path_of(store, run_id), files[kind])
        else:
            path_of(store, run_id).unlink(missing_ok=True)
    steps = [message["progress"] for message in ending.messages if "progress" in message]
    lines = [",".join("" if value is None else repr(float(value)) for value in step) for step in steps]
    write_atomically(store.progress(run_id), "\n".join(["seconds,incumbent,bound", *lines, ""]))
    write_json(store.record(run_id), record)
