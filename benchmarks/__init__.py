"""Timings. They report speed, and assert only that the answers agree."""
