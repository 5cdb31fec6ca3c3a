"""Splitting a fractional solution in two, by decisions that pricing can obey."""

from collections import defaultdict
from itertools import combinations

import attrs

from salsa.search.columns.restricted import NEGLIGIBLE, Relaxed
from salsa.search.columns.restrictions import OPEN, Restrictions


def children(node: Restrictions, relaxed: Relaxed) -> list[Restrictions]:
    """Empty for a whole solution. It decides which items are open, then their groups, then which go together."""
    uncovered, owned, together = (
        dict[int, float](),
        defaultdict[tuple[int, int], float](float),
        defaultdict[tuple[int, int], float](float),
    )
    for (group, items, _), share in relaxed.used:
        for item in items:
            uncovered[item] = uncovered.get(item, 1.0) - share
            owned[item, group] += share
    opened = {(item, OPEN): share for item, share in uncovered.items()}
    if choice := _most_fractional(opened) or _most_fractional(owned):
        return [attrs.evolve(node, owners=(*node.owners, choice)), attrs.evolve(node, bans=(*node.bans, choice))]
    for (_, items, _), share in relaxed.used:
        for pair in combinations(items, 2) if share < 1 - NEGLIGIBLE else ():
            together[pair] += share
    if choice := _most_fractional(together):
        return [attrs.evolve(node, pairs=(*node.pairs, (*choice, flag))) for flag in (True, False)]
    return []


def _most_fractional(shares: dict[tuple[int, int], float]) -> tuple[int, int] | None:
    best = min(shares, key=lambda key: abs(shares[key] - 0.5), default=None)
    return best if best and abs(shares[best] - 0.5) < 0.5 - 100 * NEGLIGIBLE else None
