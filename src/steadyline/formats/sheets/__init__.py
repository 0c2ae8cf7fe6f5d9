"""Workbooks and delimited text as sheets of cells. Nothing here knows what a cell means."""
