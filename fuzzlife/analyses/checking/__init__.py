"""Checks a request, and turns it into a problem for the estimators."""
