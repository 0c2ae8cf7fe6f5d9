"""What compiled code stands on: the compiler and its cache, vectors, atomics and random numbers."""
