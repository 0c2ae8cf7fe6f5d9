"""Where compiled code is kept."""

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
