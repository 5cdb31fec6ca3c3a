"""A FlatZinc model: a statement, and what to print of its solutions."""

import attrs

from ..integer.statement import Ranges, Statement, Variable

Term = int | Variable


@attrs.frozen
class Output:
    """An array has the first and the last index of each dimension. A single variable has none."""

    name: str
    terms: tuple[Term, ...]
    is_boolean: bool
    dimensions: Ranges = ()


@attrs.define(eq=False)
class FlatModel(Statement):
    outputs: list[Output] = attrs.Factory(list)
