"""The search for a balance and a launch order on a line where nobody steers the pieces."""
