"""Stage 3: where the table is, and the role of each of its columns."""
