"""Plugins: solvers that are not ours. One is a package's entry point, a function in a file, or a program."""
