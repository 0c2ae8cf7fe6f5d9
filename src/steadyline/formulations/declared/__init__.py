"""Every module here has `FORMULATIONS`, a tuple of `Formulation`, and is found by being here."""
