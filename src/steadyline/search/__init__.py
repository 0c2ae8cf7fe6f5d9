"""Compiled search: exact cycle times, annealing, bounds and tree searches, on a line in integers."""
