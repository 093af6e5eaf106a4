"""`fuzzlife backup` and `fuzzlife repair`."""
