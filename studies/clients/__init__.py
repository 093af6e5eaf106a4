"""Clients that are generated from openapi/openapi.json, run against a real service."""
