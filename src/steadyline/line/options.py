"""Options: which pieces have them, and so on which pieces a task is done."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import prod

from steadyline.line import limits
from steadyline.line.amounts import decimals
from steadyline.line.checks import check_amount, check_count, check_name, check_whole
from steadyline.line.errors import LineError, Remedy, quoted, unknown
from steadyline.line.line import ZERO, Line, Order, Task

NOT = "not "
ONE = Decimal(1)
# A mean time has so many more decimals than the tasks' own.
_DECIMALS_OF_A_MEAN = 3
# By model: the share of its pieces.
Shares = dict[str, Fraction]


def conditions_of(task: Task) -> dict[str, bool]:
    """For each option that it names, whether a piece must have it."""
    return {word.removeprefix(NOT): not word.startswith(NOT) for word in task.when}


def with_options(task: Task) -> str:
    """Its id, as in "joystick [cab, loader]"."""
    return f"{task.id} [{', '.join(task.when)}]" if task.when else task.id


def is_done_on(task: Task, options: Iterable[str]) -> bool:
    """On a piece with these options."""
    return all((option in options) == is_wanted for option, is_wanted in conditions_of(task).items())


def shares_done(line: Line) -> dict[str, Shares]:
    """For each task with a `when`, by its id: the share of each model's pieces on which it is done."""
    optional = {task.when: task for task in line.tasks if task.when}
    if optional and line.orders:
        by_when = _shares_in_orders(line, optional.values())
    else:
        by_when = {when: _shares_by_rates(line, task) for when, task in optional.items()}
    return {task.id: by_when[task.when] for task in line.tasks if task.when}


def _shares_by_rates(line: Line, task: Task) -> Shares:
    def chance(option: str, model: str, is_wanted: bool) -> Fraction:
        rate = Fraction(line.options.get(option, {}).get(model, ZERO))
        return rate if is_wanted else 1 - rate

    conditions = conditions_of(task).items()
    return {model: Fraction(prod(chance(o, model, wanted) for o, wanted in conditions)) for model in line.models}


def _shares_in_orders(line: Line, tasks: Iterable[Task]) -> dict[tuple[str, ...], Shares]:
    # A set of pieces is a whole number with a bit for each.
    of_model, having, first = dict.fromkeys(line.models, 0), dict.fromkeys(line.options, 0), 0
    for order in line.orders:
        pieces, first = (2**order.quantity - 1) << first, first + order.quantity
        of_model[order.model] |= pieces
        for option in order.options:
            having[option] |= pieces
    shares = {}
    for task in tasks:
        done = -1
        for option, is_wanted in conditions_of(task).items():
            done &= having[option] if is_wanted else ~having[option]
        shares[task.when] = {m: Fraction((done & own).bit_count(), own.bit_count()) for m, own in of_model.items()}
    return shares


def options_vary(line: Line) -> bool:
    """Whether two pieces of one model can differ in their tasks."""
    shares = shares_done(line)
    return any(0 < shares[task.id][m] < 1 for task in line.tasks if task.when for m, time in task.time.items() if time)


def named_options(line: Line) -> list[str]:
    """Those on which some task depends."""
    return list(dict.fromkeys(option for task in line.tasks for option in conditions_of(task)))


def at_mean_options(line: Line, for_loads: bool = False) -> Line:
    """The line without options, on which a task takes each model its mean time, rounded down so that bounds hold.

    A part set only comes close to the shares of an order list. `for_loads` makes up for that in the times, so that
    they sum to the true loads.
    """
    if not (line.orders or any(task.when for task in line.tasks)):
        return line
    shares, weight = shares_done(line), weights_of_orders(line) if for_loads and line.orders else {}
    given = line.station_times or {}
    times = {*(time for task in line.tasks for time in task.time.values()), *(t for ts in given.values() for t in ts)}
    places = min(max(map(decimals, times), default=0) + _DECIMALS_OF_A_MEAN, limits.MAX_DECIMALS)

    def mean(time: Decimal, model: str, share: Fraction = Fraction(1)) -> Decimal:
        # In whole numbers, since the page waits for this after every edit, and fractions take ten times as long.
        (above, below), factor = time.as_integer_ratio(), weight.get(model, 1)
        above, below = above * share.numerator * factor.numerator, below * share.denominator * factor.denominator
        return Decimal(above * 10**places // below).scaleb(-places)

    def averaged(task: Task) -> Task:
        share = shares.get(task.id) or dict.fromkeys(task.time, Fraction(1))
        return replace(
            task, when=(), time={model: mean(time, model, share[model]) for model, time in task.time.items()}
        )

    return replace(
        line,
        tasks=tuple(averaged(task) if task.when or weight else task for task in line.tasks),
        station_times={model: tuple(mean(time, model) for time in row) for model, row in given.items()} or None,
        options={},
        orders=(),
        spacing=line.launch_spacing,
    )


def weights_of_orders(line: Line) -> dict[str, Fraction]:
    """Each model's share of the orders, over its share of the part set."""
    ordered: Counter[str] = Counter()
    for order in line.orders:
        ordered[order.model] += order.quantity
    pieces = sum(line.part_set.values())
    return {m: Fraction(ordered[m] * pieces, ordered.total() * count) for m, count in line.part_set.items()}


def ordered_kinds(line: Line) -> Counter[tuple[str, tuple[bool, ...]]]:
    """How many pieces are ordered of each model with and without each of the `named_options`."""
    named, kinds = named_options(line), Counter[tuple[str, tuple[bool, ...]]]()
    for order in line.orders:
        kinds[order.model, tuple(map(set(order.options).__contains__, named))] += order.quantity
    return kinds


def with_orders(line: Line, orders: Sequence[Order], declared: Iterable[str] = ()) -> Line:
    """With the demand and the take rates that sum the orders up. The line's models must be those that are ordered."""
    demand: Counter[str] = Counter()
    taken: dict[str, Counter[str]] = {option: Counter() for option in (*line.options, *declared)}
    for order in orders:
        demand[order.model] += order.quantity
        for option in order.options:
            taken.setdefault(option, Counter())[order.model] += order.quantity
    rates = {
        option: {m: round(Decimal(count[m]) / demand[m], limits.MAX_DECIMALS) for m in line.models if count[m]}
        for option, count in taken.items()
    }
    return replace(line, orders=tuple(orders), models={m: demand[m] for m in line.models}, options=rates)


def check_options(line: Line) -> None:
    check_count(len(line.options), limits.MAX_OPTIONS, "options", "options")
    for option, rates in line.options.items():
        _check_option_name(option, "options", option)
        if not isinstance(rates, Mapping):
            raise LineError(f"option {quoted(option)} needs a take rate for each model that has it", "options", option)
        for model, rate in rates.items():
            what, keys = f"the take rate of option {quoted(option)}", ("options", option, model)
            if model not in line.models:
                raise LineError(f"option {quoted(option)}: {unknown('model', model, line.models)}", *keys)
            check_amount(rate, what, *keys)
            if rate > 1:
                raise LineError(f"{what} is a share of the pieces, 0.4 for 40%, and at most 1: not {rate}", *keys)
    declared = dict.fromkeys([*line.options, *(option for rule in line.spacing for option in rule.options)])
    for n, task in enumerate(line.tasks):
        if task.when:
            _check_when(task, declared, "tasks", n, "when")
    _check_orders(line)


def check_rates_are_known(line: Line) -> None:
    """A spacing rule declares an option, and gives it no take rate."""
    for n, task in enumerate(line.tasks):
        for option in conditions_of(task).keys() - line.options.keys():
            cause = f"task {quoted(task.id)} needs the take rate of {quoted(option)}: state it under 'options'"
            error = LineError(cause, "tasks", n, "when", kind="missing")
            error.remedies += (Remedy("give an order list with {}", "orders"),)
            raise error


def _check_option_name(option: str, *keys: str | int) -> None:
    check_name(option, "an option's name", *keys)
    if option.startswith(NOT):
        cause = f"an option's name cannot start with 'not ', which says that a piece lacks it: {quoted(option)}"
        raise LineError(cause, *keys)


def _check_when(task: Task, declared: Mapping[str, None], *keys: str | int) -> None:
    who = f"task {quoted(task.id)}"
    check_count(len(task.when), limits.MAX_CONDITIONS, f"options of {who}", *keys)
    for place, word in enumerate(task.when):
        check_name(word, f"an option of {who}", *keys, place)
        if (option := word.removeprefix(NOT)) not in declared:
            undeclared = f"the line declares no option {quoted(option)}: state its take rate, or give an order list"
            raise LineError(f"{who}: {unknown('option', option, declared) if declared else undeclared}", *keys, place)
        if NOT + word in task.when:
            raise LineError(f"{who} is for pieces that both have and lack {quoted(word)}", *keys, place)


def _check_orders(line: Line) -> None:
    seen = set()
    for n, order in enumerate(line.orders):
        check_name(order.id, "an order's id", "orders", n, "id")
        who = f"order {quoted(order.id)}"
        if order.id in seen:
            raise LineError(f"{who} is stated twice", "orders", n, "id")
        seen.add(order.id)
        if order.model not in line.models:
            raise LineError(f"{who}: {unknown('model', order.model, line.models)}", "orders", n, "model")
        check_whole(order.quantity, 1, limits.MAX_ORDERED, f"the quantity of {who}", "orders", n, "quantity")
        for place, option in enumerate(order.options):
            if option not in line.options:
                raise LineError(f"{who}: {unknown('option', option, line.options)}", "orders", n, "options", place)
    check_count(sum(order.quantity for order in line.orders), limits.MAX_ORDERED, "ordered pieces", "orders")
    for model in line.models.keys() - {order.model for order in line.orders} if line.orders else ():
        raise LineError(f"no order is for model {quoted(model)}: take it out of the line", "orders")
