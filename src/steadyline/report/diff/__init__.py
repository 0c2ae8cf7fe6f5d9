"""Two results folders side by side: what got better or worse, what contradicts, and how the times changed."""
