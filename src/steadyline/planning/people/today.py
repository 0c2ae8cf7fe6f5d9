"""Today's line with its people, as it runs when everybody has come."""

from collections.abc import Sequence
from dataclasses import replace

from steadyline.line import Solution, Task
from steadyline.line.people import todays_crews
from steadyline.planning.people.crewing import Crewing
from steadyline.planning.people.reasons import missing_skills
from steadyline.planning.study import Study
from steadyline.search.people.workforce import Latitude

_SHARE, _MOST_WORK_PER_TASK = 1 / 12, 0.005


def todays_solution(study: Study, sequence: Sequence[str] | None) -> Solution | None:
    """Tasks and people who have no station today get their best one. None if that leaves no plan."""
    line = replace(study.line, people=tuple(replace(person, absent=False) for person in study.line.people))
    crews, places = todays_crews(line), dict(zip((s.name for s in line.stations), line.places, strict=True))
    placed = {name for station, crew in crews.items() for name in crew[: places[station]]}

    def held(task: Task) -> Task:
        """Today's balance is a fact, whatever rules it breaks."""
        own = Task(id=task.id, time=task.time, cv=task.cv, when=task.when, machine=task.machine)
        return (
            replace(own, stations=(task.current or "",)) if task.current in places else replace(own, after=task.after)
        )

    line = replace(
        line,
        tasks=tuple(map(held, line.tasks)),
        stations=tuple(replace(station, max_machines=None) for station in line.stations),
        people=tuple(replace(person, pinned=person.name in placed) for person in line.people),
        max_moves=None,
        max_machines=None,
        together=(),
        apart=(),
    )
    if missing_skills(line):
        return None
    share = min(_SHARE, study.share_of(_MOST_WORK_PER_TASK * len(line.tasks) + 0.2))
    if sequence is not None:
        line = replace(line, sequence=tuple(sequence), level=None, spacing=())
        if study.flow.is_steered and len(sequence) != study.pieces:
            # With one place at each station, batches run the same whether or not anybody steers.
            part = replace(study.part(share, "today's line"), formulation=None, options=None, max_pieces=len(sequence))
            study, share = Study(replace(line, part_sets=1), part), 1.0
            line = study.line
    crewing = Crewing(study, line, Latitude(), sum(line.places))
    with crewing.searched(study.budget(share, "today's line")) as search:
        if search.begin():
            search.lower_figure(crewing.pool.most, 1.0)
    best = crewing.pool.fastest(crewing.pool.most)
    return best and crewing.solution_of(best, crewing.pool.most)
