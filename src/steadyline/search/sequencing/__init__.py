"""The order of a day's pieces, on a balance that stays as it is."""
