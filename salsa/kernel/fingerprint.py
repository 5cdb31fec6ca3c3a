"""A digest of all that goes into a class's machine code, taken from the objects in memory and never from files.

Numba compiles bytecode, and freezes the globals that this reads. So the digest follows each method to its constants,
globals, closure and defaults, and on through the functions that it calls.
"""

import ctypes
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import cache
from inspect import ismodule
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from salsa.kernel.checked import Checked
from salsa.kernel.layout import Layout, ListOf

_CONSTANTS = (int, float, complex, str, bytes, type(None), type(...), slice, range, np.generic, np.dtype)
# Their own functions are known by name: their versions are part of each key.
_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}
# Numba copies a global array into the code up to this size. A larger one is read where it lies.
_MOST_COPIED_BYTES = 10**6
_THIS_PROCESS = os.urandom(8).hex()


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:24]


class Fingerprints:
    """As the code is now. Make a new one for each run, since a notebook may change anything between two."""

    def __init__(self) -> None:
        self._layouts: dict[Layout, str] = {}
        self._functions: dict[FunctionType, str] = {}
        self._overloads = _users_overloads()
        # What Numba compiles on its own, and then keeps whatever changes. Callees come first.
        self.helpers: dict[Any, str] = {}
        # A user's module may be passed on or read by `getattr`, so all its members count.
        self.modules: dict[ModuleType, str] = {}

    def of(self, layout: Layout) -> str:
        if layout not in self._layouts:
            cls = layout.python_class
            fields = [f"{name} {self._kind(kind)} {offset} {fixed}" for name, kind, offset, fixed in layout.fields]
            members = {name: member for base in reversed(cls.__mro__[:-1]) for name, member in vars(base).items()}
            methods = [
                f"{name} {self._function(getattr(cls, name))}"
                for name, member in members.items()
                if isinstance(member, FunctionType | staticmethod) and name not in ("__init__", "__new__")
            ]
            self._layouts[layout] = digest(cls.__name__, *fields, *methods)
        return self._layouts[layout]

    def _kind(self, kind: object) -> str:
        if isinstance(kind, ListOf):
            return f"list {self.of(kind.item)}"
        return self.of(kind) if isinstance(kind, Layout) else repr(kind)

    def _function(self, function: FunctionType, is_python: bool = False) -> str:
        """`is_python` is for the body of an overload, which runs as Python and so may read anything."""
        if function not in self._functions:
            bytecode, names = code_digest(function.__code__)
            self._functions[function] = bytecode  # What a recursive call sees.
            read = [function.__defaults__, tuple((function.__kwdefaults__ or {}).items()), *closure_of(function)]
            parts = [self._value(value, names, is_python) for value in read]
            parts += self._named(function.__globals__, names, is_python)
            parts += [self._overloaded(name) for name in names if name in self._overloads]
            self._functions[function] = digest(bytecode, *parts)
        return self._functions[function]

    def _named(
        self, namespace: dict[str, Any], names: tuple[str, ...], is_python: bool, within: tuple[object, ...] = ()
    ) -> list[str]:
        return [f"{n} {self._value(namespace[n], names, is_python, within)}" for n in names if n in namespace]

    def _value(self, value: Any, names: tuple[str, ...], is_python: bool, within: tuple[object, ...] = ()) -> str:
        """`names` are all that the reading function uses."""

        def each(items: Iterable[object]) -> str:
            return digest(*(self._value(item, names, is_python, (*within, value)) for item in items))

        if isinstance(value, Checked):
            return self._with_helpers(value.function)
        if isinstance(value, Enum):
            return each([type(value), value.name])
        if isinstance(value, np.ndarray | np.void):
            return _array(np.asarray(value))
        if isinstance(value, _CONSTANTS):
            return f"{type(value).__name__} {value!r}"
        if any(value is outer for outer in within):
            return "again"
        if isinstance(value, ModuleType):
            if value.__name__.partition(".")[0] not in _LIBRARIES:
                self.modules[value] = digest(*self._named(vars(value), _members(value), is_python, (*within, value)))
            return digest(*self._named(vars(value), names, is_python, (*within, value)), self.modules.get(value, ""))
        if isinstance(value, tuple) or (is_python and isinstance(value, list)):
            return each([type(value), *value])
        if is_python and isinstance(value, dict):
            return each(value.items())
        if isinstance(value, type) and issubclass(value, Enum):
            return each((name, member.value) for name, member in value.__members__.items())
        if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
            return each([value.__name__, value._fields, value.__new__.__defaults__])
        if _package(type(value)) == "numba":
            return self._numba_object(value)
        if isinstance(value, FunctionType) and value in self._overloads:
            return digest(self._function(value), self._overloaded(value))
        if isinstance(value, FunctionType) and is_python and _package(value) not in _LIBRARIES:
            return self._function(value, is_python)
        if hasattr(type(value), "_restype_"):  # A C function.
            return str(ctypes.cast(value, ctypes.c_void_p).value)
        # Machine code cannot read anything else, but for a library's functions and types.
        named = value if isinstance(value, type | np.ufunc) or hasattr(type(value), "__get__") else type(value)
        return f"{getattr(named, '__module__', '')} {getattr(value, '__name__', '')} {type(value).__name__}"

    def _with_helpers(self, function: FunctionType) -> str:
        found, parts = [function], []
        for caller in found:
            parts.append(self._function(caller))
            for name, helper in called_helpers(caller).items():
                found += [helper] * (helper not in found)
                parts.append(f"{name} {found.index(helper)}")
        return digest(*parts)

    def _numba_object(self, value: Any) -> str:
        """A function under `@njit`, `@vectorize`, `@cfunc` or `@intrinsic`; a `@jitclass`; or a type."""
        if hasattr(value, "class_type"):
            methods = value.class_type.jit_methods.values()
            return digest(str(value.class_type.struct), *map(self._numba_object, methods))
        function = getattr(value, "py_func", None) or getattr(value, "__wrapped__", None)
        if not isinstance(function, FunctionType):
            return str(value)
        options = [sorted(getattr(value, name, {}).items()) for name in ("targetoptions", "locals")]
        declared = [] if getattr(value, "_can_compile", True) else value.nopython_signatures
        found = digest(self._function(function, hasattr(value, "_defn")), str(options), str(declared))
        if hasattr(value, "recompile"):
            self.helpers[value] = found
        elif not hasattr(value, "_defn"):  # It cannot be compiled anew, so no other process may rely on it.
            return digest(found, _THIS_PROCESS)
        return found

    def _overloaded(self, key: object) -> str:
        found = digest(*(self._function(template._overload_func, True) for template in self._overloads[key]))
        self.helpers.update(dict.fromkeys(self._overloads[key], found))
        return found


def called_helpers(function: FunctionType) -> dict[tuple[str, str], FunctionType]:
    """The user's functions that it may call, each by its name and "", or by its module's name and its own."""
    names = code_digest(function.__code__)[1]
    read = {name: function.__globals__[name] for name in names if name in function.__globals__}
    read |= zip(function.__code__.co_freevars, closure_of(function), strict=True)
    found = {(name, ""): value for name, value in read.items()}
    for name, module in read.items():
        if isinstance(module, ModuleType) and _is_users(module.__name__):
            found |= {(name, member): vars(module).get(member) for member in names}
    found |= {key: getattr(value, "py_func", None) for key, value in found.items() if _package(type(value)) == "numba"}
    return {key: value for key, value in found.items() if type(value) is FunctionType and _is_users(value.__module__)}


def _is_users(module: str | None) -> bool:
    return str(module).partition(".")[0] not in _LIBRARIES - {"__main__"} and not str(module).startswith("salsa.kernel")


@cache
def code_digest(code: CodeType) -> tuple[str, tuple[str, ...]]:
    """Its digest, and the names that it uses. Lines and files do not count, so a new comment compiles nothing."""
    parts, names = [code.co_code.hex(), code.co_exceptiontable.hex()], list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            parts.append(code_digest(constant)[0])
            names += code_digest(constant)[1]
        else:
            parts.append(repr(sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant))
    signature = code.co_argcount, code.co_kwonlyargcount, code.co_flags, code.co_varnames, code.co_freevars
    return digest(*parts, repr(code.co_names), repr(signature)), tuple(dict.fromkeys(names))


def _members(module: ModuleType) -> tuple[str, ...]:
    return tuple(name for name, held in vars(module).items() if not (name.startswith("__") or ismodule(held)))


def closure_of(function: FunctionType) -> Iterator[object]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            yield "unbound"


def _array(array: np.ndarray[Any, Any]) -> str:
    is_copied = array.nbytes <= _MOST_COPIED_BYTES and (array.flags.c_contiguous or array.flags.f_contiguous)
    content = hashlib.sha256(array.tobytes()).hexdigest() if is_copied else array.ctypes.data
    return f"{array.dtype} {array.shape} {array.strides} {content}"


def _package(value: object) -> str:
    return str(getattr(value, "__module__", "")).partition(".")[0]


def _users_overloads() -> dict[object, list[Any]]:
    """Numba's templates for `@overload`, `@register_jitable` and `@overload_method`, by function or by name."""
    templates = sys.modules.get("numba.core.typing.templates")
    if templates is None:
        return {}
    return _index_overloads(templates.builtin_registry, len(templates.builtin_registry.functions))


@cache
def _index_overloads(registry: Any, _count: int) -> dict[object, list[Any]]:
    found: dict[object, list[Any]] = {}
    for template in (*registry.functions, *registry.attributes):
        if overload := getattr(template, "_overload_func", None):
            key = getattr(template, "_attr", template.key)
            if not {_package(overload), _package(key)} <= {"", "salsa", *_LIBRARIES}:
                found.setdefault(key, []).append(template)
    return found
