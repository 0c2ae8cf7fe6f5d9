"""Runs a campaign, or the CP-SAT peer, and hands back its rows."""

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
PEER = ROOT / "benchmarks" / "cpsat"
PEER_ENVIRONMENT = ROOT / ".venv-cpsat"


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
        """OR-Tools' wheels clash with the product's, so the peer has an environment of its own."""
        stored = RESULTS / name / "cpsat.json"
        if not stored.exists():
            python = PEER_ENVIRONMENT / "bin" / "python"
            if not python.exists():
                venv.create(PEER_ENVIRONMENT, with_pip=True)
            install = [python, "-m", "pip", "install", "--quiet", "--requirement", PEER / "requirements.txt"]
            subprocess.run(install, check=True, stderr=subprocess.DEVNULL)

            def solve(line: Path) -> Any:
                return json.loads(
                    subprocess.check_output([python, PEER / "peer.py", f"--time-limit={time_limit}", line])
                )

            with ThreadPoolExecutor(self.cores) as pool:
                stored.write_text(json.dumps(list(pool.map(solve, lines))))
        return pl.read_json(stored).with_columns(formulation=pl.lit("CP-SAT"))
