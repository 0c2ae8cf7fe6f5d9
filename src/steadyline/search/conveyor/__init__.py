"""The least overload on a paced conveyor."""
