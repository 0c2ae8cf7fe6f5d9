"""A tree search over balances that learns a clause from each dead end, for one arrangement after another.

`encoding` turns the line into literals. `clauses` propagates precedence and tools, `capacity` the space, and
`workload` the time that the graph in `distances` leaves to each piece. `conflicts` learns, and `prover` drives.
"""
