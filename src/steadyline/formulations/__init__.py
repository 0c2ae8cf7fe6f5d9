"""The formulations, behind one function. Importing this package loads no solver."""

from steadyline.formulations.registry import check_options, default_for, names, prepare, problem_of
from steadyline.formulations.run import Answer, Run
from steadyline.formulations.solve import solve
from steadyline.formulations.version import version

__all__ = ["Answer", "Run", "check_options", "default_for", "names", "prepare", "problem_of", "solve", "version"]
