import pytest

from steadyline import formulations


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Compile before any test starts a process that would otherwise spend its patience on it."""
    formulations.prepare("first_come")


@pytest.fixture(autouse=True)
def terminal_width(monkeypatch):
    """Output wraps to the terminal, whose width differs between a shell, a pipe and a worker of pytest-xdist."""
    monkeypatch.setenv("COLUMNS", "100")
