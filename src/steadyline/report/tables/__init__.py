"""The report's tables, each written once and shown as HTML, CSV and LaTeX."""
