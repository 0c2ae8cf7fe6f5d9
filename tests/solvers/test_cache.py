"""Where compiled code is kept."""

import errno
import fcntl
import os
import time

import pytest

from steadyline.native import cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("STEADYLINE_CACHE", str(tmp_path / "shared"))
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(cache, "folder", cache.folder.__wrapped__)
    return cache.folder


def test_compilation_is_announced_once(folder, capsys):
    calls = []
    for _ in range(2):
        cache.compile_once(lambda: calls.append(1))
    assert len(calls) == 2
    assert capsys.readouterr().err.count("Compiling") == 1


def test_another_cpu_gets_another_folder(folder, monkeypatch):
    here = folder()
    monkeypatch.setattr(cache.llvm, "get_host_cpu_name", lambda: "another")
    assert folder() != here


def test_a_read_only_cache_is_copied_rather_than_compiled_again(folder, monkeypatch, capsys):
    shared = folder()
    (shared / "search").mkdir()
    cache.compile_once(lambda: (shared / "search" / "walk.nbi").write_text("code"))
    capsys.readouterr()
    monkeypatch.setattr(cache, "_is_writable", lambda path: False)
    cache.compile_once(lambda: None)
    assert folder() != shared
    assert (folder() / "search" / "walk.nbi").read_text() == "code"
    assert not capsys.readouterr().err


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_without_locks_the_cache_is_private_and_nobody_waits(folder, monkeypatch, tmp_path, code):
    shared = folder()
    # What a compile that was killed on another host leaves behind.
    (shared / "lock").write_text("4711\nanother-host\n")

    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    calls = []
    cache.compile_once(lambda: calls.append(folder()))
    assert [path.parent for path in calls] == [tmp_path / f"steadyline-{os.getuid()}"]
    assert not list(shared.glob("*.ready"))


def test_caches_that_nobody_has_used_for_weeks_are_deleted(folder, tmp_path):
    ages = {"a" * 20: 30, "b" * 20: 2, "my own files": 30}
    for name, days in ages.items():
        (tmp_path / "shared" / name).mkdir(parents=True)
        (tmp_path / "shared" / name / "lock").touch()
        os.utime(tmp_path / "shared" / name, (0, time.time() - days * 24 * 3600))
    os.utime(folder(), (0, 0))
    cache.compile_once(lambda: None)
    assert {path.name for path in (tmp_path / "shared").iterdir()} == {"b" * 20, "my own files", folder().name}
