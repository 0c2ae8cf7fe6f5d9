"""The solver benchmark: the product and its peers side by side, through the product's own campaigns.

    python benchmarks/run.py [PART ...] [--salbp2 FOLDER] [--otto FOLDER] [--flowshop FOLDER] [--bulletin FILE]
                             [--alwabp FOLDER]

Each part keeps its runs under results/benchmarks/, and prints its tables as Markdown. A finished
solve is never repeated: delete the part's folder to measure again.
"""

import argparse
from pathlib import Path

import first_come
import flowshop
import page
import parts
import people
import plant
import rebalancing
import salbp
import staffing
from campaigns import Bench

from steadyline.campaign.machine import hardware, versions

PARTS = {
    "peers": parts.peers,
    "unseen": parts.unseen,
    "open_problem": parts.open_problem,
    "many_models": parts.many_models,
    "formulations": parts.formulations,
    "salbp2": salbp.salbp2,
    "salbp1": salbp.salbp1,
    "otto": salbp.otto,
    "flowshop": flowshop.run,
    "threads": parts.threads,
    "demand": parts.demand,
    "first_come": first_come.run,
    "options": plant.options,
    "conveyor": plant.conveyor,
    "garment": staffing.garment,
    "staffing": staffing.large,
    "moves": rebalancing.moves,
    "large_rebalancing": rebalancing.large,
    "given": rebalancing.given,
    "alwabp": people.alwabp,
    "large_people": people.large,
    "page": page.run,
}
# The option that names a part's public data.
FOLDER_OF = {"salbp2": "salbp2", "salbp1": "salbp2", "otto": "otto", "flowshop": "flowshop", "garment": "bulletin"}
FOLDER_OF["alwabp"] = "alwabp"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument(
        "--salbp2",
        type=Path,
        help="Scholl's .IN2 files, with optima.csv (graph,stations,optimum), open_bounds.csv (graph,stations,lower,"
        "upper) and salbp1.csv (graph,cycle_time,lower,upper)",
    )
    parser.add_argument("--otto", type=Path, help="Otto's .alb files, with best.csv: instance,tasks,lower,upper,times")
    parser.add_argument(
        "--flowshop", type=Path, help="Taillard's files, with best.csv: instance,jobs,machines,makespan"
    )
    parser.add_argument(
        "--alwabp", type=Path, help="its files, with best.csv: instance,tasks,people,lower_bound,cycle_time"
    )
    parser.add_argument("--bulletin", type=Path, help="a garment operation bulletin: a task table with machines")
    parser.add_argument("--cores", type=int, default=2, help="solves at a time; no more than the physical cores")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(hardware()["cpu"], versions(), flush=True)
    bench = Bench(arguments.cores, {option: getattr(arguments, option) for option in FOLDER_OF.values()})
    for name in arguments.parts or PARTS:
        print(f"\n## {name}\n", flush=True)
        if name in FOLDER_OF and bench.folders[FOLDER_OF[name]] is None:
            print(f"Skipped: give the public data with --{FOLDER_OF[name]}.")
        else:
            PARTS[name](bench)


if __name__ == "__main__":
    main()
