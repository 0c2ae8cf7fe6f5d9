"""`level` and `spacing`: the search's tests of an order, and the verifier's, against the rules as written."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import permutations

import numpy as np
import pytest
from first_come import by_the_rules
from schedule.by_hand import timed_line

import steadyline
from steadyline import Spacing
from steadyline.search.budget import Budget
from steadyline.search.launching import order_milp, orders
from steadyline.search.launching.first_order import LEVEL, first_order
from steadyline.verifier.launches import check_level_and_spacing, worst_lump


def ruled_line(seed, most_pieces=7):
    rng = random.Random(seed)
    pieces = rng.choices("ABCD"[: rng.randint(2, 4)], k=rng.choice((1, 3, most_pieces - 1, most_pieces)))
    models = {model: pieces.count(model) for model in sorted(set(pieces))}

    def rule():
        some, window = rng.sample(list(models), rng.randint(1, max(len(models) - 1, 1))), rng.randint(1, 11)
        share = sum(models[model] for model in some) / len(pieces)
        return Spacing(models=tuple(some), at_most=int(share * window + rng.uniform(0.9, 1.1)), window=window)

    level = rng.choice([None, None, "0.75", "1", "1.25", "1.5", "2"])
    spacing = tuple(rule() for _ in range(rng.randint(0, 3)))
    return replace(timed_line({m: [1] for m in models}), models=models, level=level and Decimal(level), spacing=spacing)


def counts(line):
    return np.array(list(line.part_set.values()))


def test_the_walk_meets_exactly_the_allowed_orders():
    shares = set()
    for seed in range(300):
        line = ruled_line(seed, most_pieces=6)
        rules = orders.rules_for(line, counts(line), line.spacing, is_levelled=True)
        cursor, met = orders.cursor_for(rules, rotations_differ=True), []
        while (outcome := orders.next_order(rules, cursor, 7)) != orders.EXHAUSTED:
            met += [tuple(list(line.models)[model] for model in cursor.order)] * (outcome == orders.FOUND)
        allowed = by_the_rules.allowed_orders(line, 1)
        assert met == allowed, seed
        everything = set(permutations(model for model, count in line.part_set.items() for _ in range(count)))
        assert sorted(order for order in everything if not list(check_level_and_spacing(line, order))) == allowed
        shares.add((bool(allowed), len(allowed) == len(everything)))
    assert shares == {(False, False), (True, False), (True, True)}


def finished(search):
    try:
        while True:
            next(search)
    except StopIteration as end:
        return end.value


def test_an_order_is_found_where_there_is_one_and_otherwise_the_named_rules_allow_none():
    sizes = set()
    for seed in range(600):
        line = ruled_line(seed)
        # Rules that can each be kept alone conflict in the subtler ways.
        if seed % 3:
            rng, pieces = random.Random(f"level {seed}"), line.part_set.items()
            tight = (
                Spacing(models=(m,), at_most=1, window=sum(line.part_set.values()) // count) for m, count in pieces
            )
            line = replace(line, spacing=tuple(tight), level=rng.choice([None, Decimal(1)]))
        found = finished(first_order(line, counts(line), None, Budget(seed=seed)))
        if isinstance(found, tuple):
            spacing = tuple(rule for rule in found if rule != LEVEL)
            named = replace(line, spacing=spacing, level=line.level if LEVEL in found else None)
            assert not by_the_rules.allowed_orders(named, 1), seed
            sizes.add(len(found))
        else:
            assert by_the_rules.is_allowed(line, [list(line.models)[model] for model in found]), seed
    assert sizes >= {1, 2}


def test_the_milp_refutes_exactly_the_rules_that_allow_no_order():
    refuted = 0
    for seed in range(150):
        line = ruled_line(seed)
        rules = orders.with_models_merged(orders.rules_for(line, counts(line), line.spacing, is_levelled=True))
        refuted += (verdict := finished(order_milp.refutes(rules, lambda: 1e9)))
        assert verdict == (not by_the_rules.allowed_orders(line, 1)), seed
    assert 5 < refuted < 140


def test_three_rules_that_conflict_only_together_on_twenty_models():
    names = [f"M{n}" for n in range(20)]
    groups = (names[:8], 2, 5), (names[5:15], 2, 4), (["M0", "M1", "M8", "M9", "M15", "M16"], 1, 3)
    spacing = tuple(Spacing(models=tuple(some), at_most=most, window=window) for some, most, window in groups)
    solution = steadyline.solve(
        timed_line({name: [1] for name in names}, spacing=spacing), time_limit=None, work_limit=20
    )
    assert (solution.status, solution.message.count("together with")) == ("infeasible", 2)


def test_the_even_order_keeps_a_level_of_2():
    rng = random.Random(0)
    for _ in range(200):
        count = np.array([rng.choice((1, 1, 2, 3, 7, 33)) for _ in range(rng.randint(1, 12))])
        order = orders.even_order(count).tolist()
        assert np.bincount(order).tolist() == count.tolist()
        assert worst_lump(order).excess < 2


def test_the_worst_lump_is_a_real_stretch():
    for seed in range(100):
        order = random.Random(seed).choices("AABC", k=9)
        lump = worst_lump(order)
        assert lump.excess == by_the_rules.largest_lead(order)
        assert lump.made in {(order * 2)[start : start + lump.length].count(lump.model) for start in range(9)}
    assert str(worst_lump("AAAAAABBB")) == "6 of 6 pieces in a row are A, whose share of them is 4"


def test_tight_rules_on_a_long_order_are_met():
    """The rules are read off a hidden order, so they can be met, and leave no slack."""
    hidden = "A" * 13 + "B" * 11 + "C" * 7 + "D" * 5 + "E" * 3 + "F"
    hidden = [model for n in range(8) for model in sorted(hidden)[n::8]]
    groups = [(("A", "C"), 4), (("B", "D"), 3), (("C", "D", "E"), 5), (("A", "E", "F"), 2)]
    spacing = tuple(
        Spacing(
            models=some,
            window=window,
            at_most=max(sum(m in some for m in (hidden * 2)[n : n + window]) for n in range(40)),
        )
        for some, window in groups
    )
    line = timed_line({model: [3, ord(model) % 7] for model in "ABCDEF"}, spacing=spacing, parallel=2)
    line = replace(line, models={model: hidden.count(model) for model in "ABCDEF"})
    assert by_the_rules.is_allowed(line, steadyline.solve(line, time_limit=None, work_limit=0.3).launch_order)


TWO = {"A": [1, 2], "B": [2, 1], "C": [1, 1]}


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"spacing": (Spacing(models=("A",), at_most=1, window=3),)}, "keeps the spacing of at most 1 of 'A' in 3."),
        ({"level": Decimal("0.5")}, "keeps a level of 0.5."),
        (
            {"spacing": (Spacing(models=("A",), at_most=1, window=2), Spacing(models=("B",), at_most=1, window=3))},
            "of 'A' in 2 together with the spacing of at most 1 of 'B' in 3.",
        ),
        ({"level": Decimal("1.5"), "sequence": tuple("AAABBC")}, "The fixed sequence does not keep a level of 1.5."),
    ],
)
@pytest.mark.parametrize("cv", [None, 0.2])
def test_rules_that_no_order_keeps_are_named(keys, named, cv):
    solution = steadyline.solve(replace(timed_line(TWO), models={"A": 3, "B": 2, "C": 1}, **keys), cv=cv)
    assert (solution.status, solution.cycle_time, solution.lower_bound) == ("infeasible", None, None)
    assert solution.message.endswith(named)


@pytest.mark.parametrize("formulation", ["ordered", "published", "free", "sequential"])
def test_other_formulations_cannot_keep_them(formulation):
    with pytest.raises(steadyline.Unsupported, match="a level"):
        steadyline.solve(timed_line(TWO), formulation=formulation, level=2)
    with pytest.raises(steadyline.Unsupported, match="spacing"):
        steadyline.solve(
            timed_line(TWO, spacing=(Spacing(models=("A",), at_most=1, window=2),)), formulation=formulation
        )
