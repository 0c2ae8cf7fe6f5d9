"""The version ranges in pyproject.toml agree with each other and with the pins."""

import re
import tomllib
from importlib import metadata

from campaign.folder import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
STATED = map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["slurm"])
RANGES = {canonicalize_name(requirement.name): requirement.specifier for requirement in STATED}


def test_no_floor_is_below_what_another_dependency_needs():
    floors = {
        name: next(bound.version for bound in bounds if bound.operator == ">=") for name, bounds in RANGES.items()
    }
    # Of those that are capped, the floor is the installed series, so these are the floor's own needs.
    for name in ("snakemake", "snakemake-executor-plugin-slurm"):
        assert any(bound.operator == "<" for bound in RANGES[name])
        assert metadata.version(name).startswith(f"{floors[name]}.")
        for need in map(Requirement, metadata.requires(name)):
            if (other := canonicalize_name(need.name)) in floors and need.marker is None:
                assert floors[other] in need.specifier, f"{name} needs {need}"


def test_the_renderer_carries_what_the_newest_altair_that_is_allowed_writes():
    major, minor = map(int, re.search(r"altair==(\d+)\.(\d+)", (ROOT / "envs" / "pins.txt").read_text()).groups())
    assert f"{major}.{minor + 1}" not in RANGES["altair"]
    floor = next(bound.version for bound in RANGES["vl-convert-python"] if bound.operator == ">=")
    needs = [need for need in map(Requirement, metadata.requires("altair")) if need.name == "vl-convert-python"]
    assert needs and all(floor in need.specifier for need in needs)
