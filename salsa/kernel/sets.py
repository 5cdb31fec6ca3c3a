"""A set for compiled code."""

import numpy as np

from salsa.kernel.jit import Ints, compiled

ABSENT = -1


@compiled
class IntSet:
    """Of numbers below a limit. Its members are the first `size` of `items`, in no particular order."""

    items: Ints
    places: Ints
    size: int

    def __init__(self, limit: int) -> None:
        self.items, self.places, self.size = np.zeros(limit, np.int64), np.full(limit, ABSENT), 0

    def __getitem__(self, index: int) -> int:
        return int(self.items[index])

    def has(self, item: int) -> bool:
        return bool(self.places[item] != ABSENT)

    def include(self, item: int, wanted: bool) -> None:
        """Add the item, or else take it out."""
        place = self.places[item]
        if wanted and place == ABSENT:
            self.items[self.size], self.places[item] = item, self.size
            self.size += 1
        elif not wanted and place != ABSENT:
            self.size -= 1
            self.items[place] = self.items[self.size]
            self.places[self.items[place]] = place
            self.places[item] = ABSENT

    def clear(self) -> None:
        while self.size > 0:
            self.size -= 1
            self.places[self.items[self.size]] = ABSENT
