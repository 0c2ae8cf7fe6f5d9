"""A copy of the planner's own table, with the plan's stations in it and every other byte as it was.

A library would load the workbook and write it anew, and so lose what it does not know, such as shapes and controls.
"""
