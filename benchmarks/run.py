"""The solver benchmark: the product and its peers side by side, through the product's own campaigns.

    python benchmarks/run.py [PART ...] [--salbp2 FOLDER] [--flowshop FOLDER] [--cores N]

Each part is a campaign under results/benchmarks/, with its report, and prints its tables as Markdown. A finished
solve is never repeated: delete the part's folder to measure again.
"""

import argparse
from pathlib import Path

import first_come
import parts
from campaigns import Bench

from steadyline.campaign.machine import hardware, versions

PARTS = {
    "peers": parts.peers,
    "unseen": parts.unseen,
    "formulations": parts.formulations,
    "salbp2": parts.salbp2,
    "flowshop": parts.flowshop,
    "threads": parts.threads,
    "demand": parts.demand,
    "first_come": first_come.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--salbp2", type=Path, help="Scholl's .IN2 files, with optima.csv: graph,stations,optimum")
    parser.add_argument("--flowshop", type=Path, help="Taillard's tai20_5_0.fsp and tai20_10_0.fsp")
    parser.add_argument("--cores", type=int, default=2, help="solves at a time; no more than the physical cores")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(hardware()["cpu"], versions(), flush=True)
    bench = Bench(arguments.cores, {"salbp2": arguments.salbp2, "flowshop": arguments.flowshop})
    for name in arguments.parts or PARTS:
        print(f"\n## {name}\n", flush=True)
        if name in bench.folders and bench.folders[name] is None:
            print(f"Skipped: give the public data's folder with --{name}.")
        else:
            PARTS[name](bench)


if __name__ == "__main__":
    main()
