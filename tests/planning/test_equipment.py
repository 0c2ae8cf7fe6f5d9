from dataclasses import replace

import pytest
from planning.lines import chain
from schedule.by_hand import timed_line

from steadyline import InputError, Status, equipment
from steadyline.line.request import Request
from steadyline.planning import study


def test_throughput_over_stations_and_k():
    result = equipment(chain([2] * 6), stations=[2, 3], k=[1, 2])
    assert [(row.stations, row.k, row.places, row.cycle_time, row.proven) for row in result.setups] == [
        (2, 1, 2, 6, True),
        (3, 1, 3, 4, True),
        (2, 2, 4, 3, True),
        (3, 2, 6, 2, True),
    ]
    assert result.setups[1].throughput == 0.25


def test_a_parallel_place_pays_once_the_line_is_rebalanced():
    best = equipment(chain([2] * 6, stations=2), [2], [1]).additions[0]
    assert (best.kind, best.same_plan, best.cycle_time, best.gain, best.proven) == ("parallel", 6, 4, 0.5, True)


def test_the_buffer_goes_where_pieces_block_each_other():
    result = equipment(timed_line({"A": [1, 5, 5], "B": [1, 1, 1]}), k=[1])
    assert result.base.cycle_time == 10
    buffers = [(row.station, row.cycle_time) for row in result.additions if row.kind == "buffer"]
    assert buffers == [("2", 6), ("1", 10)]


def test_what_a_formulation_cannot_express_has_no_answer():
    result = equipment(timed_line({"A": [1, 5]}), k=[1], formulation="dedicated")
    assert {(row.kind, row.cycle_time) for row in result.additions} == {("buffer", 5), ("parallel", None)}


def test_too_few_moves_for_fewer_stations_are_a_row():
    line = replace(chain([1, 1], current="12", stations=2), max_moves=0)
    assert [row.status for row in equipment(line, [2, 1], [1]).setups] == [Status.INFEASIBLE, Status.OPTIMAL]


@pytest.mark.parametrize("limit", ["time_limit", "work_limit"])
def test_one_limit_bounds_all_the_solves(monkeypatch, limit):
    """On a clock of the test's own, every solve uses all that it is given."""
    used, solve = [], study.solve

    def use_it_all(line, request, trial):
        used.append(getattr(request, limit))
        return solve(line, Request(), trial)

    monkeypatch.setattr(study, "monotonic", lambda: sum(used))
    monkeypatch.setattr(study, "solve", use_it_all)
    equipment(chain([2] * 4, stations=2), **{"time_limit": None, limit: 30})
    assert len(used) == 9 + 2 * 3
    assert sum(used) == pytest.approx(30 - (0.2 if limit == "time_limit" else 0))  # the last step has the rest


@pytest.mark.parametrize(("stations", "k"), [(None, None), ([], [1]), ([2], [1, 101]), ([2], [2, 0]), ([0], [1])])
def test_bad_ranges_are_refused(stations, k):
    with pytest.raises(InputError):
        equipment(chain([1, 1]), stations, k)
