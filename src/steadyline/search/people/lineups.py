"""Which stations a roster has, and how many people at each: a first choice, and small changes of it."""

from collections.abc import Iterator
from random import Random

import numpy as np

from steadyline.native.kernel import Floats, Ints
from steadyline.search.arrays import owners
from steadyline.search.people.workforce import Roster, Workforce


def first_roster(force: Workforce, places: int, sequence: Ints) -> Roster | None:
    """Today's, as far as the people go, or else the tasks in order on like stations. It may break rules."""
    tasks, people = force.problem.tasks, range(len(force.people))
    sites = list(range(force.new_site)) or [force.new_site] * max(places // force.choices[-1][0], 1)
    sites = sites[: max(force.latitude.most_stations, force.new_site)]
    # Those who are pinned come first, and so are the last to go.
    homed = [sorted((p for p in people if force.home[p] == s), key=lambda p: not force.is_pinned[p]) for s in sites]
    crews = [tuple(sorted(crew[: force.choices[site][-1]])) for site, crew in zip(sites, homed, strict=True)]
    load = force.load.min(axis=0) + 1e-9
    station = ((load.cumsum() - load / 2) / load.sum() * len(sites)).astype(np.int64)
    station[owners(tasks.current)] = np.minimum(tasks.current.items, len(sites) - 1)
    return restaffed(force, Roster(tuple(sites), tuple(crews), station, sequence), places)


def restaffed(force: Workforce, roster: Roster, places: int) -> Roster | None:
    """Its empty places go to spare people, or else close."""
    while short := [s for s, site in enumerate(roster.sites) if len(roster.crews[s]) < force.choices[site][0]]:
        if _spare(force, roster):
            roster = _joined(force, roster, short[0])
        elif fewer := next((each for each in _with_fewer(force, roster, first=short)), None):
            roster = fewer
        else:
            return None
    return resized(force, roster, places)


def resized(force: Workforce, roster: Roster, places: int, random: Random | None = None) -> Roster | None:
    """With as many places as it may have, up to that number. Changes go by the loads, or else partly by chance."""
    found: Roster | None = roster
    while found and (sum(found.places) > places or len(found.sites) > force.latitude.most_stations):
        found = next(_with_fewer(force, found, random), None)
    while found and (more := next(_with_more(force, found, places, random), None)):
        found = more
    return found and settled(force, found)


def changed(force: Workforce, roster: Roster, places: int, random: Random) -> Roster | None:
    """A place goes and another comes, or two stations become one, or one becomes two."""
    s, choices = random.randrange(len(roster.sites)), force.choices
    crew, may_close = roster.crews[s], _may_close(force, roster, s)
    other = s + random.choice((-1, 1))
    is_inside = 0 <= other < len(roster.sites)
    if (
        may_close
        and is_inside
        and len(crew + roster.crews[other]) in choices[roster.sites[other]]
        and random.random() < 0.5
    ):
        roster = _closed(_with_crew(roster, other, roster.crews[other] + crew), s, other)
    else:
        roster = next(_with_fewer(force, roster, random), roster)
    return resized(force, roster, places, random)


def settled(force: Workforce, roster: Roster) -> Roster | None:
    """With each task where precedence and its allowed stations let it be."""
    problem = force.problem_on(roster.sites, roster.places)
    if not problem.tasks.allowed.any(axis=1).all():
        return None
    return roster._replace(station=problem.nearest_balance(roster.station))


def renamed(force: Workforce, roster: Roster) -> Roster:
    """Where all sites are alike: on those of today's stations that keep the most tasks, and then people, in place."""
    current, count, own = force.problem.tasks.current, len(roster.sites), force.new_site
    kept = np.ones((count, own + 2))
    np.add.at(kept, (roster.station[owners(current)], current.items), (len(force.people) + 1.0) * (count + 1))
    for s, crew in enumerate(roster.crews):
        np.add.at(kept[s], force.home[list(crew)], count + 1.0)
    best = np.zeros((count + 1, own + 1))
    for s in range(count):
        best[s + 1, 1:] = np.maximum.accumulate(np.maximum(best[s, 1:], best[s, :-1] + kept[s, :own]))
    sites = [force.new_site] * count
    while count and own:
        if best[count, own] == best[count, own - 1]:
            own -= 1
        elif best[count, own] == best[count - 1, own]:
            count -= 1
        else:
            count, own = count - 1, own - 1
            sites[count] = own
    return roster._replace(sites=tuple(sites))


def with_people_home(force: Workforce, roster: Roster) -> Roster:
    """The same balance. People go back to today's station by changing places, wherever that slows nothing down."""
    crews, open_at = [list(crew) for crew in roster.crews], {site: s for s, site in enumerate(roster.sites)}
    tasks = roster.station == np.arange(len(crews))[:, None]
    is_able = np.array([force.able[:, own].all(axis=1) for own in tasks])
    work = [force.time[:, own].sum(axis=1) for own in tasks]  # [station][person, model]
    fixed = force.problem.fixed_load[list(roster.sites)]
    slowest = max(fixed[s] + work[s][crew[0], 0] for s, crew in enumerate(crews))

    def may_replace(person: int, other: int, s: int) -> bool:
        most = slowest - fixed[s] if force.is_judged_by_loads else work[s][other]
        return bool(is_able[s][person] and (work[s][person] <= most).all())

    for person in [*range(len(force.people))] * 2:
        now = next((s for s, crew in enumerate(crews) if person in crew), None)
        if (home := open_at.get(force.home[person])) is None or home == now:
            continue
        for other in crews[home]:
            is_guest = force.home[other] != force.home[person]
            if is_guest and may_replace(person, other, home) and (now is None or may_replace(other, person, now)):
                for crew in crews:
                    crew[:] = [{person: other, other: person}.get(each, each) for each in crew]
                break
    return roster._replace(crews=tuple(map(tuple, crews)))


def loads_of(force: Workforce, roster: Roster) -> Floats:
    """[station]: about the cycle time that it asks for."""
    load = np.where(force.able, force.load, force.problem.task_load)
    shares = (load[list(crew)][:, roster.station == s] for s, crew in enumerate(roster.crews))
    return np.array([1 / max((1 / (own.sum(axis=1) + 1e-9)).sum(), 1e-18) for own in shares])


def _by_load(force: Workforce, roster: Roster, random: Random | None) -> list[int]:
    """The lightest stations first."""
    noise = np.array([random.lognormvariate(0, 0.5) if random else 1 for _ in roster.sites])
    return list(np.argsort(loads_of(force, roster) * noise, kind="stable").tolist())


def _with_fewer(
    force: Workforce, roster: Roster, random: Random | None = None, first: list[int] | None = None
) -> Iterator[Roster]:
    for s in dict.fromkeys([*(first or ()), *_by_load(force, roster, random)]):
        crew = roster.crews[s]
        free = [person for person in crew if not force.is_pinned[person]]
        if free and len(crew) > force.choices[roster.sites[s]][0]:
            yield _with_crew(roster, s, tuple(person for person in crew if person != free[-1]))
        elif _may_close(force, roster, s):
            yield _closed(roster, s, None)


def _with_more(force: Workforce, roster: Roster, places: int, random: Random | None) -> Iterator[Roster]:
    room = min(places - sum(roster.places), len(_spare(force, roster)))
    for s in reversed(_by_load(force, roster, random)) if room > 0 else ():
        ways = [_joined(force, roster, s)] if len(roster.crews[s]) < force.choices[roster.sites[s]][-1] else []
        if force.choices[-1] and force.choices[-1][0] <= room and len(roster.sites) < force.latitude.most_stations:
            ways.insert(random.randrange(len(ways) + 1) if random else 0, _split(force, roster, s, random))
        yield from ways


def _may_close(force: Workforce, roster: Roster, s: int) -> bool:
    site = roster.sites[s]
    return len(roster.sites) > 1 and (site == force.new_site or not force.must_stay[site])


def _spare(force: Workforce, roster: Roster) -> list[int]:
    return sorted(set(range(len(force.people))).difference(*roster.crews))


def _with_crew(roster: Roster, s: int, crew: tuple[int, ...]) -> Roster:
    return roster._replace(crews=(*roster.crews[:s], crew, *roster.crews[s + 1 :]))


def _joined(force: Workforce, roster: Roster, s: int) -> Roster:
    """By whoever is spare and suits the station's tasks best."""
    own = roster.station == s

    def unfitness(person: int) -> tuple[int, float]:
        return int((~force.able[person, own]).sum()), float(force.time[person, own].sum())

    return _with_crew(roster, s, (*roster.crews[s], min(_spare(force, roster), key=unfitness)))


def _closed(roster: Roster, s: int, heir: int | None) -> Roster:
    """Its tasks go to the heir, or else half of them to either side."""
    own, station = np.flatnonzero(roster.station == s), roster.station.copy()
    station[own] = heir if heir is not None else s + np.where(np.arange(len(own)) < len(own) / 2, -1, 1)
    station = np.clip(station - (station > s), 0, len(roster.sites) - 2)
    sites, crews = ((*each[:s], *each[s + 1 :]) for each in roster[:2])
    return Roster(sites, crews, station, roster.sequence)


def _split(force: Workforce, roster: Roster, s: int, random: Random | None) -> Roster:
    """A station opens beside this one, and takes half of its tasks."""
    is_before = bool(random and random.random() < 0.5)
    own, at = np.flatnonzero(roster.station == s), s + (not is_before)
    station = roster.station + (roster.station > s)
    station[own[len(own) // 2 :]] += 1
    opened = Roster(
        (*roster.sites[:at], force.new_site, *roster.sites[at:]),
        (*roster.crews[:at], (), *roster.crews[at:]),
        station,
        roster.sequence,
    )
    for _ in range(force.choices[-1][0]):
        opened = _joined(force, opened, at)
    return opened
