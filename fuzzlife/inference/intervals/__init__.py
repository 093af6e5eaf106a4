"""Intervals from the likelihood itself."""
