"""Calls into compiled code, and that all of it is compiled before a solve begins."""

import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from conveyor.by_the_rules import small_conveyor
from options.test_drawing import plant
from solvers.random_lines import random_line

import steadyline
from steadyline.formulations.registry import built_in, load
from steadyline.native.compiler import compiled
from steadyline.native.kernel import inline, kernel, scalars, with_state


class Inner(NamedTuple):
    table: np.ndarray
    state: np.ndarray
    scale: float


class Outer(NamedTuple):
    inner: Inner
    corner: tuple
    is_on: bool


@inline
def scaled(inner, row, column):
    return inner.table[row, column] * inner.scale


@kernel
def read_all(outer, offset, bits):
    if offset > 0:
        raise ValueError("the offset is positive")
    outer.inner.state[0].calls += 1
    return scaled(outer.inner, *outer.corner), outer.inner.table.shape[1] + offset, not outer.is_on, bits


@kernel
def draw(random):
    return random.random()


@pytest.mark.parametrize("table", [np.arange(6).reshape(2, 3), np.arange(12, dtype=np.float32).reshape(4, 3)[::-2]])
def test_arguments_and_results_keep_their_values(table):
    state, bits = scalars(calls=0), np.uint64(2**64 - 1)
    outer = Outer(Inner(table, state, -0.5), (1, np.int64(2)), False)
    assert read_all(outer, -(2**62), bits) == (table[1, 2] * -0.5, 3 - 2**62, True, bits)
    assert state["calls"] == 1
    with pytest.raises(ValueError, match="the offset is positive"):
        read_all(outer, 1, bits)


def test_a_kernel_with_state_keeps_it_alive_and_follows_the_form_of_the_rest():
    state = scalars(calls=0)
    read = with_state(read_all, Outer(Inner(np.arange(6).reshape(2, 3), state, 2.0), (1, 2), True))
    assert [read(0, 7), read(-1, 0.5), read(-2, 8)] == [(10, 3, False, 7), (10, 2, False, 0.5), (10, 1, False, 8)]
    assert state["calls"] == 3


def test_a_kernel_draws_from_numpys_generator():
    random = np.random.default_rng(1)
    assert [draw(random), random.random()] == np.random.default_rng(1).random(2).tolist()


def test_an_exercise_reaches_every_kernel():
    """If this fails, add an exercise to formulations/warm_up.py."""
    script = """
import pkgutil, steadyline
from importlib import import_module
from steadyline.formulations import registry
from steadyline.native.kernel import Kernel

registry.load("first_come")
registry.load("conveyor")
registry.load_for_people()
import_module("steadyline.planning.sequencing").load()
import_module("steadyline.planning.rebalancing.loading").load()
for package in (import_module(f"steadyline.{name}") for name in ("search", "schedule", "verifier")):
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        for name, value in vars(import_module(found.name)).items():
            if isinstance(value, Kernel):
                print(name, bool(value._versions))
"""
    reached = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert "walk True" in reached
    assert not [line for line in reached if line.endswith("False")]


def test_no_line_needs_a_compilation_beyond_the_warm_up():
    """An array of another type or layout would be compiled for anew, on the clock."""
    load("conveyor")
    compiled_before = compiled.cache_info().currsize
    unpaced = (name for name, declared in built_in().items() if name != "published" and declared.flow != "conveyor")
    for seed, formulation in product(range(40), unpaced):
        with suppress(steadyline.Unsupported):
            line = random_line(seed, stations=(1, 4), pieces=(1, 5))
            steadyline.solve(line, None, formulation, None, work_limit=0.03)
    for seed in range(20):
        line = replace(random_line(seed, stations=(1, 4), pieces=(1, 5)), sequence=None)
        steadyline.solve(line, time_limit=None, work_limit=0.01, cv=0.1, level=1 if seed % 2 else None)
    for seed in range(12):
        steadyline.solve(small_conveyor(seed), time_limit=None, work_limit=0.01)
    for seed, formulation in product(range(3), ("first_come", "conveyor")):
        steadyline.solve(plant(seed), None, formulation, None, work_limit=0.01, cv=seed % 2 / 10)
    assert compiled.cache_info().currsize == compiled_before
