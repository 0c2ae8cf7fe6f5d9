"""The plan for the shop floor, as a workbook that reads back as the line with that plan as today's."""
