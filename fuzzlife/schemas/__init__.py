"""The requests and results: the contract that the routes and the library share."""
