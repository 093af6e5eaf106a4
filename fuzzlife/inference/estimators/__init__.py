"""Point estimates that need no prior."""
