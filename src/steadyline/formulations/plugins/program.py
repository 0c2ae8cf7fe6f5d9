"""A program as a plugin: it reads one line of JSON, and prints its answers as JSON."""

import codecs
import json
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import IO, Any

import psutil

from steadyline.formats.document import to_document
from steadyline.formulations.plugins.run import Answer, PluginFault, Run
from steadyline.line import Line, Unsupported
from steadyline.line.errors import quoted, unknown

FORMAT_VERSION = 1
# Past its limit, for a program to notice it and to print. After SIGTERM it has as long again.
_GRACE_SECONDS = 2.0
_POLL_SECONDS = 0.002
_MOST_ANSWER_BYTES = 2**26
_KEYS = [*(key.name for key in fields(Answer)), "unsupported"]


def ask_program(words: Sequence[str], line: Line, run: Run) -> Answer:
    # Files, since a program that reads nothing, or leaves a child behind, would block a pipe.
    with tempfile.TemporaryDirectory() as folder:
        given, printed = Path(folder, "given"), Path(folder, "printed")
        given.write_text(json.dumps(_question(line, run), default=_number) + "\n", encoding="utf-8")
        with given.open("rb") as stdin, printed.open("wb") as stdout, printed.open("rb") as output:
            try:
                program = psutil.Popen(words, stdin=stdin, stdout=stdout)
            except OSError as error:
                raise PluginFault(f"the program could not be started: {error.strerror}") from None
            family = {program}
            try:
                return _follow(program, family, _Output(output), run)
            finally:
                _end(program, family)


def _question(line: Line, run: Run) -> dict[str, Any]:
    """The line is as in a line's file, with nothing of its stations and tasks left to a default."""
    document = to_document(line)
    stations = document["stations"] if isinstance(document.get("stations"), list) else [{}] * len(line.stations)
    document |= {"models": line.part_set, "parallel": line.parallel}
    if line.stations:
        document["stations"] = [
            stated | {"name": station.name, "parallel": k, "buffer": station.buffer, "transfer": station.transfer}
            for stated, station, k in zip(stations, line.stations, line.places, strict=True)
        ]
    for stated, task in zip(document.get("tasks", ()), line.tasks, strict=True):
        stated |= {"time": {model: task.time.get(model, 0) for model in line.models}, "after": task.after}
    seconds = run.seconds_left()
    return {
        "format_version": FORMAT_VERSION,
        "objective": run.objective,
        "time_limit": round(seconds, 3) if isfinite(seconds) else None,
        "seed": run.seed,
        "threads": run.threads,
        "options": dict(run.options),
        "line": document,
    }


def _number(value: Any) -> Any:
    if not isinstance(value, Decimal):
        return str(value)
    return int(value) if value == int(value) else float(value)


def _follow(program: psutil.Popen, family: set[psutil.Process], output: "_Output", run: Run) -> Answer:
    started = looked = time.monotonic()
    deadline, latest, is_dismissed = started + run.seconds_left() + _GRACE_SECONDS, None, False
    while True:
        code, now = program.poll(), time.monotonic()
        for latest in output.answers():
            run.report(latest)
        if code is not None:
            break
        if now - looked > _GRACE_SECONDS / 10:
            looked = now
            family |= _children(program)
        if now > deadline and is_dismissed:
            break
        if now > deadline:
            raise PluginFault(f"hung: the program was still running {_GRACE_SECONDS:g} s after its time limit")
        if not is_dismissed and run.stopped() and run.seconds_left():
            is_dismissed, deadline = True, now + _GRACE_SECONDS
            with suppress(psutil.Error):
                program.terminate()
        time.sleep(_POLL_SECONDS)
    if code:
        # Ctrl-C reaches the program and this process at once.
        time.sleep(_GRACE_SECONDS / 10)
    if is_dismissed or (code and run.stopped() and run.seconds_left()):
        return latest or Answer()
    if code:
        how = f"{signal.strsignal(-code)} (signal {-code})" if code < 0 else f"exit code {code}"
        raise PluginFault(f"crashed: the program ended with {how}")
    output.check_ended()
    if latest is None:
        raise PluginFault("no answer: the program printed nothing on its standard output")
    return latest


def _children(program: psutil.Process) -> set[psutil.Process]:
    with suppress(psutil.Error):
        return set(program.children(recursive=True))
    return set()


def _end(program: psutil.Popen, family: set[psutil.Process]) -> None:
    for process in family | _children(program):
        with suppress(psutil.Error):
            process.kill()
    with suppress(subprocess.SubprocessError, psutil.Error):
        program.wait(_GRACE_SECONDS)


class _Output:
    """Objects of JSON, one after another, each on one line or on several."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._text = file, ""
        self._decoder = codecs.getincrementaldecoder("utf-8-sig")("replace")

    def answers(self) -> Iterator[Answer]:
        if not (more := self._file.read(_MOST_ANSWER_BYTES + 1)):
            return
        self._text += self._decoder.decode(more)
        if len(self._text) > _MOST_ANSWER_BYTES:
            raise self._rubbish()
        while text := self._text.lstrip():
            if not text.startswith("{"):
                raise self._rubbish()
            try:
                document, end = json.JSONDecoder().raw_decode(text)
            except (ValueError, RecursionError):
                return  # the rest of it may be on its way
            self._text = text[end:]
            yield _answer_in(document)

    def check_ended(self) -> None:
        if self._text.strip():
            raise self._rubbish()

    def _rubbish(self) -> PluginFault:
        start = quoted(self._text.strip()[:200].splitlines()[0] if self._text.strip() else "")
        return PluginFault(f"no valid answer: the program printed {start}, where only JSON objects may stand")


def _answer_in(document: dict[str, Any]) -> Answer:
    for key in document:
        if key not in _KEYS:
            raise PluginFault(f"no valid answer: {unknown('key', key, _KEYS)}")
    stated = {key: value for key, value in document.items() if value is not None}
    if "unsupported" in stated:
        raise Unsupported(str(stated["unsupported"]))
    return Answer(**stated)
