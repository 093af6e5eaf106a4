"""Fuzzy times, samples and censoring plans."""
