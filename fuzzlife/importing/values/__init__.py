"""Stage 2: what one cell says, as a number, unit, phrase, date or status word."""
