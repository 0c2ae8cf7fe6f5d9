"""`steadyline sequence`."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.asking import request_of
from steadyline.cli.layout import labelled, number, table
from steadyline.cli.options import AsJson, File, Given, output_option, taking
from steadyline.cli.outputs import check_output, write_each
from steadyline.cli.progress import watched
from steadyline.cli.reading import read_line, reads_a_line
from steadyline.cli.terminal import show, tell
from steadyline.formats.files import naming
from steadyline.line import InputError, Line, Solution, Status
from steadyline.line.errors import counted
from steadyline.line.flows import objective_in_words
from steadyline.line.request import Question, Request
from steadyline.line.verdicts import conveyor_in_words, overload_causes, places_in_words, randomness

if TYPE_CHECKING:
    from steadyline.planning.day_run import DayRun

_LISTS, _PICTURES = (".xlsx", ".csv"), (".svg", ".png", ".pdf", ".html")
_MOST_SHOWN = 400


@reads_a_line
@taking("asked", Request, "k", "frozen", "seed", "time_limit", "work_limit", "threads", "cv", "drift")
def sequence(
    file: File,
    *,
    plan_file: Annotated[
        Path | None,
        typer.Option("--plan", metavar="SOLUTION", help="The balance to run.  [default: the tasks' current stations]"),
    ] = None,
    takt: Annotated[
        str | None, typer.Option("--takt", metavar="T", help="A conveyor launches a piece every T.")
    ] = None,
    per_shift: Annotated[
        int | None, typer.Option("--per-shift", metavar="N", help="Or at the takt that makes N pieces in the shift.")
    ] = None,
    asked: Given,
    as_json: AsJson = False,
    outputs: Annotated[
        list[Path] | None,
        output_option(
            "Write the list in its new order (.xlsx, .csv), the solution (.json), or a picture (.svg, .png, .pdf, "
            ".html). May be repeated."
        ),
    ] = None,
    reading: Given,
) -> None:
    """Put a day's orders in order. Ctrl-C returns the best so far."""
    from steadyline.formats.solution import dumps, load

    request = request_of(asked, question=Question.DAY, takt=takt, per_shift=per_shift)
    for path in outputs or ():
        for source in filter(None, (file, plan_file, reading.get("orders"))):
            check_output(path, source, (*_LISTS, ".json", *_PICTURES))
    plan, like = load(plan_file) if plan_file else None, None
    if isinstance(plan, Solution):
        # The plan may have been made for another day's list.
        like = replace(plan, reading={name: own for name, own in plan.reading.items() if not name.startswith("order")})
    line = read_line(file, reading, like)
    try:
        solution = _ask(file, line, replace(request, plan=plan))
    except InputError as error:
        error.file = str({"frozen": reading.get("orders"), "plan": plan_file}.get(error.setting or "") or error.file)
        raise

    from steadyline.planning.day_run import DayRun

    run = cache(lambda: DayRun.of(line, solution))
    try:
        write_each(outputs or (), lambda path: _write(path, solution, run()))
    finally:
        if as_json:
            print(dumps(solution), end="")
        else:
            show(_summary(run(), solution))


def _ask(file: Path, line: Line, request: Request) -> Solution:
    from steadyline.planning import sequencing
    from steadyline.planning.answer import answer

    with naming(file):
        # Bad input is refused before anything is compiled, and Ctrl-C ends a compilation at once.
        sequencing.stated_day(request.applied_to(line), request)
        sequencing.load()
        with watched(request) as followed:
            return answer(line, followed).solution


def _write(path: Path, solution: Solution, run: "DayRun") -> None:
    if path.suffix.lower() in _LISTS:
        from steadyline.formats.orders.writing import write_list

        write_list(run.line, run.launched(), path)
    elif path.suffix.lower() in _PICTURES:
        from steadyline.report.plots.day import write_day

        write_day(run, path)
    else:
        from steadyline.formats.solution import save

        save(solution, path)
    tell(f"Wrote {path}")


def _summary(run: "DayRun", solution: Solution) -> str:
    line, order = run.line, list(solution.order or ())
    sizes = [counted(len(line.orders), "order")] if 0 < len(line.orders) < len(order) else []
    sizes += [counted(len(order), "piece")] + [f"{run.day.frozen:,} frozen"] * bool(run.day.frozen)
    if line.stations:
        moving = f"a conveyor with {conveyor_in_words(line)}" if run.day.takt else "first come, first served"
        sizes += [counted(len(line.stations), "station"), places_in_words(line), moving]
    more = [f"and {len(order) - _MOST_SHOWN:,} more: -o LIST.xlsx writes them all"] * (len(order) > _MOST_SHOWN)
    causes = [(label, words.split(", ")) for label, words in overload_causes(solution).items()]
    blocks = [
        [f"{line.name}: {', '.join(sizes)}"],
        labelled([("Order", order[:_MOST_SHOWN] + more)]),
        _breached_rules(run),
        _figures(run, solution),
        labelled([*causes, ("Status", _status(solution))]),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _breached_rules(run: "DayRun") -> list[str]:
    rows = []
    for rule, counts, breaches in zip(run.line.spacing, run.day.counted, run.timer.breaches, strict=True):
        words = f"{', '.join(rule.options or rule.models)}: at most {rule.at_most} in {rule.window}"
        rows += [[words, str(counts[run.day.given].sum()), str(breaches)]] * bool(breaches)
    return table([["Breached rule", "Pieces", "Breaches"], *rows], "<>>") if rows else []


def _figures(run: "DayRun", solution: Solution) -> list[str]:
    line, time = run.line, "overload" if run.day.takt else "makespan"
    headers = {"breaches": "Breaches"} if line.spacing else {}
    headers |= {time: time.capitalize() + f" ({line.unit})" * bool(line.unit)} if line.stations else {}
    rows = [["", *headers.values()]]
    for name, side in (("As given", solution.as_given), ("In this order", solution)):
        rows.append([name, *(number(getattr(side, key)) for key in headers)])
    if solution.expected:
        # An estimate has no more digits than its sample bears.
        figures = vars(solution.expected) | {time: float(f"{getattr(solution.expected, time):.4g}")}
        varying = randomness(replace(line, orders=(), options={}, random_order=False))
        rows.append([f"Expected with {varying}", *(number(figures[key]) for key in headers)])
    return table(rows, "<" + ">" * len(headers))


def _status(solution: Solution) -> list[str]:
    seconds = f"{solution.seconds:.1f} s" + " (interrupted)" * solution.interrupted
    if solution.status == Status.OPTIMAL:
        return ["proven optimal for this list and this balance", seconds]
    of_time = [(key, solution.statistics.get(f"{key}_bound")) for key in ("overload", "makespan")]
    bounds = [(objective_in_words(solution.objective), solution.bound), *of_time]
    shown = [f"the lower bound on the {what} is {number(bound)}" for what, bound in bounds if bound]
    return ["not proven optimal", *shown, seconds]
