"""Prints the OpenAPI document."""

import json

from service.app import Application

if __name__ == "__main__":
    print(json.dumps(Application.openapi(), indent=2))
