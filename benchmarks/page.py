"""How long the planner's page takes to answer an edit in Chromium, from the press of a key until it is drawn."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from random import Random
from statistics import median

import polars as pl
from campaigns import Bench
from parts import UNSEEN_SEED, show
from playwright.sync_api import Page, sync_playwright

from steadyline.formats import yaml_line
from steadyline.formats.generate import generate

SIZES = [(50, 5, 8), (500, 5, 40)]
SETTINGS = {"fixed times": {}, "k = 2": {"parallel": 2}, "cv 0.15": {"cv": Decimal("0.15")}}
EDITS = 40
# Between selecting a task and moving it, about as long as a quick hand takes.
PAUSE_MILLISECONDS = 250
# The timer in an animation frame fires once that frame is painted.
WATCH = """(key) => { window.answered = new Promise((resolve) => {
  let pressed;
  addEventListener("keydown", (event) => { if (event.key === key) pressed ??= event.timeStamp; }, true);
  const painted = () => resolve((performance.now() - pressed) / 1000);
  new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(painted));
  }).observe(document.getElementById("answer"), { childList: true });
}); }"""


def run(bench: Bench) -> None:
    rows = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for tasks, models, stations in SIZES:
            line, path = generate("common", tasks, models, stations, UNSEEN_SEED), Path(folder) / "line.yaml"
            for setting, keys in SETTINGS.items():
                path.write_text(yaml_line.dumps(replace(line, **keys)))
                with _served(path) as address:
                    page = browser.new_page(viewport={"width": 1920, "height": 1080})
                    page.goto(address)
                    seconds = list(_seconds_of_moves(page))
                    page.close()
                figures = {"median_seconds": median(seconds), "longest_seconds": max(seconds)}
                rows.append({"tasks": tasks, "stations": stations, "setting": setting, **figures})
    show(pl.DataFrame(rows))


@contextmanager
def _served(path: Path) -> Iterator[str]:
    words = [sys.executable, "-m", "steadyline", "open", str(path), "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def _seconds_of_moves(page: Page) -> Iterator[float]:
    """Random tasks go to a neighbouring station, whatever rule that breaks."""
    page.locator("#cycle-time").wait_for(timeout=600_000)
    random = Random(0)
    for _ in range(EDITS):
        key, stations = random.choice([("ArrowLeft", ":not(:first-of-type)"), ("ArrowRight", ":not(:last-of-type)")])
        blocks = page.locator(f".station{stations} button.block")
        blocks.nth(random.randrange(blocks.count())).press("Enter")
        page.locator(".station:is(.is-allowed, .is-barred)").first.wait_for()
        page.evaluate(WATCH, key)
        page.wait_for_timeout(PAUSE_MILLISECONDS)
        page.keyboard.press(f"Shift+{key}")
        yield page.evaluate("window.answered")
        page.locator(".station:is(.is-allowed, .is-barred)").first.wait_for()
