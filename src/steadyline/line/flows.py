"""The flows, which are the rules by which pieces move, and the objectives that an answer can have."""

from dataclasses import dataclass

CYCLE_TIME, MAKESPAN, LARGEST_LOAD = "cycle_time", "makespan", "largest_load"
OVERLOAD = "overload"  # per piece, in the long run
# What a plan is judged by: the first, or the second if its flow is paced.
FIGURES = CYCLE_TIME, OVERLOAD
# Of a day's orders, as is the makespan.
BREACHES, TOTAL_OVERLOAD = "breaches", "total_overload"
# Of a question that counts. Its solution's status still speaks of its formulation's own objective.
COUNTS = STATIONS, PLACES, MOVES = "stations", "places", "moves"


@dataclass(frozen=True)
class Flow:
    """`in_words` names it in a claim, and `on_the_floor` says what people must do.

    A flow that `is_steered` has a schedule that repeats with every part set. If it `keeps_turn`, pieces cross each
    boundary in the order of their ranks, which differ from their positions only if it `has_ranks`. One that
    `is_paced` always has its takt, and is judged by its overload.
    """

    name: str
    in_words: str
    on_the_floor: str = ""
    is_steered: bool = False
    keeps_turn: bool = False
    has_ranks: bool = False
    has_lanes: bool = False
    has_launch_order: bool = False
    is_paced: bool = False

    @property
    def has_schedule(self) -> bool:
        return self.is_steered or self.has_launch_order


ORDERED = Flow(
    "ordered",
    "with pieces steered in turn",
    "Steer each piece to its planned place: at a station with k places, it takes that of the piece k before it in "
    "the solution's sequence, and waits for it even if another is free.",
    is_steered=True,
)
FIFO = Flow(
    "fifo",
    "with no overtaking",
    "No piece passes another: pieces leave each station in the order of launch.",
    is_steered=True,
    keeps_turn=True,
)
DEDICATED = Flow(
    "dedicated",
    "on separate serial lines",
    "Each piece stays on the line on which it is launched.",
    is_steered=True,
    has_ranks=True,
    has_lanes=True,
)
FREE = Flow(
    "free",
    "with pieces steered freely",
    "Steer the pieces: they enter and leave each station in the order of the solution's schedule.",
    is_steered=True,
    keeps_turn=True,
    has_ranks=True,
)
FIRST_COME = Flow(
    "first_come",
    "first come, first served",
    "First come, first served. Launch the next piece whenever the first station has a free place. A finished "
    "piece takes any free place ahead, and of several the one that finished first goes first.",
    has_launch_order=True,
)
CONVEYOR = Flow(
    "conveyor",
    "on a paced conveyor",
    "Launch a piece every takt. A station's places take the pieces in turn. A helper does what is not finished when "
    "a piece leaves the station.",
    has_launch_order=True,
    is_paced=True,
)
# A finite list of pieces on a line that starts empty. Its solution's formulation says how they move.
DAY = Flow("day", "for this list and this balance")
_FLOWS = {flow.name: flow for flow in (ORDERED, FIFO, DEDICATED, FREE, FIRST_COME, CONVEYOR, DAY)}
# With one place at every station, these are one flow.
STEERED = frozenset(name for name, flow in _FLOWS.items() if flow.is_steered)

# The flow and objective of a file that names only its formulation. Any other was a plugin's, for the ordered problem.
OF_FORMULATION = {
    **{name: (name, CYCLE_TIME) for name in (*STEERED, FIRST_COME.name)},
    "conveyor": (CONVEYOR.name, OVERLOAD),
    "conveyor_milp": (CONVEYOR.name, OVERLOAD),
    "people_milp": (ORDERED.name, CYCLE_TIME),
    "published": (ORDERED.name, CYCLE_TIME),
    "sequential": (ORDERED.name, LARGEST_LOAD),
    "makespan": (ORDERED.name, MAKESPAN),
}
OF_A_PLUGIN = ORDERED.name, CYCLE_TIME


def flow_named(name: str) -> Flow:
    """One that is not listed here has no schedule, and no words but its name."""
    return _FLOWS.get(name) or Flow(name, f"under {name}")


def objective_in_words(objective: str) -> str:
    return objective.replace("_", " ")
