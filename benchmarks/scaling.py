"""How the annealer's time per move and the memory grow with the line: python benchmarks/scaling.py

The work of timing a plan is stations x pieces, so the time per crossing should not grow. The last column is the rate
at which two threads that share one walk advance it, against one thread.
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

from steadyline.formats.generate import generate
from steadyline.formulations import registry
from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.journal import journal_for
from steadyline.search.goal import Goal, Objective
from steadyline.search.problem import problem_from

SIZES = [
    (300, 20, 15),
    (3000, 20, 15),
    (300, 200, 15),
    (300, 20, 150),
    (1000, 30, 30),
    (3000, 200, 150),
]
TEMPERATURE = 0.03
EFFORT = 10**9


def measure(tasks: int, pieces: int, stations: int) -> str:
    registry.load("ordered")
    problem = problem_from(generate("common", tasks, pieces, stations, 1))
    annealer, plan = Annealer(Goal(problem, Objective.ORDERED)), first_plan(problem)
    temperature = TEMPERATURE * annealer.typical_change(plan)

    def walk(threads: int) -> tuple[float, int, int]:
        nonlocal plan
        journal = journal_for(threads)
        walkers = [annealer.walker_at(plan, journal, seed) for seed in range(threads)]
        started = time.perf_counter()
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda one: annealer.advance(one, temperature, temperature, EFFORT, Fraction(0)), walkers))
        seconds = time.perf_counter() - started
        plan = annealer.best_plan(walkers[0])
        return seconds, *(sum(int(one.state[count][0]) for one in walkers) for count in ("measured", "accepted"))

    walk(1)  # to settle at this temperature
    seconds, moves, accepted = walk(1)
    shared_seconds, _, shared_accepted = walk(2)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    per_move = seconds / moves * 1e9
    rate = shared_accepted / shared_seconds / (accepted / seconds)
    figures = f"{per_move / 1000:.2f} | {per_move / pieces / stations:.2f} | {megabytes:.0f} | {rate:.2f}"
    return f"| {tasks} | {pieces} | {stations} | {figures} |"


if __name__ == "__main__":
    print("| Tasks | Pieces | Stations | µs per move | ns per crossing | Peak MB | Two threads |")
    print("|---|---|---|---|---|---|---|")
    for size in SIZES:
        with ProcessPoolExecutor(1) as fresh_process:
            print(fresh_process.submit(measure, *size).result(), flush=True)
