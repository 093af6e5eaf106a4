"""Writes estimates as the rows and warnings of an answer."""
