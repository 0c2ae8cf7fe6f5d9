"""Lets several threads anneal as one walk.

Most moves are refused, so each thread tries moves on a copy of its own and writes the few that it accepts into a
journal, which the others replay. A move that was judged on a state that has changed since is dropped. No thread ever
waits for another.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.atomic import acquire, replace_if
from steadyline.native.kernel import Floats, Ints, inline, ints
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import TARGET, TASK, Balance, record_shift

CLAIMED, WRITTEN = range(2)
# An entry: this header, then a task and a station per shift, or else the whole arrangement.
_SIZE, _COST, _SHIFTS, _HEADER = range(4)
_ENTRIES = 1 << 21


class Journal(NamedTuple):
    ends: Ints  # CLAIMED and WRITTEN
    entries: Floats  # empty for a walker that is alone


def journal_for(threads: int) -> Journal:
    return Journal(ints(16), np.empty(_ENTRIES if threads > 1 else 0))


@inline
def has_news(journal: Journal, read: int) -> bool:
    return bool(len(journal.entries) and acquire(journal.ends, WRITTEN) > read)


@inline
def write_move(
    journal: Journal, read: int, cost: float, balance: Balance, arrangement: Arrangement, with_ranks: bool
) -> int:
    """Returns the journal's new end, or `read` if another thread came first or the journal is full."""
    shifts = balance.tally[0].shifts
    whole = len(arrangement.sequence) + len(arrangement.lane_ends) + (arrangement.rank.size if with_ranks else 0)
    end = read + _HEADER + (2 * shifts if shifts else whole)
    if end > len(journal.entries) or not replace_if(journal.ends, CLAIMED, read, end):
        return read
    entry = journal.entries[read:end]
    entry[_SIZE], entry[_COST], entry[_SHIFTS] = end - read, cost, shifts
    for shift in range(shifts):
        entry[_HEADER + 2 * shift] = balance.trail[shift, TASK]
        entry[_HEADER + 2 * shift + 1] = balance.trail[shift, TARGET]
    if not shifts:
        _exchange(entry, arrangement, with_ranks, True)
    replace_if(journal.ends, WRITTEN, read, end)
    return int(end)


@inline
def read_move(
    journal: Journal, read: int, balance: Balance, arrangement: Arrangement, with_ranks: bool
) -> tuple[int, float]:
    """Make the next move of the journal as if it had been proposed. Returns where it ends, and its cost."""
    entry = journal.entries[read:]
    balance.tally[0].shifts = 0
    for shift in range(int(entry[_SHIFTS])):
        record_shift(balance, int(entry[_HEADER + 2 * shift]), int(entry[_HEADER + 2 * shift + 1]), len(balance.trail))
    if not entry[_SHIFTS]:
        _exchange(entry, arrangement, with_ranks, False)
    return read + int(entry[_SIZE]), entry[_COST]


@inline
def _exchange(entry: Floats, arrangement: Arrangement, with_ranks: bool, is_writing: bool) -> None:
    at = _HEADER
    for part in range(2 + (len(arrangement.rank) if with_ranks else 0)):
        row = arrangement.sequence if part == 0 else arrangement.lane_ends if part == 1 else arrangement.rank[part - 2]
        for index in range(len(row)):
            if is_writing:
                entry[at + index] = row[index]
            else:
                row[index] = int(entry[at + index])
        at += len(row)
