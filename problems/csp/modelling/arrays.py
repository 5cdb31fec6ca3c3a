"""NumPy arrays of expressions."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np

from salsa.errors import InputError
from salsa.plugin import is_several

from .expressions import BINARY, Expression, if_then_else, implies, multiply, not_a_bool
from .parts import rows_of, whole
from .places import refusal

OPERATIONS: dict[str, Callable[..., Expression]] = {
    **BINARY,
    "positive": Expression.of,
    "negative": lambda value: -Expression.of(value),
    "absolute": lambda value: abs(Expression.of(value)),
    "square": lambda value: multiply(value, value),
    "invert": lambda value: ~Expression.of(value),
    "logical_not": lambda value: ~Expression.of(value),
}
# What a reduction of nothing gives.
IDENTITIES = {"add": 0, "multiply": 1, "logical_and": 1, "logical_or": 0, "logical_xor": 0}


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """A NumPy array of expressions and whole numbers. Operators work on each entry, and an index may be a variable."""

    def __new__(cls, entries: Any) -> "Array":
        cells = _objects(entries)
        if any(is_several(entry) for entry in cells.flat if type(entry) is not int):
            raise refusal("the rows of an array must have one length")
        checked = (entry if isinstance(entry, Expression) else whole(entry) for entry in cells.flat)
        return np.fromiter(checked, object, cells.size).reshape(cells.shape).view(cls)

    def __getitem__(self, key: Any) -> Any:
        indices = key if isinstance(key, tuple) else (key,)
        if not any(map(_has_expressions, indices)):
            return super().__getitem__(key)
        if _is_mask(key, self.shape):
            raise refusal(
                "Booleans cannot select entries before the model is solved; multiply by them, or use IfThenElse"
            )
        if len(indices) > self.ndim or any(index is None or index is ... for index in indices):
            raise refusal(f"beside a variable, give at most one index or slice for each of the {self.ndim} dimensions")
        if not any(map(is_several, indices)):
            return _looked_up(np.asarray(self), indices)
        if len(indices) < self.ndim or any(isinstance(index, slice) for index in indices):
            raise refusal("beside an array of variables, each dimension needs an index that is not a slice")
        return elementwise(lambda *each: _looked_up(np.asarray(self), each), *indices)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _through_numpy(self, ufunc, method, *inputs, **options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function is np.where and len(arguments) == 3:
            return elementwise(if_then_else, *arguments)
        made = super().__array_function__(function, types, arguments, options)
        return made.view(Array) if type(made) is np.ndarray and made.dtype == object else made

    def implies(self, consequence: Any) -> Any:
        """Entry by entry."""
        return elementwise(implies, self, consequence)

    def __bool__(self) -> NoReturn:
        raise not_a_bool("an array of expressions")

    def __repr__(self) -> str:
        return f"Array({self})"

    def __str__(self) -> str:
        return str(np.asarray(self))


def elementwise(operation: Callable[..., Any], *operands: Any) -> Any:
    if not any(isinstance(operand, np.ndarray) or is_several(operand) for operand in operands):
        return operation(*operands)
    return _run(np.frompyfunc(operation, len(operands), 1), operands, {})


def _through_numpy(_: Any, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    name, targets = ufunc.__name__, options.pop("out", ())
    options.pop("dtype", None)
    if name == "matmul":
        made = _run(np.matmul, inputs, options)
    elif name not in OPERATIONS or method == "at":
        raise refusal(f"NumPy's {name}{'.at' * (method == 'at')} does not work on expressions")
    elif method == "__call__" and not options:
        made = elementwise(OPERATIONS[name], *inputs)
    else:
        each = np.frompyfunc(OPERATIONS[name], ufunc.nin, 1, identity=IDENTITIES.get(name))
        made = _run(getattr(each, method), inputs, options)
    # `loads += x` cannot write expressions into an array of numbers, so it gives a new array.
    if targets and isinstance(targets[0], Array):
        np.asarray(targets[0])[...] = made
        return targets[0]
    if targets and targets[0] is not inputs[0]:
        raise refusal("an array of numbers cannot hold expressions")
    return made


# So `weights * x` is an array of expressions too, where x is one variable.
Expression.__array_ufunc__ = _through_numpy  # type: ignore[attr-defined]


def _run(function: Callable[..., Any], operands: tuple[Any, ...], options: dict[str, Any]) -> Any:
    arrays = [_objects(operand) for operand in operands]
    try:
        made = function(*arrays, **options)
    except InputError:
        raise
    except ValueError as cause:  # NumPy's own, as for shapes that do not fit.
        raise refusal(str(cause).strip()) from None
    return made.view(Array) if isinstance(made, np.ndarray) else Expression.of(made)


def _objects(given: Any) -> np.ndarray[Any, Any]:
    if np.ma.is_masked(given):
        raise refusal("the array has masked values; fill them first")
    if is_several(given) and not hasattr(given, "__array__"):
        given = rows_of(given)
    try:
        return np.asarray(given, dtype=object)
    except ValueError:
        raise refusal("the rows of an array must have one length") from None


def _has_expressions(index: Any) -> bool:
    if isinstance(index, np.ndarray):
        return bool(index.dtype == object)
    return isinstance(index, Expression) or (isinstance(index, list) and any(map(_has_expressions, index)))


def _is_mask(key: Any, shape: tuple[int, ...]) -> bool:
    """NumPy would read `weights[taken]` as a selection, not as a list of the indices 0 and 1."""
    if isinstance(key, tuple) or not is_several(key):
        return False
    cells = _objects(key)
    return cells.shape == shape and all(Expression.of(entry).is_truth for entry in cells.flat)


def _looked_up(cells: np.ndarray[Any, Any], indices: tuple[Any, ...]) -> Any:
    """Each index is an expression, a number or a slice."""
    unknown = [index for index in indices if _is_unknown(index)]
    key = [slice(None) if _is_unknown(index) else index if type(index) is slice else whole(index) for index in indices]
    try:
        cells = cells[tuple(key)]
    except IndexError as cause:
        raise refusal(cause) from None
    if not unknown:
        return cells.view(Array) if isinstance(cells, np.ndarray) else cells
    remaining = [index for index in indices if _is_unknown(index) or type(index) is slice]
    axes = [axis for axis, index in enumerate(remaining) if _is_unknown(index)]
    cells = np.moveaxis(cells, axes, range(-len(axes), 0))
    made = np.empty(cells.shape[: -len(axes)], object)
    for position in np.ndindex(made.shape):
        made[position] = _element(cells[position], unknown)
    return made.view(Array) if made.ndim else made.item()


def _is_unknown(index: Any) -> bool:
    return isinstance(index, Expression) and type(index.node) is not int


def _element(cells: np.ndarray[Any, Any], indices: list[Expression]) -> Expression:
    if not cells.size:
        raise refusal("an empty array has no entry for a variable to choose")
    entries, width = tuple(cells.ravel().tolist()), cells.shape[1] if len(indices) == 2 else 0
    is_constant = set(map(type, entries)) == {int}
    entries, is_truth = _constants(entries, width) if is_constant else _arranged(entries, width)
    if width:
        return Expression.applied("matrix", entries, *indices, 0, 0, is_truth=is_truth)
    place = indices[0]
    if len(indices) > 2:
        # Each offset is looked up, so that an index out of its range has no value and reaches no other row.
        steps = [range(0, math.prod(cells.shape[at:]), math.prod(cells.shape[at + 1 :])) for at in range(cells.ndim)]
        offsets = [Expression.applied("element", tuple(step), at, 0) for step, at in zip(steps, indices, strict=True)]
        place = Expression.chained("sum", [(1, offset) for offset in offsets])
    return Expression.applied("element", entries, place, 0, is_truth=is_truth)


def _arranged(cells: tuple[Any, ...], width: int) -> tuple[tuple[Any, ...], bool]:
    """The entries, in rows if there is a width, and whether all are truths."""
    entries = tuple([whole(cell) if type(cell) is int else Expression.of(cell) for cell in cells])
    is_truth = all(entry in (0, 1) if isinstance(entry, int) else entry.is_truth for entry in entries)
    rows = tuple(entries[first : first + width] for first in range(0, len(entries), width)) if width else entries
    return rows, is_truth


# Lookups in the same constants share one tuple, so that the translation makes one table for them all.
_constants = lru_cache(16)(_arranged)
