"""The questions about a line whose people differ."""
