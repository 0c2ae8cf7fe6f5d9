"""Simulated annealing over balance and arrangement together."""
