"""The job queue: Celery carries the message, and the job record in Redis holds the truth."""
