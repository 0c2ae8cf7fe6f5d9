"""Which question the options of `solve` ask."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import steadyline
from steadyline.line import InputError, Line, Solution, limits
from steadyline.line.checks import check_whole


@dataclass(frozen=True)
class Question:
    """Options that contradict each other are refused before the file is read."""

    stations: int | None
    k: int | None
    has_takt: bool
    places: int | None
    max_parallel: int | None
    buffers: int | None

    def __post_init__(self) -> None:
        ranges = {
            "--places": (1, limits.MAX_PLACES),
            "--max-parallel": (1, limits.MAX_K),
            "--buffers": (0, limits.MAX_PLACES),
        }
        for (option, (least, most)), value in zip(
            ranges.items(), (self.places, self.max_parallel, self.buffers), strict=True
        ):
            if value is not None:
                check_whole(value, least, most, option)
        wants_fewest = self.has_takt or (self.max_parallel is not None and self.places is None)
        if self.has_takt and self.places is not None:
            raise InputError("--takt finds the fewest places and --places gives them, so leave out one of the two")
        if wants_fewest and self.buffers is not None:
            option = "--takt" if self.has_takt else "--max-parallel without --places"
            raise InputError(
                f"--buffers asks for the least cycle time and {option} for the fewest places: ask one at a time"
            )
        if self.k is not None and (self.places is not None or self.max_parallel is not None):
            raise InputError("--places and --max-parallel choose each station's places, so leave out -k")
        if self.has_takt and self.stations is not None and self.max_parallel is None:
            raise InputError(
                "--takt finds the number of stations, so leave out one of --takt and --stations, "
                "or let --max-parallel choose the places of those stations"
            )

    def for_line(self, line: Line) -> Callable[[dict[str, Any]], Solution]:
        """What answers it, given the arguments of `solve`."""
        places, buffers = self.places, self.buffers
        staffing: dict[str, Any] = {"stations": self.stations}
        staffing |= {} if self.max_parallel is None else {"max_parallel": self.max_parallel}
        if places is not None:
            return lambda more: (
                steadyline.best_staffing(line, places, buffers=buffers or 0, **staffing, **more).solution
            )
        if buffers is not None:
            return lambda more: steadyline.best_buffers(line, buffers, k=self.k, **more).solution
        if self.max_parallel is not None:
            if line.takt is None:
                raise InputError("--max-parallel needs a question: give --takt or --places")
            return lambda more: steadyline.fewest_places(line, **staffing, **more).solution
        if line.stations and not self.has_takt:
            return lambda more: steadyline.solve(line, k=self.k, **more)
        if line.takt is None:
            raise InputError(
                "the file states no stations: give their number with --stations, a takt with --takt, "
                "or the number of people with --places"
            )
        return lambda more: steadyline.fewest_stations(line, k=self.k, **more).solution
