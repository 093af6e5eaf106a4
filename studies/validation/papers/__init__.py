"""One module for each paper: its data, its printed figures, and why ours differ."""
