"""Asks a local API whether it is well. Run as a module, it is the container's health check."""

import http.client
import os
import sys
from contextlib import closing


def answers(host: str, port: int, path: str) -> bool:
    with closing(http.client.HTTPConnection(host, port, timeout=3)) as connection:
        try:
            connection.request("GET", path)
            return connection.getresponse().status == http.client.OK
        except (OSError, http.client.HTTPException):
            return False


if __name__ == "__main__":
    sys.exit(not answers("127.0.0.1", int(os.environ.get("FUZZLIFE_PORT") or 8000), "/healthz"))
