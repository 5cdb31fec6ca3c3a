# mypy: allow-untyped-decorators
"""From a method to the object code of its entry point. Importing this module imports Numba."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType, ModuleType
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import compiler_lock, registry
from numba.core.typing.templates import builtin_registry

from salsa.errors import InputError
from salsa.kernel.failures import explain_failure
from salsa.kernel.fingerprint import Fingerprints
from salsa.kernel.glue import checking, methods, pipeline, settings  # noqa: F401 (`checking` extends Numba)
from salsa.kernel.glue.linking import Method, object_code
from salsa.kernel.glue.loading import ObjectCode
from salsa.kernel.glue.methods import Methods
from salsa.kernel.glue.structs import Struct, struct_of
from salsa.kernel.layout import Layout

_WORD = ir.IntType(64)

settings.note_sources()


@contextmanager
def compiling(fingerprints: Fingerprints) -> Iterator[None]:
    """`compile_entry` works inside this block, also in a process that is forked there."""
    with compiler_lock.global_compiler_lock:
        registry.cpu_target.typing_context.refresh()
        registry.cpu_target.target_context.refresh()
        Methods.current = Methods(fingerprints)
        with _explaining():
            _refresh(fingerprints)
        with pipeline.remembering_calls():
            yield


def compile_entry(layout: Layout, method: str, symbol: str) -> ObjectCode:
    code, struct = _call_method.__code__, struct_of(layout, Methods.current.fingerprints)
    names = tuple(method if name == "METHOD" else name for name in code.co_names)
    with _explaining():
        caller = Methods.current.get(FunctionType(code.replace(co_names=names), globals()), (struct,))
    return object_code(_wrapper(caller, struct, symbol), symbol, caller)


def set_environments(code: ObjectCode) -> None:
    """Tell code that was compiled and loaded here where Python's objects are."""
    for name in code.imports:
        if name in methods.environments:
            registry.cpu_target.target_context.codegen().set_env(name, methods.environments[name])


def _natural(answer: Any) -> int:
    return int(answer or 0)


@extending.overload(_natural, strict=False)
def _compile_natural(answer: Any) -> Any:
    return (lambda answer: 0) if answer == types.none else (lambda answer: int(answer))


def _call_method(owner: Any) -> int:
    return _natural(owner.METHOD()) + 1


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        yield
    except numba.NumbaError as error:
        raise InputError(explain_failure(str(error))) from error
    except AttributeError as error:  # Some of Numba's NumPy functions take their argument for an array unasked.
        if not isinstance(error.obj, Struct):
            raise
        raise InputError(explain_failure(f"Invalid use of {error.obj} as an array\n{_place(error)}")) from error


def _place(error: Exception) -> str:
    """Of the method that was being compiled, as Numba would write it."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__) if frame.f_code.co_name == "_compile_method"]
    code = frames[-1].f_locals["method"].__code__
    return f'File "{code.co_filename}", line {code.co_firstlineno}'


def _wrapper(method: Method, struct: Struct, symbol: str) -> Any:
    """A C function that calls the method."""
    context = registry.cpu_target.target_context
    module = context.create_module(symbol)
    entry = ir.Function(module, ir.FunctionType(_WORD, [_WORD.as_pointer()]), symbol)
    builder = ir.IRBuilder(entry.append_basic_block())
    status, answer = methods.call(context, builder, method, (struct,), entry.args)
    builder.ret(builder.select(status.is_error, _WORD(0), answer))
    return module


_compiled_helpers: dict[Any, str] = {}
_compiled_modules: dict[ModuleType, str] = {}


def _refresh(fingerprints: Fingerprints) -> None:
    """Numba keeps what it compiled of an `@njit` function or an overload, with the globals as they were then."""
    if any(_compiled_modules.setdefault(module, now) != now for module, now in fingerprints.modules.items()):
        _compiled_modules.update(fingerprints.modules)
        _compiled_helpers.clear()
        for template in builtin_registry.functions:  # That of `getattr`, for one, has taken the module as an argument.
            if "Module(" in str(list(getattr(template, "_impl_cache", ()))):
                template._impl_cache.clear()
    for helper, fingerprint in fingerprints.helpers.items():
        if _compiled_helpers.get(helper) != fingerprint:
            if hasattr(helper, "recompile"):
                helper.recompile()
            else:
                helper._impl_cache.clear()
            _compiled_helpers[helper] = fingerprint
