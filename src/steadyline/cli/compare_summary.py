"""What `steadyline compare` prints: the best plan, today's line beside it, and the trade-off."""

from steadyline.cli.layout import estimate, labelled, number, table
from steadyline.cli.summary import summary
from steadyline.line import Line, Solution, Status
from steadyline.line.verdicts import differs_first_come, gain_over, overlap
from steadyline.planning.today import Comparison, Today

# A row of the table: its name, its stations and its figures.
_Side = tuple[str, int, Today | Solution]


def comparison_summary(line: Line, result: Comparison) -> str:
    blocks = [summary(line, result.best)], _side_by_side(result), _trade_off(result)
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _trade_off(result: Comparison) -> list[str]:
    points, pieces = result.trade_off, sum(result.mix.values())
    if len(points) < 2:
        return []
    is_paced = points[0].overload is not None
    has_shift = bool(points[0].pieces_per_shift) and not is_paced
    figures = ["Overload per piece"] if is_paced else ["Cycle time", "Per piece"]
    rows = [["Moves", "Places", *figures, *["Per shift"] * has_shift, ""]]
    for point in points:
        own = [estimate(point.cycle_time, point.cycle_time_interval), number(point.cycle_time / pieces)]
        own = [estimate(point.overload, point.overload_interval)] if is_paced else own
        own += [_whole(point.pieces_per_shift)] * has_shift
        rows.append([str(point.moves), str(point.places), *own, "the plan above" * (point.plan == result.best.plan)])
    how = f"For another of these plans, give its {'--places and ' * bool(result.best.scope.places)}--max-moves."
    return ["What moves and places buy:", *table(rows, ">" * (len(rows[0]) - 1) + "<"), how]


def _whole(pieces: float | None) -> str:
    return f"{int(pieces or 0):,}"


def _side_by_side(result: Comparison) -> list[str]:
    today, best, pieces = result.today, result.best, sum(result.mix.values())
    if today is None:
        return (
            []
            if best.status == Status.INFEASIBLE
            else ["Today's line has no figure: its new tasks or its people fit no station, or the limit came first."]
        )
    sides: list[_Side] = [("Today", today.stations, today)]
    if best.cycle_time:
        sides.append(("Best", len(best.schedule[0].enter), best))
    lines = _by_cycle_time(sides, today, best, pieces) if today.overload is None else _by_overload(sides, today, best)
    if today.sequence:
        how = "as given" if today.is_in_given_order else "the best for it" if today.proven else "the best found for it"
        lines += labelled([(f"Today's sequence ({how}):", today.sequence)])
    return lines + [f"Today's line breaks a rule of {fault}" for fault in today.faults[:10]]


def _by_overload(sides: list[_Side], today: Today, best: Solution) -> list[str]:
    rows = [[name, str(stations), estimate(side.overload, side.overload_interval)] for name, stations, side in sides]
    lines = table([["", "Stations", "Overload per piece"], *rows], "<>>")
    if best.overload is None:
        return lines
    if overlap(today.overload or 0.0, today.overload_interval, best.overload, best.overload_interval):
        return [
            *lines,
            f"Today's line {'cannot be told from' if today.overload_interval else 'is as good as'} the best one.",
        ]
    return [*lines, f"The overload changes by {best.overload - (today.overload or 0):+.4g} a piece."]


def _by_cycle_time(sides: list[_Side], today: Today, best: Solution, pieces: int) -> list[str]:
    differs = any(differs_first_come(side.cycle_time, side.first_come_cycle_time) for _, _, side in sides)
    rows = [
        [
            "",
            "Stations",
            "Cycle time",
            "Per piece",
            *["First come"] * differs,
            *["Per shift"] * bool(today.pieces_per_shift),
        ]
    ]
    for name, stations, side in sides:
        figures = estimate(side.cycle_time, side.cycle_time_interval), number((side.cycle_time or 0) / pieces)
        first_come = estimate(side.first_come_cycle_time, side.first_come_interval)
        rows.append(
            [
                name,
                str(stations),
                *figures,
                *[first_come] * differs,
                *[_whole(side.pieces_per_shift)] * bool(today.pieces_per_shift),
            ]
        )
    notes = []
    if best.cycle_time:
        change = gain_over(today.cycle_time, today.cycle_time_interval, best.cycle_time, best.cycle_time_interval)
        alike = "cannot be told from" if today.cycle_time_interval or best.cycle_time_interval else "is as fast as"
        notes.append(f"Throughput changes by {change:+.1%}." if change else f"Today's line {alike} the best one.")
    if differs and today.first_come_cycle_time and best.first_come_cycle_time:
        change = gain_over(
            today.first_come_cycle_time, today.first_come_interval, best.first_come_cycle_time, best.first_come_interval
        )
        notes.append(
            f"If nobody steers the pieces, it changes by {change:+.1%}. --formulation first_come plans for that."
        )
    return [*table(rows, "<" + ">" * (len(rows[0]) - 1)), *notes]
