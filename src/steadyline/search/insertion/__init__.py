"""Long sequences on a serial lane: take a few pieces out, and put them back at their best position."""
