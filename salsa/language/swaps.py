"""Finding the order in which a call's arguments were meant."""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from typing import Any, TypeVar

Place = TypeVar("Place")

# All orders of up to so many arguments are tried.
MOST_REORDERED = 6


def nearest_order(places: Sequence[Place], arguments: Sequence[Any], fault: Callable[[Place, Any], str]) -> list[Any]:
    """The arguments in an order without a fault, by the fewest swaps of neighbours. Empty if none is found."""
    if not 1 < len(places) <= MOST_REORDERED:
        return []
    fits = [[not fault(place, argument) for argument in arguments] for place in places]
    orders = (order for order in permutations(range(len(places))) if all(map(list.__getitem__, fits, order)))
    return [arguments[position] for position in min(orders, key=_inversions, default=())]


def _inversions(order: Sequence[int]) -> int:
    return sum(first > second for first, second in combinations(order, 2))
