"""A digest of what an object holds, the same in every process.

A pickle will not do: it varies with the order of sets and with what is cached, and it only names a function.
"""

import copyreg
import hashlib
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cached_property
from types import FunctionType, ModuleType
from typing import Any

import attrs
import numpy as np

from salsa.kernel.fingerprint import closure_of, code_digest
from salsa.plugin import Rule, loose

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def content_digest(value: object) -> bytes:
    return _Content().of(value).encode()


class _Content:
    def __init__(self) -> None:
        # Each object is kept, so that no other gets its id.
        self.known: dict[int, tuple[object, str]] = {}

    def of(self, value: Any) -> str:
        if value is None or type(value) in (bool, int, float, complex, str):
            return repr(value)
        if id(value) not in self.known:
            self.known[id(value)] = value, "again"
            self.known[id(value)] = value, _hashed([type(value).__name__, *self._parts(value)])
        return self.known[id(value)][1]

    def _parts(self, value: Any) -> Iterable[str]:
        if type(value) in (list, tuple):
            return map(self.of, value)
        if type(value) is dict:
            return (self.of(part) for pair in value.items() for part in pair)
        if isinstance(value, set | frozenset):
            return sorted(map(self.of, value))
        if isinstance(value, bytes | bytearray):
            return [hashlib.sha256(value).hexdigest()]
        if isinstance(value, np.ndarray):
            content = value.tolist() if value.dtype.hasobject or type(value) is not np.ndarray else value.tobytes()
            return [str((value.dtype, value.shape)), self.of(content)]
        if isinstance(value, Rule):  # Its code counts even if it is installed.
            own = self._function(value.function) if isinstance(value.function, FunctionType) else ()
            return [*own, self.of(value.function), self.of(value.arrays)]
        if isinstance(value, FunctionType):
            return self._function(value) if _is_own(value.__module__) else [str(value.__module__), value.__qualname__]
        if isinstance(value, type):
            return self._class(value) if _is_own(value.__module__) else [value.__module__, value.__qualname__]
        if isinstance(value, ModuleType):
            return [] if _is_own(value.__name__) else [value.__name__]
        if attrs.has(type(value)):
            return [self.of(type(value)), *(self.of(getattr(value, f.name, None)) for f in attrs.fields(type(value)))]
        return self._reduced(value)

    def _function(self, function: FunctionType) -> Iterator[str]:
        code, names = code_digest(function.__code__)
        yield code
        read = [function.__defaults__, function.__kwdefaults__, *closure_of(function)]
        read += [function.__globals__[name] for name in names if name in function.__globals__]
        modules: list[ModuleType] = []
        for value in read:
            yield self.of(value)
            if isinstance(value, ModuleType) and _is_own(value.__name__) and value not in modules:
                modules.append(value)
                read += [vars(value)[name] for name in names if name in vars(value)]

    def _class(self, cls: type) -> Iterator[str]:
        yield from (cls.__qualname__, self.of(cls.__bases__))
        for name, member in list(vars(cls).items()):
            if name in ("__call__", "__getitem__") or not name.startswith(("__", "_abc_")):
                held = [getattr(member, part) for part in ("fget", "func", "__func__") if hasattr(member, part)]
                if held or isinstance(member, FunctionType) or not hasattr(member, "__get__"):
                    yield from (name, self.of(held or member))

    def _reduced(self, value: Any) -> Iterator[str]:
        """What pickle would store."""
        if inner := getattr(value, "__wrapped__", None):  # As under `@njit` or `@cache`.
            yield self.of(inner)
            return
        reduce = copyreg.dispatch_table.get(type(value))
        reduced: Any = reduce(value) if reduce else value.__reduce_ex__(4)
        for part in [reduced] if isinstance(reduced, str) else reduced:
            if isinstance(part, dict):
                part = {k: v for k, v in part.items() if not isinstance(getattr(type(value), k, 0), cached_property)}
            yield self.of(list(part) if isinstance(part, Iterator) else part or None)


def _is_own(module: str | None) -> bool:
    """Whether its code may change without a new version."""
    name = module or "__main__"
    if name == "__main__" or name.startswith(f"{loose.__name__}."):
        return True
    if name.partition(".")[0] in ("salsa", *sys.stdlib_module_names):
        return False
    return not str(getattr(sys.modules.get(name), "__file__", "")).startswith(_INSTALLED)


def _hashed(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()
