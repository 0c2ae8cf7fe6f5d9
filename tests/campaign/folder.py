"""A campaign folder for tests, run by real processes."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import polars as pl
import yaml

ROOT = Path(__file__).parents[2]
TABLE3 = ROOT / "data" / "raw" / "table3.yaml"
FAULTY = ("quick", "crashes", "raises", "hangs", "swells", "waits")
# As a target it leaves out the report, which takes most of a small campaign's time.
TABLES = "collect"


class Folder:
    def __init__(self, base):
        self.path = base / "campaign"
        self.path.mkdir()
        self.site = base / "site"
        self.processes = []
        search_path = os.pathsep.join(filter(None, [str(self.site), os.environ.get("PYTHONPATH")]))
        self.env = {**os.environ, "PYTHONPATH": search_path}
        shutil.copy(TABLE3, self.path)
        self.install("faulty", (Path(__file__).parent / "plugins" / "faulty.py").read_text(), FAULTY)

    def __truediv__(self, name):
        return self.path / name

    def install(self, package, source, functions, version="1.0"):
        """What pip leaves behind for a package with formulations. `functions` may map entry point to function."""
        info = self.site / f"{package}.dist-info"
        info.mkdir(parents=True, exist_ok=True)
        (self.site / f"{package}.py").write_text(source)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n")
        named = functions if isinstance(functions, dict) else {name: name for name in functions}
        points = "".join(f"{name} = {package}:{function}\n" for name, function in named.items())
        (info / "entry_points.txt").write_text(f"[steadyline.formulations]\n{points}")

    def configure(self, file="config.yaml", **keys):
        config = {"instances": ["table3.yaml"], "formulations": ["quick"], **keys}
        (self / file).write_text(yaml.safe_dump(config, allow_unicode=True), encoding="utf-8")

    def start(self, *words, program="steadyline"):
        """In a process group of its own, as a shell would start it."""
        output = self.path.parent / f"output-{len(self.processes)}.txt"
        with output.open("w") as file:
            process = subprocess.Popen(
                [sys.executable, "-m", program, *map(str, words)],
                cwd=self.path,
                env=self.env,
                stdout=file,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        process.output = output
        self.processes.append(process)
        return process

    def finish(self, process, code=0):
        process.wait(timeout=600)
        output = process.output.read_text()
        logs = "".join(log.read_text() for log in self.path.glob("*/jobs/**/*.log"))
        assert process.returncode == code, output + logs
        return output

    def run(self, *words, code=0):
        return self.finish(self.start("run", *words, "--cores", 1), code)

    def status(self, *words):
        return self.finish(self.start("status", *words))

    def wait_for(self, name, process):
        """Until the file exists; it fails if the process ends first."""
        wait_until(lambda: (self / name).exists() or process.poll() is not None)
        assert (self / name).exists(), process.output.read_text()

    def runs(self, results="results"):
        return pl.read_parquet(self / results / "runs.parquet").to_dicts()

    def calls(self):
        """The seed of each call of `quick` and `waits` since the last look."""
        if not (self / "calls.txt").exists():
            return []
        seeds = sorted(map(int, (self / "calls.txt").read_text().split()))
        (self / "calls.txt").unlink()
        return seeds

    def end_processes(self):
        for process in self.processes:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()


def wait_until(condition):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 400
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
