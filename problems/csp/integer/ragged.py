"""Rows of different lengths, for compiled code."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel import Ints, Stream, compiled


@compiled
class Ragged:
    first: Ints
    items: Ints

    def __init__(self, first: Ints, items: Ints) -> None:
        self.first, self.items = first, items

    @staticmethod
    def by_key(keys: Ints, items: Ints, rows: int) -> "Ragged":
        return Ragged(
            np.append(0, np.cumsum(np.bincount(keys, minlength=rows))), items[np.argsort(keys, kind="stable")]
        )

    @staticmethod
    def of(rows: Sequence[Ints]) -> "Ragged":
        return Ragged(np.cumsum([0, *map(len, rows)], dtype=np.int64), np.concatenate([np.zeros(0, np.int64), *rows]))

    def count(self) -> int:
        return len(self.first) - 1

    def length(self, row: int) -> int:
        return int(self.first[row + 1] - self.first[row])

    def row(self, row: int) -> Ints:
        return self.items[self.first[row] : self.first[row + 1]]

    def draw(self, row: int, dice: Stream) -> int:
        """From a row that is not empty."""
        return int(self.items[self.first[row] + dice.below(self.length(row))])
