"""Which code is running."""

import hashlib
from importlib.metadata import version
from pathlib import Path

VERSION = "0.2.0"

_PACKAGES = ("fuzzlife", "service", "storage")
_LIBRARIES = ("matplotlib", "numba", "numpy", "pydantic", "scipy")


def code_digest() -> str:
    """Changes with anything that could change an answer, even within one version."""
    root = Path(__file__).parents[1]
    sources = sorted(path for package in _PACKAGES for path in (root / package).rglob("*.py"))
    sources += sorted((root / "fuzzlife/reporting/templates").iterdir())
    digest = hashlib.sha256(repr([version(library) for library in _LIBRARIES]).encode())
    for path in sources:
        digest.update(path.read_bytes())
    return digest.hexdigest()
