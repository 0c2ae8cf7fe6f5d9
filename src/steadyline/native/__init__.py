"""What compiled code stands on: the compiler, its cache and its loader, vectors, atomics and random numbers."""
