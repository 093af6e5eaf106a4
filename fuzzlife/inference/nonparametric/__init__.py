"""The reliability that assumes no family."""
