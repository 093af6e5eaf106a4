"""What is kept in Redis: datasets, job records and leases. The API and the workers both use it."""
