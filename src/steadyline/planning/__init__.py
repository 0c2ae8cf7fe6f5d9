"""The questions that can be asked of a line. `answer` takes them all."""
