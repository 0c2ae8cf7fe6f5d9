"""Runs a campaign, or a peer, and hands back its rows."""

import json
import subprocess
import sys
import venv
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl
import yaml

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "results" / "benchmarks"


@dataclass(frozen=True)
class Bench:
    cores: int
    folders: Mapping[str, Path | None]

    def campaign(self, name: str, **config: Any) -> pl.DataFrame:
        folder = RESULTS / name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        with (folder / "snakemake.log").open("w") as log:
            command = [sys.executable, "-m", "steadyline", "run", "--cores", str(self.cores)]
            subprocess.run(command, cwd=folder, stdout=log, stderr=log, check=True)
        runs = pl.read_parquet(folder / "results" / "runs.parquet")
        failed = runs.filter((pl.col("status") == "error") | pl.col("cycle_time").is_not_null() & ~pl.col("verified"))
        if failed.height:
            sys.exit(f"{failed.height} runs failed: see {folder / 'results' / 'report.html'}")
        return runs

    def cpsat(self, name: str, lines: Sequence[Path], time_limit: float) -> pl.DataFrame:
        return self.peer("cpsat", name, lines, time_limit).with_columns(formulation=pl.lit("CP-SAT"))

    def peer(
        self, peer: str, name: str, lines: Sequence[Path], time_limit: float, script: str = "peer.py"
    ) -> pl.DataFrame:
        """Each peer has an environment of its own: OR-Tools' wheels, for one, clash with the product's."""
        stored = RESULTS / name / f"{peer}.json"
        if not stored.exists():
            source, environment = ROOT / "benchmarks" / peer, ROOT / f".venv-{peer}"
            python = environment / "bin" / "python"
            if not python.exists():
                venv.create(environment, with_pip=True)
            install = [python, "-m", "pip", "install", "--quiet", "--requirement", source / "requirements.txt"]
            subprocess.run(install, check=True, stderr=subprocess.DEVNULL)

            def solve(line: Path) -> Any:
                return json.loads(
                    subprocess.check_output([python, source / script, f"--time-limit={time_limit}", line])
                )

            with ThreadPoolExecutor(self.cores) as pool:
                stored.write_text(json.dumps(list(pool.map(solve, lines))))
        return pl.read_json(stored)
