"""Numba, as this package uses it.

The likelihood's loops choose a rule row by row and a step sample by sample, which arrays cannot
do without wasting most of their work. Those loops are compiled; all else is NumPy.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Every file whose code or constants end up in machine code.
_SOURCES = (
    "compiled.py",
    "data/sample.py",
    "data/times.py",
    "families/*.py",
    "likelihood/*.py",
    "inference/bayesian/metropolis.py",
    "inference/bayesian/priors.py",
)
# Without reference counts (_nrt), passing an array costs no atomic operations.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_njit: Any = numba.njit
_register: Any = register_jitable


def _digest_of_sources() -> str:
    package = Path(__file__).parent
    paths = sorted(path for pattern in _SOURCES for path in package.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]


_DIGEST = _digest_of_sources()


class _ForgivingCache(FunctionCache):
    """A cache only saves time, so a damaged file or a full disk must not stop anything."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except Exception:  # Unpickling a damaged file can raise nearly anything.
            with suppress(OSError):
                self.flush()  # type: ignore[no-untyped-call]
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]


def compiled(function: Function) -> Function:
    """For an inner function of compiled code. It may not allocate."""
    return cast(Function, _register(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Like `compiled`, for the innermost loops. Used everywhere, it would treble compile time."""
    return cast(Function, _register(forceinline=True, **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, and lets other threads run."""
    # Numba's cache misses a change to a function called from another file, but is filed by name.
    function.__qualname__ += f"_{_DIGEST}"
    dispatcher = _njit(function, nogil=True, **_OPTIONS)
    with suppress(RuntimeError):  # No folder is writable, so compile at every start.
        dispatcher._cache = _ForgivingCache(function)  # type: ignore[no-untyped-call]
    return cast(Function, dispatcher)
