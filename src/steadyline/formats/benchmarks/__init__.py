"""The benchmark files of the literature, one module per format."""
