"""One plot per file: a Vega-Lite template made with Altair, and a function that gives it its data."""
