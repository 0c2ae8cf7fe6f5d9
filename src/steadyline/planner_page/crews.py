"""Who stands where in the page. Every place has somebody, so that there always are figures.

One who is absent keeps their place until another takes it. That breaks a rule, which the verifier names.
"""

from dataclasses import replace

from steadyline.line import InputError, Line, Person, Plan
from steadyline.line.errors import counted
from steadyline.line.people import can_do, own_time, with_todays_crews
from steadyline.line.plan import layout_of


def crews_of(line: Line) -> dict[str, tuple[str, ...]]:
    """Where too many name a station, those who are present and pinned come first."""
    if not line.people:
        return {}
    naming: dict[str | None, list[Person]] = {}
    for person in line.people:
        naming.setdefault(person.current, []).append(person)
    crews = {}
    for station, places in zip(line.stations, line.places, strict=True):
        here = naming.get(station.name, [])
        staying = {person.name for person in sorted(here, key=lambda each: (each.absent, not each.pinned))[:places]}
        crews[station.name] = tuple(person.name for person in here if person.name in staying)
    return crews


def crewed(line: Line) -> Line:
    """Each empty place gets the one who is left over and suits its tasks best."""
    if not line.people:
        return line
    if len(line.people) < sum(line.places):
        counts = counted(sum(line.places), "place"), counted(len(line.people), "person")
        raise InputError("that leaves {} for {}: add somebody under People first".format(*counts))
    crews = crews_of(line)
    standing = {name for crew in crews.values() for name in crew}
    spare = {person.name: person for person in line.people if person.name not in standing}
    for station, places in zip(line.stations, line.places, strict=True):
        while len(crews[station.name]) < places:
            chosen = min(spare.values(), key=lambda person: _misfit(line, person, station.name))
            crews[station.name] += (spare.pop(chosen.name).name,)
    people = (replace(each, pinned=False) if each.name in spare and not each.absent else each for each in line.people)
    return with_todays_crews(replace(line, people=tuple(people)), crews)


def _misfit(line: Line, person: Person, station: str) -> tuple[object, ...]:
    tasks = [task for task in line.tasks if task.current == station]
    time = sum(time for task in tasks for time in own_time(person, task).values())
    return person.absent, sum(not can_do(person, task) for task in tasks), time


def within_head_count(line: Line, plan: Plan) -> Plan:
    """With too few people, parallel places go first. Then the last stations close, and their tasks move up."""
    sizes, people = list(plan.stations if isinstance(plan.stations, tuple) else layout_of(line)), len(line.people)
    if not 0 < people < sum(size.parallel for size in sizes):
        return plan
    del sizes[people:]
    while sum(size.parallel for size in sizes) > people:
        widest = max(range(len(sizes)), key=lambda s: sizes[s].parallel)
        sizes[widest] = replace(sizes[widest], parallel=sizes[widest].parallel - 1)
    names = {size.name for size in sizes}
    assignment = {task: at if at in names else sizes[-1].name for task, at in plan.assignment.items()}
    return replace(plan, stations=sizes, assignment=assignment, people=None)
