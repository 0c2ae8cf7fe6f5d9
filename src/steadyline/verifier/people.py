"""Who stands where, and each one's times, worked out here a second time."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from steadyline.line import Line, Person, Solution, Task
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation

_STEPS_OF_A_SCALED_TIME = 10_000


def check_crews(line: Line, solution: Solution) -> Iterator[Violation]:
    """That every place has one person of the line. No time can be told without that."""
    if bool(line.people) != bool(solution.people):
        has, lacks = ("line", "solution") if line.people else ("solution", "line")
        yield Violation("people", f"the {has} has people, and the {lacks} has none")
        return
    crews, places = solution.people or {}, dict(zip((s.name for s in line.stations), line.places, strict=True))
    for station in {**places, **crews} if crews else ():
        if len(crews.get(station, ())) != places.get(station, 0):
            counts = len(crews.get(station, ())), places.get(station, 0)
            yield Violation("people", "station {} has people for {} of its {} places".format(station, *counts))
    known = {person.name for person in line.people}
    for name, count in Counter(name for crew in crews.values() for name in crew).items():
        if name not in known:
            yield Violation("people", f"the line has nobody called {name}")
        elif count > 1:
            yield Violation("people", f"{name} stands at {count} places")
    if crews and max(line.places) > 1 and not flow_of(solution).has_launch_order:
        yield Violation("people", f"under {solution.flow}, a station has only one person")


def check_people(line: Line, assignment: Mapping[str, str]) -> Iterator[Violation]:
    """Absences, pins and skills, on a line whose crews passed `check_crews`."""
    at = {name: station for station, crew in line.crews.items() for name in crew}
    for person in line.people:
        if person.absent and person.name in at:
            yield Violation("absent", f"{person.name} is absent, and stands at station {at[person.name]}")
        elif person.pinned and not person.absent and at.get(person.name) != person.current:
            where = f"at {at[person.name]}" if person.name in at else "nowhere"
            yield Violation("pinned", f"{person.name} is pinned at station {person.current}, and stands {where}")
    named = {person.name: person for person in line.people}
    for task in line.tasks:
        for name in line.crews.get(assignment[task.id], ()):
            if not _is_able(named[name], task):
                says = f"task {task.id} is at station {assignment[task.id]}, and {name} cannot do it"
                yield Violation("skill", says, (task.id,))


def check_sole_skills(line: Line, solution: Solution) -> Iterator[Violation]:
    if solution.sole_skills is None:
        return
    here = [person for person in line.people if not person.absent]
    stated = {(name, task) for name, tasks in solution.sole_skills.items() for task in tasks}
    able = {task.id: [person.name for person in here if _is_able(person, task)] for task in line.tasks}
    true = {(names[0], task) for task, names in able.items() if len(names) == 1 < len(here)}
    for name, task in sorted(stated ^ true):
        is_or_not = "is" if (name, task) in true else "is not"
        yield Violation("sole skills", f"{name} {is_or_not} the only one who can do task {task}")


def _pace(person: Person, task: Task) -> Fraction:
    for skill in (task.id, task.machine):
        if skill in person.skills:
            return Fraction(person.skills[skill or ""])
    if person.pace is not None:
        return Fraction(person.pace)
    return Fraction(not person.skills and not person.times)


def _is_able(person: Person, task: Task) -> bool:
    return task.id in person.times or _pace(person, task) > 0


def _as_done_by(person: Person, task: Task) -> Task:
    own, pace = person.times.get(task.id), _pace(person, task)
    if own is not None and not isinstance(own, Mapping):
        is_timeless = not any(task.time.values())
        return replace(task, time={model: own if time or is_timeless else time for model, time in task.time.items()})
    times = dict(task.time)
    for model in times if pace not in (0, 1) else ():
        times[model] = Decimal(round(Fraction(times[model]) / pace * _STEPS_OF_A_SCALED_TIME)) / _STEPS_OF_A_SCALED_TIME
    return replace(task, time={**times, **(own or {})})


def with_own_times(line: Line, assignment: Mapping[str, str]) -> Line:
    """Where every station has one person, the line is an ordinary one with their times."""
    if not line.crews or max(line.places) > 1:
        return line
    named = {person.name: person for person in line.people}
    tasks = (_as_done_by(named[line.crews[assignment[task.id]][0]], task) for task in line.tasks)
    return replace(line, tasks=tuple(tasks), crews={})


def as_each_could(line: Line) -> dict[str, Line]:
    """By each who is present, the line with only the tasks that they can do, at their times. Or else the line."""

    def own(person: Person) -> Line:
        return replace(line, tasks=tuple(_as_done_by(person, task) for task in line.tasks if _is_able(person, task)))

    return {person.name: own(person) for person in line.people if not person.absent} or {"": line}


def places_as_stations(line: Line, assignment: Mapping[str, str]) -> tuple[Line, Mapping[str, str]]:
    """With crews, each person has a station and copies of its tasks, which go by that person's name."""
    if not line.crews:
        return line, assignment
    named = {person.name: person for person in line.people}
    stations = (replace(each, name=name, parallel=1) for each in line.stations for name in line.crews[each.name])
    done = [(name, _as_done_by(named[name], task)) for task in line.tasks for name in line.crews[assignment[task.id]]]
    tasks = tuple(replace(task, id=str(n)) for n, (_, task) in enumerate(done))
    at = {str(n): name for n, (name, _) in enumerate(done)}
    return replace(line, stations=tuple(stations), tasks=tasks, crews={}), at
