"""What a pass of the beam goes by: the line in one direction, the limits that it keeps, and its scratch space."""

from typing import NamedTuple

from steadyline.native.kernel import Flags, Floats, Ints, Scalars, SmallInts
from steadyline.search.people.fronts import Fronts
from steadyline.search.people.timing import Clockwork
from steadyline.search.problem import Tasks


class SiteTable(NamedTuple):
    """The line's own stations in their order, and last the one that stands for any that is new."""

    fewest: Ints  # places
    most: Ints  # 0 where none may open
    fixed_load: Floats
    next_to_stay: Ints  # the first from this one on that may not close, or else the last
    transfer: Ints
    buffer: Ints
    length: Ints  # [site, places]


class Staff(NamedTuple):
    time: Ints  # [person, task, model]
    load: Floats  # [person, task]
    price: Floats
    cost: Floats  # [person, task]: what a state's score charges. In a proof, no more than the load at that price
    by_price: Ints  # the dearest first
    cheapest: Ints  # [task]: the people by what it costs them
    home: Ints
    is_pinned: Flags
    crews: Ints  # [crew]: its people, and then NONE


class Choice(NamedTuple):
    """For one crew at one site: the tasks that it may take, and the search through their sets."""

    open_tasks: Ints  # those that are not done, each after its predecessors
    rivals: Ints  # [task]: the cheapest few people who have no place yet
    weight: Floats  # [task]: its load on this crew
    value: Floats  # what it would cost the others
    head: Floats  # its weight with the heaviest chain before it, or infinite if it cannot be taken
    waiting: Ints  # its predecessors that are not done
    ready: Ints  # tasks, in the order in which they became free to be taken
    taken: Ints  # [depth]: an index into `ready`
    ends: Ints  # [depth]: of `ready`
    hopes: Floats  # [depth]: the most that any load from here on may be worth
    used: Ints  # [resource]
    users: SmallInts


class CrewBeam(NamedTuple):
    tasks: Tasks  # with a station for each site
    order: Ints  # the tasks, each after its predecessors
    last_site: Ints  # [task]: that may take it. If a new one may, that is the last of all
    sites: SiteTable
    staff: Staff
    choice: Choice
    fronts: Fronts
    clock: Clockwork
    orders: Ints  # [launch order]: its length, and its models
    limit: Scalars  # see `CrewFilling._beam`
    cursor: Scalars
