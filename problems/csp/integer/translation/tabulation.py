"""A formula on a few small variables as a table, which prunes more than its parts would."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from ..statement import Call, Variable
from .sums import Sums

# By the number of unfixed variables: the most combinations of their values.
MOST_ROWS = {1: 10_000, 2: 10_000, 3: 3000}
# With two or more, a table goes through a variable's values at each change, which is slow for a wide one.
MOST_VALUES = 300
MOST_PARTS = 60
SAFE = 2**31

# Without one of these, the ordinary propagators prune as much.
WEAK = frozenset(("mul", "div", "mod", "abs"))
OPERATORS: dict[str, Callable[..., Any]] = {
    "sum": lambda coefficients, terms: sum(factor * term for factor, term in zip(coefficients, terms, strict=True)),
    "mul": np.multiply,
    "div": lambda dividend, divisor: (dividend - np.fmod(dividend, divisor)) // divisor,
    "mod": np.fmod,
    "abs": np.abs,
    "min": lambda terms: reduce(np.minimum, terms),
    "max": lambda terms: reduce(np.maximum, terms),
    "if": np.where,
    "eq": np.equal,
    "ne": np.not_equal,
    "le": np.less_equal,
    "lt": np.less,
    "not": np.logical_not,
    "and": lambda truths: reduce(np.logical_and, truths, True),
    "or": lambda truths: reduce(np.logical_or, truths, False),
}


class Unsuitable(Exception):
    pass


class Formula:
    """Its `shape` has positions in place of variables, so that many constraints share one table."""

    def __init__(self, translation: Sums, numbers: list[int], expression: Call) -> None:
        self.translation, self.numbers = translation, numbers
        self.scope: list[int] = []
        self.names: list[str] = []
        self.shape = self.shape_of(expression)

    def shape_of(self, part: Any) -> Any:
        if isinstance(part, Variable):
            variable = self.numbers[part.number]
            if self.translation.model.is_fixed(variable):
                return self.translation.lows[variable]
            if variable not in self.scope:
                self.scope.append(variable)
            if len(self.scope) > len(MOST_ROWS):
                raise Unsuitable
            return "variable", self.scope.index(variable)
        if isinstance(part, tuple):
            return "list", *map(self.shape_of, part)
        if not isinstance(part, Call):
            return part
        self.names.append(part.name)
        if part.name not in OPERATORS or len(self.names) > MOST_PARTS:
            raise Unsuitable
        return part.name, *map(self.shape_of, part.arguments)

    def tuples(self) -> Any:
        model, known = self.translation.model, self.translation.known
        has_choice = len(self.scope) < 3 and "or" in self.names and not {"eq", "ne"}.isdisjoint(self.names)
        if WEAK.isdisjoint(self.names) and not has_choice:
            raise Unsuitable
        if math.prod(map(model.size, self.scope)) > MOST_ROWS.get(len(self.scope), 0):
            raise Unsuitable
        if len(self.scope) > 1 and max(map(model.size, self.scope)) > MOST_VALUES:
            raise Unsuitable
        key = self.shape, *map(model.ranges, self.scope)
        if key not in known:
            grid = [axis.ravel() for axis in np.meshgrid(*map(model.values, self.scope), indexing="ij")]
            known[key] = np.column_stack(grid)[np.broadcast_to(_values(self.shape, grid) != 0, len(grid[0]))]
        return known[key]


def _values(shape: Any, grid: list[Any]) -> Any:
    """For each row of the grid. No number reaches SAFE, so nothing overflows."""
    if isinstance(shape, tuple) and shape[0] == "list":
        return [_values(part, grid) for part in shape[1:]]
    if not isinstance(shape, tuple):
        values = shape
    elif shape[0] == "variable":
        values = grid[shape[1]]
    else:
        arguments = [_values(part, grid) for part in shape[1:]]
        if shape[0] in ("div", "mod") and np.any(arguments[1] == 0):
            raise Unsuitable
        if shape[0] == "sum" and sum(map(abs, arguments[0])) > SAFE:
            raise Unsuitable
        values = OPERATORS[shape[0]](*arguments)
    if np.max(np.abs(values)) >= SAFE:
        raise Unsuitable
    return np.asarray(values, np.int64)
