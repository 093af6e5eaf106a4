"""Reads a validated dataset into a sample."""
