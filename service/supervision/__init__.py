"""`fuzzlife serve`: the store, the API and a worker under one supervisor."""
