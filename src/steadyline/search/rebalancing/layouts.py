"""Layouts worth a try: those under which the least load must flow from today's stations to others."""

from math import inf

import numpy as np

from steadyline.native.kernel import Floats, Ints, ints
from steadyline.search.proof.stations.places import spread
from steadyline.search.rebalancing.sites import Limit, Sites

# The programme's table has about so many cells, and tells so many amounts of idle time apart.
_CELLS, _FEWEST_LEVELS, _MOST_LEVELS = 4_000_000, 2, 96
# In moves: of a place, so that none opens for nothing, and of closing a station that only some tasks may use.
_PRICE_OF_A_PLACE, _PRICE_OF_A_NEEDED_STATION = 0.05, 10.0
_BARRED = 10**6


def by_flow(sites: Sites, limit: Limit, most: int, noise: Floats) -> tuple[Ints | None, int]:
    """A layout of at most that size, with the effort that it took. `noise` scales the price of a move at each site.

    Down the line, the places so far less their idle time hold a certain load. What today's stations up to there have
    beyond it must flow on, and what they lack must flow back. A station pays in moves for what flows out of it.
    """
    per_size = [choices[-1] / sites.size_of(choices[-1]) for choices in sites.choices]
    load = (sites.problem.loads_of(sites.todays) - sites.problem.fixed_load * ~sites.must_stay) / (
        float(limit.load) or 1e-9
    )
    load /= per_size
    tasks = np.bincount(sites.todays, minlength=len(sites))
    price = noise * np.where(sites.is_new | (load == 0), 0.0, tasks / np.maximum(load, 1e-9))
    most = min(most, int(np.ceil(load).sum()) + 2 * len(sites) // 3, sum(each[-1] for each in sites.choices))
    levels = int(np.clip(_CELLS // (len(sites) * (most + 1)), _FEWEST_LEVELS, _MOST_LEVELS))
    held = np.arange(most + 1)[:, None] - np.linspace(0, max(most - load.sum(), 0), levels)
    cost = np.full(held.shape, inf, np.float32)
    cost[0, 0] = 0
    is_needed = np.isin(np.arange(len(sites)), sites.todays[~sites.problem.tasks.allowed[:, sites.is_new].any(axis=1)])
    choices = [[0] * (not sites.must_stay[s]) + list(sites.fitting(s, limit)) for s in range(len(sites))]
    steps, done = [], 0.0
    for site, own in enumerate(choices):
        back = price[site] * np.clip(held - done, 0, load[site])
        done += load[site]
        opened = np.minimum.accumulate(entered := cost + back.astype(np.float32), axis=1)
        on = price[site] * np.clip(done - held, 0, load[site]) + _PRICE_OF_A_PLACE * np.abs(done - held)
        after, chosen = np.full_like(cost, inf), np.zeros(cost.shape, np.uint8)
        for k in own:
            if (size := sites.size_of(k)) <= most:
                closing = noise[site] * tasks[site] * ~sites.is_new[site] + _PRICE_OF_A_NEEDED_STATION * is_needed[site]
                tried = opened[: most + 1 - size] + on[size:] + _PRICE_OF_A_PLACE * size if k else cost + closing
                chosen[size:][is_better := tried < after[size:]] = k
                after[size:][is_better] = tried[is_better]
        steps.append((chosen, entered))
        cost = after
    effort = len(sites) * (60_000 + 25 * cost.size)
    cost[held < min(done, most) - 1e-9] = inf
    if cost.min() == inf:
        return None, effort
    layout, (size, level) = ints(len(sites)), divmod(int(cost.argmin()), levels)
    for site, (chosen, entered) in reversed(list(enumerate(steps))):
        if k := int(chosen[size, level]):
            layout[site], size = k, size - sites.size_of(k)
            level = int(entered[size, : level + 1].argmin())
    return layout, effort


def aligned(sites: Sites, station: Ints, places: Ints) -> tuple[Ints, Ints] | None:
    """A balance on stations of its own, put on the sites where the most tasks stay: the balance, and its layout."""
    if len(places) > len(sites):
        return None
    groups, is_barred = (station == group for group in range(len(places))), ~sites.problem.tasks.allowed
    score = np.array(
        [sites.at_home[own].sum(axis=0) - _BARRED * is_barred[own].sum(axis=0) for own in groups], np.int64
    )
    score += ~sites.is_new
    score -= _BARRED * np.array([[k not in choices for choices in sites.choices] for k in places.tolist()])
    best = score.astype(np.float64)
    for group in range(1, len(places)):
        best[group] += np.concatenate(([-inf], np.maximum.accumulate(best[group - 1])[:-1]))
    at, end = ints(len(places)), len(sites)
    for group in reversed(range(len(places))):
        end = at[group] = int(best[group, :end].argmax())
    layout = ints(len(sites))
    layout[at] = [min(max(k, sites.choices[s][0]), sites.choices[s][-1]) for s, k in zip(at, places, strict=True)]
    return sites.problem.nearest_balance(at[station]), layout


def filled(sites: Sites, station: Ints, layout: Ints, most: int) -> Ints:
    """With all that the size leaves: more places at the fullest stations, and then empty stations after those."""
    loads, widest = sites.problem.loads_of(station), np.array([choices[-1] for choices in sites.choices])
    if not sites.freedom.counts_stations:
        layout = spread(loads, layout, widest, most - int(layout.sum()))
    layout, room = layout.copy(), most - sites.size_of_all(layout)
    for fullest in np.resize((-loads / np.maximum(layout, 1)).argsort()[: np.count_nonzero(layout)], max(room, 0)):
        closed = np.flatnonzero(layout == 0)
        if not len(closed):
            break
        site = closed[np.abs(closed - fullest - 0.25).argmin()]
        if sites.size_of(k := sites.choices[site][0]) <= room:
            layout[site], room = k, room - sites.size_of(k)
    return layout
