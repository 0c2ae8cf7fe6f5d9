"""How long a given plan takes."""
