"""Simulated tests, the bootstrap, and how methods do on many samples."""
