"""One search for who stands where, and its plans as solutions."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import cast

from steadyline.formulations import registry
from steadyline.formulations.job import Job
from steadyline.formulations.launching import part_sets_of, why_no_order
from steadyline.formulations.verified import verified
from steadyline.line import Line, Plan, Solution, StationSize, Status
from steadyline.line.fit import with_crews, with_layout
from steadyline.line.line import new_station_names
from steadyline.line.people import sole_skills
from steadyline.line.plan import layout_of
from steadyline.line.request import Request
from steadyline.line.verdicts import judged, with_bound
from steadyline.planning.people.reasons import reason_for
from steadyline.planning.study import Study
from steadyline.search.arrays import array_of
from steadyline.search.budget import Budget
from steadyline.search.launching.incumbents import NOISE
from steadyline.search.people.pool import Counts, Pool, Timed
from steadyline.search.people.portfolio import CrewSearch, searching
from steadyline.search.people.workforce import Latitude, Roster, workforce_of


class Crewing:
    """Of `line`, where somebody is present. If it `is_recounted`, its stations only lend the new ones their names."""

    def __init__(self, study: Study, line: Line, latitude: Latitude, places: int, is_recounted: bool = False) -> None:
        self.study, self.line, self.latitude, self._is_recounted = study, line, latitude, is_recounted
        self.force = workforce_of(replace(line, stations=()) if is_recounted else line, latitude, study.flow.is_paced)
        lengths = part_sets_of(line) if study.flow.has_launch_order else [1]
        self.pool, self.tick = Pool(self.force, lengths, places, study.seed), self.force.problem.tick
        self._job: Job | None = None

    @contextmanager
    def searched(self, budget: Budget, request: Request | None = None) -> Iterator[CrewSearch]:
        """The request is told of its progress."""
        study, told = self.study, request or Request()
        job = Job(study.formulation, self.force.problem, budget, 1, None, study.options, told.on_progress, told.log)
        self._job, self._began = job, study.seconds
        job.follow(self.pool)
        with searching(self.pool, budget) as search:
            yield search
        study.give_back(budget)

    def solve_milp(self, formulation: str) -> None:
        pkgutil.resolve_name(registry.described(formulation).search)(self._job)

    def as_good_as(self, entry: Timed) -> Fraction:
        """The figure up to which another plan cannot be told from it."""
        return entry.value * Fraction(1 + NOISE) if entry.is_estimate else entry.value

    def planned(self, roster: Roster) -> Line:
        """The line with the roster's stations and people."""
        line, latitude = self.line, self.latitude
        if self._is_recounted:
            names = [station.name for station in line.with_stations(len(roster.sites)).stations]
            sizes = [StationSize(name=name, parallel=k) for name, k in zip(names, roster.places, strict=True)]
        else:
            own, new = layout_of(line), new_station_names(line)
            sizes = [
                replace(own[site], parallel=k) if site < len(own) else StationSize(name=next(new), parallel=k)
                for site, k in zip(roster.sites, roster.places, strict=True)
            ]
        line = with_layout(line, sizes) if latitude.opens_and_closes or latitude.most_parallel else line
        crews = (tuple(self.force.people[person].name for person in crew) for crew in roster.crews)
        return with_crews(line, {station.name: crew for station, crew in zip(line.stations, crews, strict=True)})

    def roster_of(self, solution: Solution) -> Roster:
        """The places of those who are absent are left empty."""
        force, layout = self.force, solution.layout or ()
        people = {person.name: n for n, person in enumerate(force.people)}
        crews = [(solution.people or {})[size.name] for size in layout]
        sites = {station.name: site for site, station in enumerate(force.line.stations)}
        position, models = {size.name: s for s, size in enumerate(layout)}, list(self.line.models)
        order = solution.sequence or [model for model, count in self.line.part_set.items() for _ in range(count)]
        return Roster(
            sites=tuple(sites.get(size.name, force.new_site) for size in layout),
            crews=tuple(tuple(people[name] for name in crew if name in people) for crew in crews),
            station=array_of(position[solution.assignment[bundle[0].id]] for bundle in force.problem.bundles),
            sequence=array_of(map(models.index, order)),
        )

    def figures_of(self, entry: Timed) -> Solution:
        """A solution that claims nothing, with the simulator's figures."""
        study, roster, line = self.study, entry.roster, self.planned(entry.roster)
        models, flow = list(line.models), study.flow
        order = tuple(models[model] for model in roster.sequence)
        plan = Plan(
            flow=flow.name,
            assignment=replace(self.force.problem, line=line).assignment_of(roster.station),
            sequence=order if flow.is_steered else (),
            launch_order=None if flow.is_steered or line.random_order else order,
        )
        bare = replace(self._bare(line), status=Status.FEASIBLE)
        bare = replace(bare, stations=None if line.stations == self.line.stations else bare.layout)
        timing = pkgutil.resolve_name(registry.of_flow(flow.name).timing or "")
        return cast(Solution, timing(bare, line, plan, study.seed))

    def solution_of(self, entry: Timed, most: Counts) -> Solution:
        """Verified, with the bound that holds for the plans within those counts."""
        solution, bound = self.figures_of(entry), min(self.pool.bound_of(most), entry.value) * self.tick
        exact = Fraction(stated) if (stated := judged(solution).exact) else None
        if exact is not None and not entry.is_estimate and exact != entry.value * self.tick:
            raise RuntimeError(f"the search timed a plan at {entry.value * self.tick}, and the simulator at {exact}")
        solution = with_bound(solution, float(bound), exact == bound and not entry.is_estimate)
        return verified(self.line, replace(solution, sole_skills=sole_skills(self.line)))

    def without_plan(self, is_proven: bool, cause: str | None = None) -> Solution:
        """`cause` is the question's own, if no simpler one is found."""
        bare, pool = self._bare(self.line), self.pool
        message, remedies = cause, ()
        if len(pool.conflicts) == len(pool.lengths):
            message = why_no_order(self.line, pool.conflicts, max(pool.lengths))
        elif pool.bound_of(pool.most) >= pool.ceiling:
            message, remedies = reason_for(self.line, self.latitude, pool.most.places, self.study.stop)  # type: ignore[assignment]
        bare = replace(bare, status=Status.INFEASIBLE if is_proven else Status.UNKNOWN, layout=None, part_sets=None)
        bare = replace(bare, message=message, remedies=remedies, seconds_to_best=None)
        return (
            bare if is_proven or self.study.flow.is_paced else replace(bare, lower_bound=float(pool.bound * self.tick))
        )

    def _bare(self, line: Line) -> Solution:
        study, job = self.study, self._job
        has_order = study.flow.has_launch_order and not line.random_order
        return replace(
            study.formulation.solution(line, Status.UNKNOWN),
            part_sets=max(self.pool.lengths) if has_order else None,
            statistics=dict(sorted(job.statistics.items())) if job else {},
            seconds_to_best=job and job.seconds_to_best and self._began + job.seconds_to_best,  # type: ignore[arg-type]
        )
