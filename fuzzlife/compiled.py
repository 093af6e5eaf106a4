"""Numba, as this package uses it.

The likelihood's loops choose a rule row by row and a step sample by sample, which arrays cannot
do without wasting most of their work. Those loops are compiled; all else is NumPy. Compiled code
may not allocate, so its callers hand it scratch arrays.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc
from numba.extending import register_jitable

from fuzzlife.linking import Linker

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts (_nrt), passing an array costs no atomic operations.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_IMPORT = re.compile(r"^from (fuzzlife[\w.]*) import", re.MULTILINE)
_numba: Any = numba
_c_function: Any = CFunc
_register: Any = register_jitable

# Numba's dispatcher for each entry point.
DISPATCHERS: list[Any] = []


def compiled(function: Function) -> Function:
    """For a helper of compiled code, which Numba copies into each caller."""
    return cast(Function, _register(no_cfunc_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Like `compiled`, for the innermost loops. Used everywhere, it would treble compile time."""
    return cast(Function, _register(no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)(function))


def linked(function: Function) -> Function:
    """For a large function of compiled code, compiled once to the types of its annotations."""
    _LINKER.declare(function)
    return function


def address_of(function: Callable[..., Any]) -> int:
    """Compiles an annotated function, for compiled code to call through `by_address`."""
    return _LINKER.address_of(function)


def unlinked_functions() -> list[Callable[..., Any]]:
    """The linked functions that are not loaded yet, sorted alike in every process."""
    return sorted(_LINKER.pending, key=lambda function: (function.__module__, function.__name__))


def entry_point(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, and lets other threads run."""
    dispatcher = _with_cache(
        _numba.njit(function, nogil=True, no_cfunc_wrapper=True, **_OPTIONS), function
    )
    DISPATCHERS.append(dispatcher)

    @wraps(function)
    def enter(*arguments: Any) -> Any:
        if _LINKER.pending:
            _LINKER.link_pending()
        return dispatcher(*arguments)

    return cast(Function, enter)


def _build_c_function(function: Callable[..., Any], signature: Any) -> Any:
    types = signature.args, signature.return_type
    built = _with_cache(_c_function(function, types, locals={}, options=_OPTIONS), function)
    built.compile()
    return built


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


def _with_cache(compiler: Any, function: Callable[..., Any]) -> Any:
    # Numba's cache misses a change to a function called from another file, but is filed by name.
    function.__qualname__ += f"_{_digest_of_sources(Path(function.__code__.co_filename))}"
    with suppress(RuntimeError):  # No folder is writable, so compile at every start.
        compiler._cache = _ForgivingCache(function)  # type: ignore[no-untyped-call]
    return compiler


@cache
def _digest_of_sources(path: Path) -> str:
    """Of a file, and of all of this package that it imports directly or through others."""
    source, root = path.read_text(encoding="utf-8"), Path(__file__).parents[1]
    imported = [root.joinpath(*name.split(".")) for name in _IMPORT.findall(source)]
    digests = [
        _digest_of_sources(each.with_suffix(".py")) for each in imported if not each.is_dir()
    ]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()[:12]


_LINKER = Linker(_build_c_function)
