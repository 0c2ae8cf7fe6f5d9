"""Where compiled code is kept, and that it gives a right answer whatever has happened to it."""

import errno
import fcntl
import os
import shutil
import subprocess
import sys
import time

import psutil
import pytest
from cli.commands import COMMAND, ROOT

from steadyline.native import cache, child, compiler, exercises, fingerprint
from steadyline.native.kernel import kernel

# A kernel, a routine that it calls, and a constant of that routine, each in a file of its own.
TOY = {
    "toy_factor.py": "FACTOR = 2\n",
    "toy_routine.py": """
from steadyline.native.kernel import inline
from steadyline.toy_factor import FACTOR

@inline
def scaled(number):
    return FACTOR * number
""",
    "toy.py": """
from steadyline.native.exercises import make_ready
from steadyline.native.kernel import kernel
from steadyline.toy_routine import scaled

@kernel
def answer(number):
    return scaled(number)

def both():
    return answer(21), answer(0.25)

def main():
    make_ready([both])
    print(*both())
""",
}
RUN_TOY = [sys.executable, "-c", "from steadyline.toy import main; main()"]
# Permissions bind root only once it has given up the right to pass over them.
BOUND_BY_PERMISSIONS = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
COMPILING = "Compiling the solvers for this machine. It may take a minute, once.\n"
CAPTURED = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A copy of the package with the toy in it, for processes whose home and temporary folder are empty."""
    package = shutil.copytree(ROOT / "src" / "steadyline", tmp_path / "site" / "steadyline")
    for name, source in TOY.items():
        (package / name).write_text(source)
    for variable, name in {"PYTHONPATH": "site", "HOME": "home", "TMPDIR": "temporary"}.items():
        (tmp_path / name).mkdir(exist_ok=True)
        monkeypatch.setenv(variable, str(tmp_path / name))
    for variable in ("STEADYLINE_CACHE", "XDG_CACHE_HOME"):
        monkeypatch.delenv(variable, raising=False)
    return package


def output_of(command):
    done = subprocess.run(command, **CAPTURED)
    return done.stdout, done.stderr


def test_eight_first_starts_at_once_all_get_the_answer_and_leave_a_whole_cache(toy):
    starts = [subprocess.Popen(RUN_TOY, **CAPTURED) for _ in range(8)]
    assert {start.communicate() for start in starts} <= {("42 0.5\n", COMPILING), ("42 0.5\n", "")}
    assert output_of(RUN_TOY) == ("42 0.5\n", "")


def test_a_change_in_a_called_function_is_compiled_even_with_numba_switched_off(toy, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert output_of(RUN_TOY) == ("42 0.5\n", COMPILING)
    (toy / "toy_routine.py").write_text(TOY["toy_routine.py"].replace("* number", "* number + 1"))
    assert output_of(RUN_TOY) == ("43 1.5\n", COMPILING)


def test_the_fingerprint_follows_what_compiled_code_takes_in_and_no_more(toy, monkeypatch):
    monkeypatch.setattr(fingerprint.sources, "PACKAGE", toy)

    def counts(file):
        before = fingerprint.fingerprint()
        with (toy / file).open("a") as source:
            source.write("# changed\n")
        return fingerprint.fingerprint() != before

    assert all(map(counts, [*TOY, "search/arrays.py", "native/vector.py", "native/compiler.py"]))
    assert not any(map(counts, ["cli/solve.py", "report/text.py"]))
    here = fingerprint.fingerprint()
    monkeypatch.setattr(fingerprint.llvm, "get_host_cpu_name", lambda: "another")
    assert fingerprint.fingerprint() != here


@pytest.mark.parametrize("has_cache", [False, True])
def test_a_read_only_home_and_installation_give_the_answer(toy, tmp_path, has_cache):
    if has_cache:
        output_of(RUN_TOY)
    subprocess.run(["chmod", "-R", "a-w", toy, tmp_path / "home"], check=True)
    try:
        assert output_of([*BOUND_BY_PERMISSIONS, *RUN_TOY]) == ("42 0.5\n", "" if has_cache else COMPILING)
    finally:
        subprocess.run(["chmod", "-R", "u+w", tmp_path], check=True)
    assert len(list((tmp_path / "temporary").rglob("*.nbc"))) == 2


def test_a_solve_mends_an_empty_a_cut_and_a_foreign_file(tmp_path):
    copy = shutil.copytree(cache.folder(), tmp_path / cache.folder().name)
    names = "_lighten", "makespan", "time_laps", "walk"
    empty, cut, foreign, other = (next(copy.glob(f"{name}-*/*/*.nbc")) for name in names)
    empty.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:1000])
    foreign.write_bytes(other.read_bytes())
    solve = [*COMMAND, "solve", ROOT / "data" / "raw" / "table3.yaml", "--formulation", "first_come"]
    done = subprocess.run(solve, env=os.environ | {"STEADYLINE_CACHE": str(tmp_path)}, **CAPTURED)
    assert "34 per part set" in done.stdout
    assert [line.split()[0] for line in done.stderr.splitlines()] == ["Compiling"]
    assert all(cache.is_whole(file.parents[1]) for file in (empty, cut, foreign))


def test_published_loads_no_search():
    script = """
from steadyline import read, solve
from steadyline.native import cache
asked_for, is_stored = set(), cache.is_stored
cache.is_stored = lambda name: asked_for.add(name.partition("-")[0]) or is_stored(name)
solve(read("data/raw/table3.yaml"), 2, "published")
print(*sorted(asked_for))
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "cycle_time run\n"


def doubled(number):
    return 2 * number


def call_as_a_new_process_would():
    return compiler.compiled.__wrapped__(doubled, (compiler.numba.int64,))(21)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache for this process."""
    monkeypatch.setattr(cache, "preferred_folder", lambda: tmp_path / ("0" * fingerprint.LENGTH))
    monkeypatch.setattr(cache, "folder", cache.folder.__wrapped__)
    return cache.folder()


DAMAGES = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "foreign": lambda content: b"%PDF-1.7\xff" * 50,
    "zeroed in the middle": lambda content: content[:40] + bytes(len(content[40:-10])) + content[-10:],
}


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc", "seal"])
def test_any_damaged_file_is_compiled_again_once(folder, capsys, files):
    call_as_a_new_process_would()
    for damage in DAMAGES.values():
        capsys.readouterr()
        (file,) = folder.rglob(files)
        file.write_bytes(damage(file.read_bytes()))
        assert [call_as_a_new_process_would() for _ in range(2)] == [42, 42]
        assert capsys.readouterr().err.count("Compiling") == 1


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_without_locks_the_cache_works_and_nobody_waits(folder, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert call_as_a_new_process_would() == 42
    assert [cache.is_whole(version) for version in folder.glob("doubled-*")] == [True]


def test_the_users_own_numba_settings_stay(folder):
    before = dict(vars(compiler.numba.config))
    call_as_a_new_process_would()
    assert vars(compiler.numba.config) == before


def test_what_no_worker_can_do_is_done_here_where_its_error_reaches_the_caller(folder, monkeypatch):
    def refuse(*_):
        raise BlockingIOError

    monkeypatch.setattr(child, "started", refuse)
    with pytest.raises(ZeroDivisionError):
        exercises.make_ready([lambda: kernel(doubled)(1j) / 0])


def test_caches_that_nobody_has_used_for_weeks_are_deleted(folder, tmp_path):
    for name, days in {"a" * 20: 30, "b" * 20: 2, "my own files": 30}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "lock").touch()
        os.utime(tmp_path / name, (0, time.time() - days * 24 * 3600))
    os.utime(folder, (0, 0))
    cache.delete_unused()
    assert {path.name for path in tmp_path.iterdir()} == {"b" * 20, "my own files", folder.name}


@pytest.mark.parametrize("may_fork", [False, True])
def test_a_child_ends_when_its_parent_is_killed(tmp_path, may_fork):
    (tmp_path / "endless.py").write_text(
        "import os, signal\ndef work(send):\n    send(os.getpid())\n    signal.pause()\n"
    )
    script = f"""
import endless, signal
from steadyline.native import child
with child.started(endless.work, {may_fork}) as messages:
    print(messages.get(), flush=True)
    signal.pause()
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, **CAPTURED) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        assert worker.ppid() == parent.pid
        parent.kill()
        # The child shares this pipe, so it is read to its end only once both are gone.
        assert parent.communicate(timeout=120) == ("", "")
