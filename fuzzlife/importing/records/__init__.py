"""Stage 4: the rows as failures and suspensions."""
