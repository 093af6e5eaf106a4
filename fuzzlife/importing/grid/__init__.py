"""Stage 1: a file or a data frame as a grid of cells."""
