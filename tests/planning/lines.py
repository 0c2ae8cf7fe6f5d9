"""Small lines whose answers can be checked by eye."""

from schedule.by_hand import station, task

from steadyline import Line


def chain(times, current=None, stations=0, models=None, **keys):
    """Tasks a, b, c and so on, each after the one before. `current` has a digit for each task's station today."""
    names = "abcdefghijklmnop"
    tasks = tuple(
        task(
            names[n], time, after=(names[n - 1],) if n else (), current=current[n].strip() or None if current else None
        )
        for n, time in enumerate(times)
    )
    numbered = tuple(station(n + 1) for n in range(stations))
    return Line(name="chain", models=models or {"A": 1}, stations=numbered, tasks=tasks, **keys)
