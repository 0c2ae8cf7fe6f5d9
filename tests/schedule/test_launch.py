from schedule.by_hand import solution_of

from steadyline.line.launch import launch_order


def entering(cycle_time, *times):
    return solution_of(cycle_time, [(str(n), [time], [time]) for n, time in enumerate(times)])


def test_pieces_are_launched_by_their_times_within_the_cycle():
    assert launch_order(entering(10, 3, 8, 15, 2)) == [0, 2, 1, 3]


def test_ties_keep_their_turn_through_rounding():
    assert launch_order(entering("0.3", 0.1, 0.1, 0.4, 0.4)) == [0, 1, 2, 3]
    assert launch_order(entering(0, 0, 0)) == [0, 1]
