"""The best order so far and the bounds, which all searches share."""

from collections.abc import Callable

from steadyline.native.kernel import Ints
from steadyline.search.sequencing.bounds import least_breaches, least_time
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.timing import effort_of_timing, time_order, timer_for


class DayRecord:
    """It starts with the list as given. A value is the breaches, and then the overload or the makespan in ticks."""

    def __init__(self, day: Day) -> None:
        self.day, self.timer, self.effort_per_offer = day, timer_for(day), effort_of_timing(day)
        self.order = day.given
        self.value = self.as_given = time_order(self.timer, day.given)
        self.bound = least_breaches(day), least_time(day)
        self.listeners: list[Callable[[], None]] = []
        self._check(self.value)

    @property
    def is_proven(self) -> bool:
        return self.value == self.bound

    def offer(self, order: Ints) -> None:
        """Time the order exactly, and keep it if it is better."""
        self._check(value := time_order(self.timer, order))
        if value < self.value:
            self.order, self.value = order.copy(), value
            self.announce()

    def close(self) -> None:
        """Take note that every order has been tried."""
        self.bound = self.value
        self.announce()

    def announce(self) -> None:
        for listener in self.listeners:
            listener()

    def _check(self, value: tuple[int, int]) -> None:
        if value[0] < self.bound[0] or value[1] < self.bound[1]:
            raise AssertionError(f"an order with {value} refutes the lower bounds of {self.bound}")
