"""The path under which a proxy offers the service."""

import re

from starlette.datastructures import Headers
from starlette.types import Scope

_PATH = re.compile(r"(/[\w.~%-]+)+", re.ASCII)


def prefix_of(scope: Scope) -> str:
    """Only a plain path is taken, so that the header cannot send a caller to another site."""
    prefix = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
    return prefix if _PATH.fullmatch(prefix) else ""
