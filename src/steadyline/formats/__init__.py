"""Files to lines, plans and solutions, and back: one module per format. `reading` picks among those of a line."""
