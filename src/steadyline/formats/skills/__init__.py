"""Reads a skill matrix: people one way, and tasks or machines the other."""
