"""A constraint network, as the file states it."""

import attrs
import numpy as np

from salsa.kernel import Ints

# In a tuple, the * that stands for any value.
ANY = np.iinfo(np.int64).min

# The value of each variable that has one.
Assignment = dict[str, int]


@attrs.frozen(eq=False)
class Relation:
    """Many constraints may share one. It has a row for each tuple that it allows, or else forbids."""

    tuples: Ints
    allows: bool


@attrs.frozen
class Constraint:
    """Without a relation, it says that its variables all differ."""

    scope: tuple[int, ...]
    relation: Relation | None
    line: int


@attrs.define(eq=False)
class Network:
    """Variables count from 0, in the order of `numbers`. A domain is sorted, and meets the unary constraints."""

    source: str
    numbers: dict[str, int] = attrs.Factory(dict)
    arrays: dict[str, tuple[int, ...]] = attrs.Factory(dict)
    domains: list[Ints] = attrs.Factory(list)
    constraints: list[Constraint] = attrs.Factory(list)
