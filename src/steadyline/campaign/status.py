"""How far a campaign is."""

from collections import Counter
from datetime import timedelta
from math import ceil

from steadyline.campaign.agenda import Agenda
from steadyline.campaign.limits import nominal_seconds
from steadyline.campaign.names import names_in
from steadyline.campaign.runs import PlannedRun, is_due, read_instance, read_record
from steadyline.campaign.sources import Source
from steadyline.campaign.store import Store

FAILURES_SHOWN = 10


def describe(agenda: Agenda, store: Store, cores: int = 1) -> list[str]:
    survey = list(agenda.survey(store))
    counts = Counter(state for _, _, state in survey)
    waiting = [run for _, run, state in survey if is_due(state, "nothing")]
    total = f"{len(survey)} run{'s' * (len(survey) > 1)}"
    lines = [f"{total}: {counts['done']} done, {counts['failed']} failed, {len(waiting)} waiting"]
    if counts["interrupted"]:
        lines[0] += f" ({counts['interrupted']} of them interrupted)"
    if waiting:
        left = timedelta(seconds=ceil(most_seconds_left(waiting, cores)))
        lines.append(f"Solving time left on {cores} core{'s' * (cores > 1)}: at most {left}")
        if any(run.solver.work_limit for run in waiting):
            lines[-1] += ", counting a work unit as a second"
    failed = [(source, run) for source, run, state in survey if state == "failed"]
    names = names_in(agenda.sources, store) if failed else {}
    lines += [_failure(source, run, store, names.get(source.id)) for source, run in failed[:FAILURES_SHOWN]]
    if len(failed) > FAILURES_SHOWN:
        lines.append(f"and {len(failed) - FAILURES_SHOWN} more")
    if failed:
        lines.append("`steadyline run --retry-failed` tries the failed runs again.")
    return lines


def most_seconds_left(runs: list[PlannedRun], cores: int) -> float:
    """If every solve takes its whole limit, and no core idles while one waits: Graham's bound on list scheduling."""
    by_threads: dict[int, list[float]] = {}
    for run in runs:
        by_threads.setdefault(run.solver.threads, []).append(nominal_seconds(run.solver))
    total = 0.0
    for threads, limits in by_threads.items():
        width, longest = max(1, cores // threads), max(limits)
        total += min(ceil(len(limits) / width) * longest, (sum(limits) - longest) / width + longest)
    return total


def why_all_failed(agenda: Agenda, store: Store) -> list[str]:
    """Nothing unless every run failed: then the exit code of 0 must not pass for success."""
    causes: Counter[str] = Counter()
    for source, run, state in agenda.survey(store):
        if state != "failed" or (instance := read_instance(store, source.id)) is None:
            return []
        record = read_record(store, run.run_id(instance))
        causes[str(record["row"]["message"] if record else instance.error)] += 1
    cause, count = causes.most_common(1)[0]
    return [f"Every run failed. The cause{'' if len(causes) == 1 else f' of {count} of the {causes.total()}'}: {cause}"]


def _failure(source: Source, run: PlannedRun, store: Store, name: str | None) -> str:
    instance = read_instance(store, source.id)
    if instance is None:
        return f"failed: {source.label}"
    run_id = run.run_id(instance)
    record = read_record(store, run_id)
    cause = f"{record['row']['message']} ({store.log(run_id)})" if record else instance.error
    return f"failed: {run.title(instance, name)}: {cause}"
