"""Where compiled code is kept."""

import errno
import fcntl
import os
import signal
import time

import pytest

from steadyline.native import cache, exercises
from steadyline.native.kernel import kernel


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("STEADYLINE_CACHE", str(tmp_path / "shared"))
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(cache, "folder", cache.folder.__wrapped__)
    return cache.folder


@kernel
def doubled(number):
    return 2 * number


def make_ready(exercise=lambda: None):
    exercises.make_ready({"test": exercise}, "Compiling")


def test_compilation_is_announced_once(folder, capsys):
    for _ in range(2):
        make_ready(lambda: doubled(1))
    assert doubled(4) == 8
    assert capsys.readouterr().err == "Compiling\n"


def test_code_that_is_gone_is_compiled_again(folder, capsys):
    make_ready(lambda: doubled(1))
    (code,) = folder().glob("*.code")
    code.unlink()
    make_ready(lambda: doubled(1))
    assert code.exists()
    assert capsys.readouterr().err.count("Compiling") == 2


def test_an_error_in_an_exercise_reaches_the_caller(folder):
    with pytest.raises(ZeroDivisionError):
        make_ready(lambda: 1 / 0)
    assert not list(folder().glob("*.ready"))


def test_an_interrupt_ends_the_workers_and_keeps_what_is_done(folder, tmp_path):
    def interrupt():
        (tmp_path / "worker").write_text(str(os.getpid()))
        os.kill(os.getppid(), signal.SIGINT)
        signal.pause()

    make_ready()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        exercises.make_ready({"test": lambda: None, "endless": interrupt}, "Compiling")
    signal.signal(signal.SIGINT, previous)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "worker").read_text()), 0)
    assert [mark.stem for mark in folder().glob("*.ready")] == ["test"]


def test_another_cpu_gets_another_folder(folder, monkeypatch):
    here = folder()
    monkeypatch.setattr(cache, "cpu", lambda: ("another", ""))
    assert folder() != here


def test_a_read_only_cache_is_copied_rather_than_compiled_again(folder, monkeypatch, capsys):
    shared = folder()
    make_ready(lambda: doubled(1))
    capsys.readouterr()
    monkeypatch.setattr(cache, "_is_writable", lambda path: False)
    make_ready(lambda: doubled(1))
    assert folder() != shared
    assert len(list(folder().glob("*.code"))) == 1
    assert not capsys.readouterr().err


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_without_locks_the_cache_is_private_and_nobody_waits(folder, monkeypatch, tmp_path, code):
    shared = folder()
    # What a compile that was killed on another host leaves behind.
    (shared / "lock").write_text("4711\nanother-host\n")

    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    make_ready()
    assert folder().parent == tmp_path / f"steadyline-{os.getuid()}"
    assert list(folder().glob("*.ready"))
    assert not list(shared.glob("*.ready"))


def test_caches_that_nobody_has_used_for_weeks_are_deleted(folder, tmp_path):
    ages = {"a" * 20: 30, "b" * 20: 2, "my own files": 30}
    for name, days in ages.items():
        (tmp_path / "shared" / name).mkdir(parents=True)
        (tmp_path / "shared" / name / "lock").touch()
        os.utime(tmp_path / "shared" / name, (0, time.time() - days * 24 * 3600))
    os.utime(folder(), (0, 0))
    make_ready()
    assert {path.name for path in (tmp_path / "shared").iterdir()} == {"b" * 20, "my own files", folder().name}
