"""The routes. Each is thin: read the request, call an analysis or a store, answer."""
