"""The formulations, and one solve by any of them. Each is described in `declared/`, which loads no solver."""
