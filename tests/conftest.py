import pytest

from steadyline import formulations


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Compile before any test starts a process that would otherwise spend its patience on it."""
    formulations.prepare("first_come")
