"""The closest mix, against every part set that fits."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schedule.by_hand import timed_line

from steadyline import InputError, solve
from steadyline.line.mix import closest_mix, describe_mix


def worst_error(demand, counts):
    pairs = zip(demand, counts, strict=True)
    return max(abs(Fraction(count, sum(counts)) - Fraction(want, sum(demand))) for want, count in pairs)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.integers(1, 30) | st.integers(1, 5000), min_size=1, max_size=4), st.integers(4, 10))
def test_no_part_set_is_closer(demand, most):
    mix = list(closest_mix(dict(zip("ABCD", demand, strict=False)), most).values())
    others = (counts for counts in product(range(1, most + 1), repeat=len(demand)) if sum(counts) <= most)
    assert min(mix) >= 1
    assert sum(mix) <= most
    assert worst_error(demand, mix) == min(worst_error(demand, counts) for counts in others)


def test_a_part_set_that_fits_is_kept():
    assert closest_mix({"A": 500, "B": 100}) == {"A": 5, "B": 1}
    assert closest_mix({str(n): 1 for n in range(80)}) == {str(n): 1 for n in range(80)}


def test_the_mix_is_described():
    demand = {"A": 437, "B": 212, "C": 95}
    text = describe_mix(demand, closest_mix(demand, 7))
    assert "744 pieces" in text
    assert "A=4, B=2, C=1" in text
    assert "1.6 percentage points (A: 57.14% for 58.74%)" in text


@pytest.mark.parametrize(("most", "message"), [(2, "would drop a model"), (1001, "from 1 to 1,000"), (0, "from 1")])
def test_an_impossible_size(most, message):
    with pytest.raises(InputError, match=message):
        solve(timed_line({"A": [1], "B": [1], "C": [1]}), max_pieces=most)
