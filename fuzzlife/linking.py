"""Separate compilation for Numba.

Numba copies a function into each of its callers and optimises it there again, so a deep chain of
calls takes minutes to compile. A *linked* function is compiled once, as a C function, and called
through a pointer. Pointers also let data choose the function: a model holds those of its base
distribution, and a quantity that of its formula.
"""

import ctypes
import threading
import typing
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numba
from llvmlite import binding, ir  # type: ignore[import-untyped]
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin
from numba.core.typing import templates

from fuzzlife.arrays import Layout

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_numba: Any = numba
_types: Any = types
_templates: Any = templates
_lower: Any = lower_builtin
_cgutils: Any = cgutils
_SCALARS = {float: types.float64, int: types.int64, bool: types.boolean, type(None): types.void}


class Linker:
    """Compiles functions on first use, by `build(function, signature)`, and keeps them loaded."""

    def __init__(self, build: Callable[[Callable[..., Any], Any], Any]) -> None:
        self._build = build
        self._built: dict[Callable[..., Any], Any] = {}
        self._pointers: dict[Callable[..., Any], ctypes.c_void_p] = {}
        self._lock = threading.Lock()
        self.pending: list[Callable[..., Any]] = []

    def declare(self, function: Callable[..., Any]) -> None:
        """Let compiled code call `function` by its name, once `link_pending` has run."""
        # Cached machine code cannot hold an address, so it names a variable that holds one.
        symbol = f"{function.__module__}.{function.__name__}"
        self._pointers[function] = pointer = ctypes.c_void_p()
        binding.add_symbol(symbol, ctypes.addressof(pointer))
        self.pending.append(function)
        signature = _signature_of(function)

        def call(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            module = builder.module
            variable = module.globals.get(symbol) or ir.GlobalVariable(
                module, _cgutils.intp_t, symbol
            )
            return _call_at(context, builder, signature, builder.load(variable), arguments)

        _teach_numba(function, signature, call)

    def link_pending(self) -> None:
        for function in list(self.pending):
            self._pointers[function].value = self.address_of(function)
        self.pending = [each for each in self.pending if not self._pointers[each].value]

    def address_of(self, function: Callable[..., Any]) -> int:
        if function not in self._built:
            with self._lock:
                if function not in self._built:
                    self._built[function] = self._build(function, _signature_of(function))
        return int(self._built[function].address)


def by_address(
    prototype: Callable[Arguments, Result],
) -> Callable[Concatenate[int, Arguments], Result]:
    """For compiled code: calls the function at an address, which has the prototype's signature."""
    signature = _signature_of(prototype)

    def caller(address: int, *_: Any) -> Any:
        raise NotImplementedError("only compiled code can call an address")

    def call(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return _call_at(context, builder, signature, arguments[0], arguments[1:])

    _teach_numba(caller, signature.return_type(types.int64, *signature.args), call)
    return cast(Callable[Concatenate[int, Arguments], Result], caller)


def _teach_numba(function: Callable[..., Any], signature: Any, call: Callable[..., Any]) -> None:
    template = _templates.make_concrete_template(function.__name__, function, [signature])
    _templates.infer_global(function, _types.Function(template))
    _lower(function, *signature.args)(call)


def _call_at(context: Any, builder: Any, signature: Any, address: Any, arguments: Any) -> Any:
    machine_types = [context.get_value_type(each) for each in signature.args]
    function_type = ir.FunctionType(context.get_value_type(signature.return_type), machine_types)
    return builder.call(builder.inttoptr(address, function_type.as_pointer()), arguments)


def _signature_of(function: Callable[..., Any]) -> Any:
    """Numba's signature, from the function's annotations."""
    hints = typing.get_type_hints(function, include_extras=True)
    returned = _numba_type(hints.pop("return"))
    return returned(*map(_numba_type, hints.values()))


def _numba_type(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if typing.get_origin(annotation) is tuple:
        return _types.Tuple([_numba_type(each) for each in typing.get_args(annotation)])
    if typing.get_origin(annotation) is typing.Annotated:
        layout: Layout = annotation.__metadata__[0]
        element = _numba.from_dtype(layout.dtype)
        return _types.Array(element, layout.axes, "C") if layout.axes else element
    fields = typing.get_type_hints(annotation, include_extras=True)
    return _types.BaseTuple.from_types([_numba_type(each) for each in fields.values()], annotation)
