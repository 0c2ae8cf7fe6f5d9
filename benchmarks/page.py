"""The planner's page in Chromium: how long an edit and the opening of a project take, and what uploads cost in memory.

    python benchmarks/page.py OTHER_CHECKOUT

times the edits of that checkout too, in turns with this one's.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter

import polars as pl
import psutil
from campaigns import ROOT, Bench
from parts import UNSEEN_SEED, show
from playwright.sync_api import Browser, Page, sync_playwright
from rebalancing import plant_line

from steadyline import Line
from steadyline.formats import project, yaml_line
from steadyline.formats.generate import generate
from steadyline.formats.scenario import Scenario

SIZES = [(50, 5, 8), (500, 5, 40)]
SETTINGS = {"fixed times": {}, "k = 2": {"parallel": 2}, "cv 0.15": {"cv": Decimal("0.15")}}
EDITS, SCENARIOS, OPENINGS, UPLOADS = 40, 10, 5, 60
# Between selecting a task and moving it, about as long as a quick hand takes.
PAUSE_MILLISECONDS = 250
# The timer in an animation frame fires once that frame is painted.
WATCH = """(key) => { window.answered = new Promise((resolve) => {
  let pressed;
  addEventListener("keydown", (event) => { if (event.key === key) pressed ??= event.timeStamp; }, true);
  const painted = () => resolve((performance.now() - pressed) / 1000);
  new MutationObserver((_, observer) => {
    if (pressed === undefined) return;  // the last edit's longer run has ended
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(painted));
  }).observe(document.getElementById("answer"), { childList: true });
}); }"""


def run(bench: Bench | None, checkouts: Sequence[Path] = (ROOT,)) -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        os.environ["STEADYLINE_HOME"] = folder
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        show(pl.DataFrame(list(_edits(browser, Path(folder) / "line.yaml", checkouts))))
        show(pl.DataFrame([_large_project(browser, Path(folder))]))


def _lines() -> Iterator[tuple[str, Line]]:
    for tasks, models, stations in SIZES:
        line = generate("common", tasks, models, stations, UNSEEN_SEED)
        yield from ((setting, replace(line, **keys)) for setting, keys in SETTINGS.items())
        plant = plant_line(f"plant-{tasks}-{models}-{stations}-{UNSEEN_SEED}")
        yield "options", replace(plant, drift=None)
        yield "conveyor", replace(plant, drift=Decimal("0.25"))


def _edits(browser: Browser, path: Path, checkouts: Sequence[Path]) -> Iterator[dict[str, object]]:
    for n, (setting, line) in enumerate(_lines()):
        (path := path.with_stem(f"line-{n}")).write_text(yaml_line.dumps(line))
        with ExitStack() as stack:
            pages = [stack.enter_context(_served(browser, checkout, path))[0] for checkout in checkouts]
            for page in pages:
                page.locator("#cycle-time, #overload").wait_for(timeout=600_000)
            rounds = list(zip(*map(_seconds_of_moves, pages), strict=True))
        for checkout, seconds in zip(checkouts, zip(*rounds, strict=True), strict=True):
            figures = {"median_seconds": median(seconds), "longest_seconds": max(seconds)}
            yield {"tasks": len(line.tasks), "setting": setting, "checkout": checkout.name, **figures}


def _large_project(browser: Browser, folder: Path) -> dict[str, float]:
    """It is opened from the chooser until its chart is there, and then its line is uploaded again and again."""
    line, random, scenarios = plant_line(f"plant-1000-5-100-{UNSEEN_SEED}"), Random(0), []
    for n in range(SCENARIOS):
        moved = (
            replace(t, current=random.choice(line.stations).name) if random.random() < 0.1 else t for t in line.tasks
        )
        scenarios.append(
            Scenario.of(f"S{n}", replace(line, tasks=tuple(moved) if n else line.tasks, takt=line.takt + n))
        )
    opening, comparing, megabytes = [], [], []
    with _served(browser, ROOT) as (page, server):
        for n in range(OPENINGS):
            (path := folder / f"{n}.steadyline").write_bytes(project.dumps(project.Project(tuple(scenarios), "S0")))
            page.get_by_role("button", name="Choose a file…").click(timeout=600_000)
            page.get_by_label("File name").fill(str(path))
            opening.append(_seconds_until(page, "#file-name", ".station button.block"))
            comparing.append(_seconds_until(page, "a[href='#scenarios']", "#comparison td"))
            page.locator("body[data-loading='0'][aria-busy=false][data-rough=false]").wait_for()
            page.request.post(f"{page.url.partition('#')[0]}api/close")
            page.goto(page.url.partition("#")[0])
        for n in range(UPLOADS):
            page.request.post(f"{page.url}api/upload?name={n}.yaml", data=yaml_line.dumps(line))
            megabytes.append(psutil.Process(server.pid).memory_info().rss / 2**20)
    figures = {"seconds_to_open": median(opening), "first": opening[0], "seconds_to_compare": median(comparing)}
    return figures | {f"megabytes_after_{n}": megabytes[n - 1] for n in (10, UPLOADS)}


def _seconds_until(page: Page, pressed: str, drawn: str) -> float:
    page.locator(pressed).focus()
    started = perf_counter()
    page.keyboard.press("Enter")
    page.wait_for_function("(drawn) => document.querySelector(drawn)", arg=drawn)
    page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))")
    return perf_counter() - started


@contextmanager
def _served(browser: Browser, checkout: Path, *file: Path) -> Iterator[tuple[Page, subprocess.Popen]]:
    words, environment = [sys.executable, "-m", "steadyline", "open", *file, "--no-browser"], dict(os.environ)
    environment["PYTHONPATH"] = str(checkout / "src")
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            with browser.new_page(viewport={"width": 1920, "height": 1080}) as page:
                page.goto(server.stdout.readline().strip())
                yield page, server
        finally:
            server.terminate()


def _seconds_of_moves(page: Page) -> Iterator[float]:
    """Random tasks go to a neighbouring station, whatever rule that breaks."""
    random = Random(0)
    for _ in range(EDITS):
        key, stations = random.choice([("ArrowLeft", ":not(:first-of-type)"), ("ArrowRight", ":not(:last-of-type)")])
        blocks = page.locator(f".station{stations} button.block")
        blocks.nth(random.randrange(blocks.count())).press("Enter")
        page.locator(".station:is(.is-allowed, .is-barred)").first.wait_for()
        page.evaluate(WATCH, key)
        page.wait_for_timeout(PAUSE_MILLISECONDS)
        page.keyboard.press(f"Shift+{key}")
        seconds = page.evaluate("window.answered")
        # The longer run must not fall into another page's turn.
        page.locator("body[aria-busy=false][data-rough=false]").wait_for()
        yield seconds


if __name__ == "__main__":
    run(None, [*(Path(other).resolve() for other in sys.argv[1:]), ROOT])
