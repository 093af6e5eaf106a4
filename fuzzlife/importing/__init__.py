"""Tables and words into a dataset."""
