"""What the solvers take from the machine: compiled code and its cache, child processes, locks, vectors and atomics."""
