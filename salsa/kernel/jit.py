"""All the Numba glue: `@compiled` classes, and the entry points that run their methods as machine code.

A compiled class is ordinary Python, and `__init__` always runs as Python. `share` then moves an object's
annotated fields into a record of 8-byte words that both Python and machine code use. Python owns the memory,
so machine code counts no references.
"""

import ctypes
import inspect
import operator
import sys
from collections.abc import Callable, Iterator
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Annotated, Any, NamedTuple, TypeVar, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

from salsa.kernel.cache import cache_folder, fingerprint

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# Python may replace such an array while machine code runs. Any other array field is taken to stay in place.
GrowingInts = Annotated[Ints, "growing"]

Class = TypeVar("Class", bound=type)

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_SUBSCRIPTS = {"__getitem__": operator.getitem, "__setitem__": operator.setitem}
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
_WORD = ir.IntType(64)
_struct_classes: dict[type, type["_Struct"]] = {}


def compiled(cls: Class) -> Class:
    """Let the class run as machine code.

    Its annotated fields may hold an int, a float, a bool, a NumPy array, another compiled object or a list
    of these objects. Methods may assign the first three only. Other attributes are for Python alone.
    """
    struct_class = type(cls.__name__, (_Struct,), {"python_class": cls})
    _struct_classes[cls] = struct_class
    extending.register_model(struct_class)(_PointerModel)
    for name, method in inspect.getmembers(cls, inspect.isfunction):
        if name in _SUBSCRIPTS:
            extending.overload(_SUBSCRIPTS[name], jit_options=_OPTIONS)(_selector(struct_class, method))
        elif not name.startswith("__"):
            extending.overload_method(struct_class, name, jit_options=_OPTIONS)(
                _selector(struct_class, method)
            )
    return cls


def is_compiled(value: object) -> bool:
    """Whether the object, with all that it holds, can run as machine code."""
    if hasattr(value, "_struct"):
        return True
    if type(value) not in _struct_classes or numba.config.DISABLE_JIT:
        return False
    return all(is_compiled(member) for member in _members(value))


def share(value: Any) -> int:
    """Move a compiled object's fields to where machine code sees them, and give that address."""
    if not hasattr(value, "_struct"):
        for member in _members(value):
            share(member)
        held = {name: getattr(value, name) for name in _hints(type(value))}
        fields, size = [], 0
        for name, hint in _hints(type(value)).items():
            kind = _SCALARS.get(hint) or _kind_of(held[name])
            fields.append(_Field(name, kind, size, hint not in _SCALARS and hint != GrowingInts))
            size += 1 + getattr(kind, "ndim", 0)
        value._struct = _struct(type(value), tuple(fields))
        value._record = np.zeros(size + 1, np.int64)
        value._ints, value._floats = value._record.data, value._record.view(np.float64).data
        value.__class__ = _shared_class(value._struct)
        for name, content in held.items():
            setattr(value, name, content)
    return int(value._record.ctypes.data)


def entry_point(method: Any, on_compile: Callable[[], None]) -> int:
    """The address of machine code for a shared object's method, which takes no argument and returns an int.

    The code takes the object's address. It returns one more than the method does, or 0 if that raised.
    """
    key = (method.__self__._struct, method.__name__)
    if key not in _entry_points:
        _entry_points[key] = _load_or_compile(*key, on_compile)
    return int(_entry_points[key].address)


ENTRY_POINT = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)


def enter(address: int, argument: int) -> int:
    """Call an entry point, from Python (without the GIL) or from machine code."""
    return int(ENTRY_POINT(address)(argument))


# The Python side of a shared object.


class _Field(NamedTuple):
    name: str
    kind: Any
    offset: int
    constant: bool


@cache
def _hints(cls: type) -> dict[str, Any]:
    return get_type_hints(cls, include_extras=True)


def _members(value: object) -> Iterator[object]:
    for name, hint in _hints(type(value)).items():  # type: ignore[arg-type]
        member = getattr(value, name)
        if isinstance(member, list):
            yield from member
        elif hint not in _SCALARS and not isinstance(member, np.ndarray):
            yield member


def _kind_of(member: Any) -> Any:
    if isinstance(member, np.ndarray):
        return types.Array(numba.from_dtype(member.dtype), member.ndim, "C")
    return _StructList(member[0]._struct) if isinstance(member, list) else member._struct


@cache
def _shared_class(struct: "_Struct") -> type:
    cls = struct.python_class
    return type(cls.__name__, (cls,), {field.name: _accessor(field) for field in struct.fields.values()})


def _accessor(field: _Field) -> property:
    name, kind, offset, _ = field

    def store(owner: Any, member: Any) -> None:
        vars(owner)[name] = member
        if isinstance(member, list):
            member = vars(owner)[f"_{name}_addresses"] = np.array([len(member), *map(share, member)])
            owner._ints[offset] = member.ctypes.data
        elif isinstance(member, np.ndarray):
            if not member.flags.c_contiguous:
                raise TypeError(f"{type(owner).__name__}.{name} must be a contiguous array")
            owner._record[offset : offset + 1 + member.ndim] = (member.ctypes.data, *member.shape)
        else:
            owner._ints[offset] = share(member)

    if kind == types.float64:
        return property(lambda o: o._floats[offset], lambda o, v: o._floats.__setitem__(offset, v))
    if kind in _SCALARS.values():
        cast = bool if kind == types.boolean else int
        return property(lambda o: cast(o._ints[offset]), lambda o, v: o._ints.__setitem__(offset, int(v)))
    return property(lambda owner: vars(owner)[name], store)


# The Numba side: types, and how their fields and methods become machine code.


class _Struct(types.Type):  # type: ignore[misc]
    """The address of a record. Each compiled class has a subclass, to which its methods are attached."""

    python_class: type

    def __init__(self, fields: tuple[_Field, ...]) -> None:
        self.fields = {field.name: field for field in fields}
        cls = self.python_class
        layout = fingerprint(set(), f"{cls.__module__}.{cls.__qualname__}{fields}")
        super().__init__(f"{cls.__name__}_{layout[:12]}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _struct, (self.python_class, tuple(self.fields.values()))

    def source_folders(self) -> set[Path]:
        modules = [sys.modules.get(cls.__module__) for cls in self.python_class.__mro__[:-1]]
        folders = {Path(getattr(module, "__file__", "")).parent for module in modules}
        for field in self.fields.values():
            if isinstance(member := getattr(field.kind, "item", field.kind), _Struct):
                folders |= member.source_folders()
        return folders


class _StructList(types.Type):  # type: ignore[misc]
    """The address of a length, followed by the addresses of that many records."""

    def __init__(self, item: _Struct) -> None:
        self.item = item
        super().__init__(f"list[{item}]")


@cache
def _struct(cls: type, fields: tuple[_Field, ...]) -> _Struct:
    return _struct_classes[cls](fields)


@extending.register_model(_StructList)
class _PointerModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


def _selector(struct_class: type, method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def select(owner: Any, *arguments: Any, **named: Any) -> Any:
        return method if isinstance(owner, struct_class) else None

    return select


@extending.infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Struct

    def generic_resolve(self, struct: _Struct, name: str) -> Any:
        return struct.fields[name].kind if name in struct.fields else None


def _word(builder: Any, record: Any, offset: int, stored: Any) -> Any:
    return builder.bitcast(builder.gep(record, [_WORD(offset)], inbounds=True), stored.as_pointer())


def _read_field(context: Any, builder: Any, struct: _Struct, record: Any, name: str) -> Any:
    _, kind, offset, constant = struct.fields[name]

    def load(stored: Any, index: int = 0) -> Any:
        word = builder.load(_word(builder, record, offset + index, stored))
        if constant:
            word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word

    if kind == types.boolean:
        return builder.trunc(load(_WORD), ir.IntType(1))
    if not isinstance(kind, types.Array):
        return load(context.get_value_type(kind))
    element = context.get_data_type(kind.dtype)
    shape = [load(_WORD, 1 + axis) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(element))]
    for extent in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
    array = context.make_array(kind)(context, builder)
    populate_array(array, load(element.as_pointer()), shape, strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()


def _write_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (struct, given), (record, value) = signature.args, arguments
    _, kind, offset, _ = struct.fields[name]
    if kind not in _SCALARS.values():
        raise numba.TypingError(f"compiled code cannot replace {name}; assign to {name}[:] instead")
    value = context.cast(builder, value, given, kind)
    if kind == types.boolean:
        value = builder.zext(value, _WORD)
    builder.store(value, _word(builder, record, offset, value.type))


extending.lower_getattr_generic(_Struct)(_read_field)
extending.lower_setattr_generic(_Struct)(_write_field)


def _list_word(typing_context: Any, items: _StructList, index: Any, wanted: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        stored = context.get_value_type(signature.return_type)
        return builder.load(_word(builder, builder.gep(arguments[0], [arguments[1]]), 0, stored))

    return wanted.instance_type(items, types.int64, wanted), generate


def _call_address(typing_context: Any, address: Any, argument: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function = builder.inttoptr(arguments[0], ir.FunctionType(_WORD, [_WORD]).as_pointer())
        return builder.call(function, [arguments[1]])

    return types.int64(types.int64, types.int64), generate


_read_list_word, _call = extending.intrinsic(_list_word), extending.intrinsic(_call_address)


def _list_length(items: Any) -> Any:
    return (lambda items: _read_list_word(items, 0, types.int64)) if isinstance(items, _StructList) else None


def _list_item(items: Any, index: Any) -> Any:
    if not isinstance(items, _StructList):
        return None
    item = items.item
    return lambda items, index: _read_list_word(items, index + 1, item)


_overload = {"jit_options": _OPTIONS, "strict": False}
extending.overload(len, **_overload)(_list_length)
extending.overload(operator.getitem, **_overload)(_list_item)
extending.overload(enter, **_overload)(lambda address, argument: lambda address, argument: _call(address, argument))


# Entry points, cached on disk.

_entry_points: dict[tuple[_Struct, str], Any] = {}


def _natural(answer: Any) -> int:
    return int(answer or 0)


@extending.overload(_natural, **_overload)  # type: ignore[untyped-decorator]
def _natural_for(answer: Any) -> Any:
    return (lambda answer: 0) if answer == types.none else (lambda answer: int(answer))


def _load_or_compile(struct: _Struct, method: str, on_compile: Callable[[], None]) -> Any:
    def template(owner: Any) -> int:
        try:
            return _natural(owner.METHOD()) + 1
        except Exception:
            return 0

    settings = f"{struct} {method} {numba.__version__} {numba.config.BOUNDSCHECK} {sys.version}"
    key = fingerprint(struct.source_folders() | {Path(__file__).parent}, settings)
    code = template.__code__
    function = FunctionType(
        code.replace(co_names=tuple(method if name == "METHOD" else name for name in code.co_names)),
        globals(),
    )
    # Numba names its cache files after the function, so entries never share a file, nor race for one.
    function.__qualname__ = f"{struct.python_class.__name__}_{key}"
    folder, users_setting = cache_folder(), numba.config.CACHE_DIR
    if folder is None or not any(folder.glob(f"*/*{key}*.nbc")):
        on_compile()
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.cfunc(types.int64(struct), cache=folder is not None, error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = users_setting
