"""The numbers that each plot shows. fuzzlife.drawing turns them into pictures."""
