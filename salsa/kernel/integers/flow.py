"""Cardinality as a flow (Régin), for so few values that a set of them is one word."""

from collections.abc import Mapping, Sequence

import numpy as np

from salsa.kernel.bits import lowest
from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import BOUNDS, CHANGE, IntegerDomains
from salsa.kernel.integers.family import COSTLY, Family
from salsa.kernel.integers.store import Store
from salsa.kernel.jit import Ints, compiled


@compiled
class Flow(Family):
    """It prunes the items alone, so declare `Loads` too. The scope is the counts, then the items.

    There is a bin for each value, and a last one for all others. The numbers are how many values there are, the
    values, and each item's bin in the last flow. A bin points to those that one of its items could move to.
    """

    COST = COSTLY
    MOST_VALUES = 61

    options: Ints
    held: Ints
    arcs: Ints
    parent: Ints

    @staticmethod
    def declare(model: Blueprint, items: Sequence[int], counts: Mapping[int, int]) -> None:
        events = [BOUNDS] * len(counts) + [CHANGE] * len(items)
        model.add(Flow, [*counts.values(), *items], events, [len(counts), *counts, *[0] * len(items)], ())

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        self.options = np.zeros(max(map(len, scopes), default=0), np.int64)
        self.held, self.arcs, self.parent = np.zeros((3, self.MOST_VALUES + 2), np.int64)

    def propagate(self) -> bool:
        numbers = self.store.own_numbers()
        last, values, bins = numbers[0], numbers[1 : 1 + numbers[0]], numbers[1 + numbers[0] :]
        items = self.store.scope()[last:]
        self.survey(items, values, bins)
        for place in range(last):
            while self.spare(place, last) < 0:
                if not self.shift(bins, self.bins_with(last, False), 1 << place):
                    return False
        for place in range(last):
            while self.room(place, last) < 0:
                if not self.shift(bins, 1 << place, self.bins_with(last, True)):
                    return False
        self.close(bins, last)
        for item in range(len(items)):
            others = self.options[item] & ~(1 << int(bins[item])) & ~(1 << int(last))
            while others != 0:
                place, others = lowest(others), others & (others - 1)
                if self.arcs[place] >> bins[item] & 1 == 0 and not self.domains.remove(items[item], values[place]):
                    return False
        return True

    def survey(self, items: Ints, values: Ints, bins: Ints) -> None:
        domains = self.domains
        self.held[:] = 0
        for item in range(len(items)):
            variable, options, listed, kept = items[item], 0, 0, bins[item]
            if domains.is_fixed(variable) and kept < len(values) and values[kept] == domains.low(variable):
                options = 1 << int(kept)
            else:
                for place in range(len(values)):
                    if domains.has(variable, values[place]):
                        options, listed = options | 1 << place, listed + 1
                options |= int(listed < domains.size(variable)) << len(values)
                domains.work += len(values)
            self.options[item], bins[item] = options, kept if options >> kept & 1 else lowest(options)
            self.held[bins[item]] += 1
        domains.work += 6 * len(items) + len(values) ** 2

    def room(self, place: int, last: int) -> int:
        return 1 if place == last else int(self.domains.high(self.store.scope()[place]) - self.held[place])

    def spare(self, place: int, last: int) -> int:
        return int(self.held[place] - (0 if place == last else self.domains.low(self.store.scope()[place])))

    def bins_with(self, last: int, wants_room: bool) -> int:
        found = 0
        for place in range(last + 1):
            found |= int((self.room(place, last) if wants_room else self.spare(place, last)) > 0) << place
        return found

    def link(self, bins: Ints) -> None:
        self.arcs[:] = 0
        for item in range(len(bins)):
            self.arcs[bins[item]] |= self.options[item]
        self.domains.work += 2 * len(bins)

    def shift(self, bins: Ints, sources: int, targets: int) -> bool:
        """Move items along a path, so that one of the sources holds one fewer and one of the targets one more."""
        self.link(bins)
        seen = waiting = sources
        while seen & targets == 0 and waiting != 0:
            place = lowest(waiting)
            fresh = self.arcs[place] & ~seen
            seen, waiting = seen | fresh, (waiting & (waiting - 1)) | fresh
            while fresh != 0:
                self.parent[lowest(fresh)], fresh = place, fresh & (fresh - 1)
        if seen & targets == 0:
            return False
        place = lowest(seen & targets)
        self.held[place] += 1
        while sources >> place & 1 == 0:
            item = 0
            while bins[item] != self.parent[place] or self.options[item] >> place & 1 == 0:
                item += 1
            bins[item], place = place, self.parent[place]
        self.held[place] -= 1
        return True

    def close(self, bins: Ints, last: int) -> None:
        """Let each bin point to all that it reaches. One with room reaches those that can spare an item."""
        self.link(bins)
        arcs, givers = self.arcs, self.bins_with(last, False)
        for place in range(last + 1):
            arcs[place] |= givers if self.room(place, last) > 0 else 0
        for via in range(last + 1):
            for place in range(last + 1):
                arcs[place] |= arcs[via] if arcs[place] >> via & 1 else 0
