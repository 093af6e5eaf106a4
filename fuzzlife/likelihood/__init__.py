"""The membership integral; the log-likelihood, its derivatives and its maximum."""
