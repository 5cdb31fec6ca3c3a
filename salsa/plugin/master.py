"""The optional capability behind COLGEN: a problem as a choice of columns."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from salsa.kernel import Flags, Floats, IntList, Ints, compiled


class Column(NamedTuple):
    """What one member of a group does, such as a roster. It has at least one item."""

    group: int
    items: tuple[int, ...]
    cost: float


class Master(ABC):
    """Choose columns so that each item is in one, or open. The score of a solution must be minus its cost.

    A group has `least` to `most` columns, which come from its pricing problems: `group_of` has the group of each of
    these. Items and groups in different blocks have nothing to do with each other.
    """

    open_costs: Floats
    """Infinite for an item that may not stay open."""

    first_prices: Floats
    """A guess at what each item costs."""

    item_block: Ints
    group_block: Ints
    group_of: Ints
    least: Ints
    most: Ints

    greatest_cost: float
    """No block's solution costs more."""

    cost_step: float = 0.0
    """Unless 0, each cost is a multiple of it."""

    is_network: bool = False
    """Whether pricing is a `PathSpace` whose graph is always the same, and whose every path is a column."""

    @abstractmethod
    def columns(self, values: Sequence[int]) -> list[Column]:
        """Of a solution as the spaces store it."""

    @abstractmethod
    def values(self, columns: Sequence[Column]) -> list[int]: ...


def common_step(costs: ArrayLike) -> float:
    """The greatest number of which all finite costs are multiples, if they are in cents, or in cents an hour."""
    given = np.asarray(costs, float)
    units = 6000 * np.abs(given[np.isfinite(given)])
    if units.max(initial=0) > 1e13 or np.abs(units - units.round()).max(initial=0) > 1e-4:
        return 0.0
    return float(np.gcd.reduce(units.round().astype(np.int64), initial=0) or 6000) / 6000


@compiled
class Prices:
    """What a pricing space is asked: a column of one `problem` whose cost, less its items' prices, is below `limit`.

    That is the negative-reduced-cost constraint. The space's score is minus that amount, and a solution is the items.
    A column has only `usable` items. `pairs` has triples of two items and a flag: both or neither, or not both.
    `stamp` changes with any of these.
    """

    of_item: Floats
    usable: Flags
    pairs: IntList
    problem: int
    limit: float
    stamp: int

    def __init__(self, data: Any, items: int) -> None:
        self.data, self.of_item, self.usable = data, np.zeros(items), np.ones(items, np.bool_)
        self.pairs, self.problem, self.limit, self.stamp = IntList(), 0, 0.0, 0
