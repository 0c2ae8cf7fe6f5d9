"""Rebalancing a line that runs: its stations, the moves of its tasks, and its figure, each against the others."""
