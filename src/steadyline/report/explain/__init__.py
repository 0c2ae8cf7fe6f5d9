"""Why a line runs as it does, worked out from a solution's own schedule."""
