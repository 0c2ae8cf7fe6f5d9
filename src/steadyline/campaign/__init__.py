"""Campaigns: every instance, k, formulation and seed of a config, solved once and collected into tables."""
