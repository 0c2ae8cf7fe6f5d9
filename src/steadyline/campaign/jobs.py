"""Which jobs a campaign needs now: packs of the runs that are due, each with a name for its files and a title."""

import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from steadyline.campaign.agenda import Agenda, Pack
from steadyline.campaign.names import names_in
from steadyline.campaign.packing import pack
from steadyline.campaign.remarks import printable
from steadyline.campaign.runs import PlannedRun, is_due, read_instance
from steadyline.campaign.selection import is_named
from steadyline.campaign.stale import mark_out_of_date
from steadyline.campaign.store import Store, digest, read_json, slug, write_json
from steadyline.line import InputError
from steadyline.line.errors import unknown

# The name of a pack of one run, which the rule `solve_one` takes apart into its wildcards.
_ONE_RUN = "{instance}.k{k}.{formulation}.s{seed}"
_MOST_NAMES = 6


def pack_name(wildcards: Any) -> str:
    return str(wildcards.get("pack") or _ONE_RUN.format_map(dict(wildcards.items())))


@dataclass(frozen=True)
class Jobs:
    """`new_packs` is None where the last campaign's jobs stand, so that Snakemake finds them done."""

    agenda_id: str
    names: list[str]
    new_packs: dict[str, Pack] | None

    @classmethod
    def of(cls, agenda: Agenda, store: Store, *, slots: int, local: bool, only: Sequence[PlannedRun] = ()) -> Self:
        again = {_key(run) for run in _named(agenda, store)}
        due = [run for _, run, state in agenda.survey(store) if is_due(state, agenda.redo) or _key(run) in again]
        due = [run for run in due if run in only] if only else due
        latest = read_json(store.latest_agenda) or {}
        if not due and latest.get("digest") == agenda.digest and store.agenda(latest["plan"]).exists():
            return cls(latest["plan"], latest.get("names") or list(map(str, range(latest["packs"]))), None)
        # A new id gives the jobs new files, which no earlier campaign can have left half done.
        agenda_id = digest(latest.get("plan"), agenda.digest)
        config, labels = agenda.config, {source.id: source.label for source in agenda.sources}
        if config.job_per_run:
            keys = set(map(_key, due))
            parts = {name: [run] for name, run in _by_short_name(agenda).items() if _key(run) in keys}
        else:
            parts = {
                str(n): part
                for n, part in enumerate(pack(due, pack_seconds=config.pack_seconds, slots=slots, local=local))
            }
        packs = {
            name: Pack(
                agenda_id=agenda_id,
                title=_title(part, labels),
                runs=part,
                redo="everything" if again else agenda.redo,
                grace_seconds=config.grace_seconds,
                memory_mb=config.memory_mb,
            )
            for name, part in parts.items()
        }
        return cls(agenda_id, list(packs), packs)

    def publish(self, agenda: Agenda, store: Store) -> None:
        """Write the files that the jobs read. Jobs of earlier campaigns that are still queued then find none."""
        if self.new_packs is None:
            return
        mark_out_of_date(store.root)
        for folder in store.jobs.glob("plan-*"):
            shutil.rmtree(folder, ignore_errors=True)
        agenda.write(store.agenda(self.agenda_id))
        for name, part in self.new_packs.items():
            part.write(store.pack(self.agenda_id, name))
        latest = {"plan": self.agenda_id, "digest": agenda.digest, "packs": len(self.names), "names": self.names}
        write_json(store.latest_agenda, latest | {"most_threads": agenda.most_threads})


def _key(run: PlannedRun) -> tuple[Any, ...]:
    return run.instance_id, run.k, run.solver.name, run.seed


def _named(agenda: Agenda, store: Store) -> Iterator[PlannedRun]:
    """The runs that are to be solved again."""
    titles = names_in(agenda.sources, store) if agenda.config.again else {}
    for pattern in agenda.config.again:
        named = [
            run
            for source in agenda.sources
            for instance in [read_instance(store, source.id)]
            for run in agenda.runs(source)
            if is_named(pattern, source, run, instance, titles.get(source.id))
        ]
        if not named:
            how = "name an instance, a formulation or a run, or several parts, as in instance=NAME,k=2,seed=0"
            raise InputError(f"{pattern!r} names no run to solve again: {how}")
        yield from named


def _by_short_name(agenda: Agenda) -> dict[str, PlannedRun]:
    """Unlike its id, this name of a run is known before anything is read."""
    instances = _distinct_slugs({source.id: source.label for source in agenda.sources})
    solvers = _distinct_slugs({solver.name: solver.name for solver in agenda.solvers})
    return {
        _ONE_RUN.format(
            instance=instances[source.id], k=run.k or "own", formulation=solvers[run.solver.name], seed=run.seed
        ): run
        for source in agenda.sources
        for run in agenda.runs(source)
    }


def run_named(name: str, agenda: Agenda, store: Store) -> PlannedRun:
    """By its short name or its id."""
    runs = _by_short_name(agenda)
    if name in runs:
        return runs[name]
    for run in runs.values():
        if (instance := read_instance(store, run.instance_id)) and run.run_id(instance) == name:
            return run
    raise InputError(f"{unknown('run', name, runs)}. A name is like {next(iter(runs))}")


def runs_targeted(targets: Iterable[Path], agenda: Agenda, store: Store) -> list[PlannedRun]:
    """The runs whose solutions are the targets. None of them, if anything else is one too."""
    names = []
    for target in targets:
        if target.parent == (store.root / "solutions").resolve():
            names.append(target.stem)
        elif target == store.solution(target.parent.name).resolve():
            names.append(target.parent.name)
        else:
            return []
    return [run_named(name, agenda, store) for name in names]


def _distinct_slugs(names: Mapping[str, str]) -> dict[str, str]:
    slugs: dict[str, str] = {}
    taken: set[str] = set()
    for key, name in names.items():
        slugs[key], copy = slug(name), 1
        while slugs[key].lower() in taken:
            copy += 1
            slugs[key] = f"{slug(name)}-{copy}"
        taken.add(slugs[key].lower())
    return slugs


def _title(runs: Sequence[PlannedRun], labels: Mapping[str, str]) -> str:
    def some(names: Iterable[object]) -> str:
        distinct = list(map(str, dict.fromkeys(names)))
        return ", ".join(distinct[:_MOST_NAMES]) + f" and {len(distinct) - _MOST_NAMES} more" * (
            len(distinct) > _MOST_NAMES
        )

    seeds = sorted({run.seed for run in runs})
    parts = [
        some(labels[run.instance_id] for run in runs),
        "k = " + some(k or "the line's own" for k in sorted(run.k or 0 for run in runs)),
        some(run.solver.name for run in runs),
        f"seed{'s' * (len(seeds) > 1)} {some(seeds)}",
    ]
    count = f"{len(runs)} runs of " * (len(runs) > 1)
    return printable(f"Solve {count}{'; '.join(parts)}").replace("\n", " ")
