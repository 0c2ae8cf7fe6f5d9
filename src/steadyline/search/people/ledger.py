"""The work of each place during a walk. It follows the balance and the crew, and books only what has changed."""

from typing import NamedTuple

from steadyline.native.kernel import Flags, Floats, Ints, Scalars, SmallInts, inline
from steadyline.search.annealing.balance import TASK, Balance


class Ledger(NamedTuple):
    """Places are numbered down the line."""

    first_place: Ints  # [station], and one more
    station_of: Ints  # [place]
    stage_of: Ints  # [station]
    time: SmallInts  # [person, task, column]; one who cannot do it has the slowest one's
    task_load: Floats  # [person, task]
    able: Flags
    fixed: SmallInts  # [station, column]
    fixed_load: Floats
    at: Ints  # [task]: the station at which it is booked
    person: Ints  # [place]: for whom it is booked
    touched: Ints  # the tasks of the last move, which may have been taken back
    work: SmallInts  # [stage]: the columns of one place after another
    load: Floats  # [place]
    unable: Ints  # [place]: its tasks that the person cannot do
    is_changed: Flags  # [place]: for the gauge to clear
    tally: Scalars


@inline
def follow(ledger: Ledger, balance: Balance, crew: Ints) -> int:
    """Returns the effort."""
    tally, shifts, booked = ledger.tally[0], balance.tally[0].shifts, 0
    for task in ledger.touched[: tally.touched]:
        booked += _follow_task(ledger, task, balance.station[task])
    for shift in range(shifts):
        ledger.touched[shift] = task = balance.trail[shift, TASK]
        booked += _follow_task(ledger, task, balance.station[task])
    tally.touched, effort = shifts, 0
    for place in range(len(ledger.person)):
        if ledger.person[place] != crew[place]:
            booked += _book_anew(ledger, place, crew[place])
            effort += len(ledger.at)
    return effort + len(ledger.person) + booked * (10 + ledger.time.shape[2] // 4)


@inline
def first_column(ledger: Ledger, place: int) -> int:
    return int((place - ledger.first_place[ledger.station_of[place]]) * ledger.time.shape[2])


@inline
def _follow_task(ledger: Ledger, task: int, station: int) -> int:
    if ledger.at[task] == station:
        return 0
    for at, sign in ((ledger.at[task], -1), (station, 1)):
        for place in range(ledger.first_place[at], ledger.first_place[at + 1]):
            _book(ledger, place, task, sign)
    ledger.at[task] = station
    return 2


@inline
def _book(ledger: Ledger, place: int, task: int, sign: int) -> None:
    person = ledger.person[place]
    ledger.load[place] += sign * ledger.task_load[person, task]
    ledger.is_changed[place] = True
    if not ledger.able[person, task]:
        ledger.unable[place] += sign
        ledger.tally[0].unable += sign
    work = ledger.work[ledger.stage_of[ledger.station_of[place]], first_column(ledger, place) :]
    time = ledger.time[person, task]
    for column in range(len(time)):
        work[column] += sign * time[column]


@inline
def _book_anew(ledger: Ledger, place: int, person: int) -> int:
    station, booked = ledger.station_of[place], 1
    work = ledger.work[ledger.stage_of[station], first_column(ledger, place) :]
    ledger.tally[0].unable -= ledger.unable[place]
    ledger.person[place], ledger.load[place], ledger.unable[place] = person, ledger.fixed_load[station], 0
    ledger.is_changed[place] = True
    for column in range(ledger.fixed.shape[1]):
        work[column] = ledger.fixed[station, column]
    for task in range(len(ledger.at)):
        if ledger.at[task] == station:
            _book(ledger, place, task, 1)
            booked += 1
    return booked
