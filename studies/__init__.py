"""Long studies, each behind its own make target."""
