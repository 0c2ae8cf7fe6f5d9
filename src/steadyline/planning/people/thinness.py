"""Where a line is thin: what each person's absence would cost, and which one new skill would buy most."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from steadyline.line import InputError, Line, Person, Remedy, Solution, Status, Task
from steadyline.line.people import ONE, can_do, own_time, present, usual_pace, without_people
from steadyline.line.request import Question, Request
from steadyline.line.verdicts import Interval, judged, overlap
from steadyline.line.work import load_of
from steadyline.planning.people.asked import Asked, asked_of, study_of
from steadyline.planning.people.crewing import Crewing
from steadyline.planning.people.questions import best_plan
from steadyline.planning.people.reasons import missing_skills
from steadyline.planning.result import Result
from steadyline.planning.study import Study
from steadyline.search.people.prices import prices_of
from steadyline.search.people.workforce import Latitude, workforce_of

_SHARE_OF_THE_BASE, _SHARE_OF_THE_ABSENCES, _LEAST_WORK_PER_TASK = 0.2, 0.55, 0.002


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """The best plan found if the `person` is absent, or learns the `skill`, a machine or a task, at that `pace`.

    `value` is its cycle time or overload, and `change` the share by which that rises. They are None without a plan, and
    then `message` says why.
    """

    person: str
    skill: str | None = None
    pace: float | None = None
    status: Status
    value: float | None = None
    interval: Interval | None = None
    change: float | None = None
    message: str | None = None


@dataclass(frozen=True, kw_only=True)
class Thinness(Result):
    """Against the `solution` with all who are present: the worst `absences` first, and the best `new_skills` first.

    Where the limit was too short to try all skills, `skills_untried` counts those that promised least.
    """

    solution: Solution
    sole_skills: Mapping[str, tuple[str, ...]]
    absences: tuple[WhatIf, ...] = ()
    new_skills: tuple[WhatIf, ...] = ()
    skills_untried: int = 0


def study_people(line: Line, request: Request) -> Thinness:
    if not line.people:
        raise InputError("the line states no people", Remedy("give a skill matrix with {}", "people"), kind="missing")
    study = study_of(line, request, Question.PEOPLE)
    # Nothing can be compared without a first plan, so that gets all that is left if its share was too short.
    for share in (_SHARE_OF_THE_BASE, 1.0):
        part = replace(study.part(share, "all who are present"), without=None, on_progress=None)
        base = best_plan(study_of(study.line, part, Question.STAFFING), part, Question.STAFFING).solution
        if base.status != Status.UNKNOWN or study.spent:
            break
    sole = base.sole_skills or {}
    if not base.has_plan:
        return Thinness(solution=study.final(base, **_scope_of(base)), sole_skills=sole)
    asking = _Asking(study, asked_of(study, part, Question.STAFFING), base)
    people, skills = present(study.line), _by_promise(asking.asked.line, base)
    share = _SHARE_OF_THE_ABSENCES if skills else 1.0
    absences = [asking.without(person, share / (len(people) - n * share)) for n, person in enumerate(people)]
    each = _LEAST_WORK_PER_TASK * len(line.tasks) + study.overhead_of(study.line)
    learned: list[WhatIf] = []
    while len(learned) < len(skills) and not study.spent:
        share = max(1 / (len(skills) - len(learned)), study.share_of(each))
        learned.append(asking.learning(*skills[len(learned)], share))
    return Thinness(
        solution=study.final(base, **_scope_of(base)),
        sole_skills=sole,
        absences=tuple(sorted(absences, key=lambda each: -(np.inf if each.value is None else each.value))),
        new_skills=tuple(sorted(learned, key=lambda each: np.inf if each.value is None else each.value)),
        skills_untried=len(skills) - len(learned),
    )


def _scope_of(solution: Solution) -> dict[str, Any]:
    return {"places": solution.scope.places, "max_parallel": solution.scope.max_parallel}


@dataclass
class _Asking:
    study: Study
    asked: Asked
    base: Solution

    def without(self, person: Person, share: float) -> WhatIf:
        """Where that leaves too few people, a station closes."""
        line, latitude = without_people(self.asked.line, [person.name]), self.asked.latitude
        if missing := missing_skills(line):
            return WhatIf(person=person.name, status=Status.INFEASIBLE, message=missing)
        is_short = len(present(line)) < sum(line.places)
        latitude = latitude._replace(opens_and_closes=True) if is_short else latitude
        return self._tried(
            line, latitude, share, f"without {person.name}", WhatIf(person=person.name, status=Status.UNKNOWN)
        )

    def learning(self, person: Person, skill: str, tasks: list[Task], share: float) -> WhatIf:
        pace = _learners_pace(person)
        taught = replace(person, pace=usual_pace(person), skills={**person.skills, **{t.id: pace for t in tasks}})
        line = replace(self.asked.line, people=tuple(taught if p is person else p for p in self.asked.line.people))
        named = WhatIf(person=person.name, skill=skill, pace=float(pace), status=Status.UNKNOWN)
        return self._tried(line, self.asked.latitude, share, f"{person.name} with {skill}", named)

    def _tried(self, line: Line, latitude: Latitude, share: float, doing: str, named: WhatIf) -> WhatIf:
        study, base = self.study, judged(self.base)
        crewing = Crewing(study, line, latitude, self.asked.places, self.asked.is_recounted)
        pool = crewing.pool
        with crewing.searched(replace(study.budget(share, doing), seed=study.seed)) as search:
            if search.begin():
                search.start_from(crewing.roster_of(self.base))
                search.lower_figure(pool.most, 1.0)
        if (best := pool.fastest(pool.most)) is None:
            none = crewing.without_plan(pool.is_proven)
            return replace(named, status=none.status, message=none.message)
        value, _, interval, _ = judged(crewing.figures_of(best))
        is_alike = overlap(base.value or 0.0, base.interval, value or 0.0, interval)
        change = 0.0 if is_alike else (value or 0.0) / base.value - 1 if base.value else None
        status = Status.OPTIMAL if pool.is_proven else Status.FEASIBLE
        return replace(named, status=status, value=value, interval=interval, change=change)


def _learners_pace(person: Person) -> Decimal:
    """Their usual pace, or else that of their weakest skill."""
    return usual_pace(person) or min(filter(None, person.skills.values()), default=ONE)


def _by_promise(line: Line, base: Solution) -> list[tuple[Person, str, list[Task]]]:
    """Each skill that somebody lacks. First come those that take most off the busiest of the people who have them."""
    force = workforce_of(line, Latitude(opens_and_closes=True), is_paced=False)
    price = dict(zip((p.name for p in force.people), prices_of(force.load, len(force.people)).tolist(), strict=True))
    people, pieces, by_skill = {person.name: person for person in line.people}, line.part_set, dict[str, list[Task]]()
    cost: dict[str, float] = {}
    for task in line.tasks:
        by_skill.setdefault(task.machine or task.id, []).append(task)
        name = (base.people or {})[base.assignment[task.id]][0]
        cost[task.id] = price[name] * float(load_of(own_time(people[name], task), pieces))
    lacking = [
        (person, skill, lacked)
        for person in force.people
        for skill, tasks in by_skill.items()
        if (lacked := [task for task in tasks if not can_do(person, task)])
    ]

    def promise(person: Person, tasks: list[Task]) -> float:
        rate = price[person.name] / float(_learners_pace(person))
        return max(cost[task.id] - rate * float(load_of(task.time, pieces)) / 2 for task in tasks)

    return sorted(lacking, key=lambda each: -promise(each[0], each[2]))
