"""Order lists: a table with a row per order."""
