"""Arrays whose changes can be undone, at a cost in proportion to the changes."""

from typing import Any

import numpy as np

from salsa.kernel.failures import ItemsOnly
from salsa.kernel.jit import Floats, Ints, compiled
from salsa.kernel.kept import KeptWords
from salsa.kernel.lists import IntList

NO_SOLUTION = -1


@compiled
class Trail:
    """Owns the memory of its arrays, and the former content of each word written since the first `save`.

    The `kept` arrays come first. They hold a solution from one LNS step to the next, while all others return to
    their first content. The very first may be the solution itself, with `solution_size` items.
    """

    words: Ints
    changes: IntList
    marks: IntList
    solution_size: int
    kept: KeptWords
    # Changes with each save and each restore.
    epoch: int

    def __init__(self) -> None:
        self.words, self.epoch = np.zeros(0, np.int64), 1
        self.changes = IntList()
        self.marks = IntList()
        self.solution_size, self.kept = NO_SOLUTION, KeptWords()
        self.arrays: list[Any] = []
        self.kept_arrays = 0

    def ints(self, size: int, initial: int = 0, kept: bool = False) -> "TrailedInts":
        """A new array. Make them all in `__init__`."""
        array = TrailedInts(self, np.full(size, initial, np.int64))
        self._take_in(array, self.kept_arrays if kept else len(self.arrays), kept)
        return array

    def floats(self, size: int, initial: float = 0.0, kept: bool = False) -> "TrailedFloats":
        array = TrailedFloats(self, np.full(size, initial, np.float64))
        self._take_in(array, self.kept_arrays if kept else len(self.arrays), kept)
        return array

    def stamped(self, initial: Ints) -> "StampedInts":
        """An array for words that may be written very often between two saves."""
        array = StampedInts(self, initial)
        self._take_in(array, len(self.arrays), False)
        return array

    def solution(self, size: int, initial: int = 0) -> "TrailedInts":
        """The one kept array that, in a solved space, is the solution as it is stored."""
        if self.solution_size != NO_SOLUTION:
            raise TypeError("only one array of a trail can be its solution")
        array, self.solution_size = TrailedInts(self, np.full(size, initial, np.int64)), size
        self._take_in(array, 0, True)
        return array

    def _take_in(self, newcomer: "TrailedInts | TrailedFloats", place: int, is_kept: bool) -> None:
        self.arrays.insert(place, newcomer)
        self.words = np.concatenate([array.cells.view(np.int64) for array in self.arrays])
        offset = 0
        for array in self.arrays:
            array.offset, array.cells = offset, self.words[offset:][: len(array.cells)].view(array.cells.dtype)
            offset += len(array.cells)
        if is_kept:
            self.kept_arrays += 1
            self.kept.blank = np.zeros(len(self.kept.blank) + len(newcomer.cells), np.int64)

    def remember(self, word: int) -> None:
        if self.marks.size > 0:
            self.changes.append(self.words[word])
            self.changes.append(word)

    def save(self) -> None:
        self.marks.append(self.changes.size)
        self.epoch += 1

    def restore(self) -> None:
        """Undo all since the last `save`, which is then forgotten."""
        self._undo_to(self.marks.pop())

    def keep(self) -> None:
        """Forget the last `save`, and keep what was done since."""
        self.marks.pop()

    def restore_all(self) -> None:
        """Undo all since the first `save`, if there is one."""
        self._undo_to(0)
        self.marks.clear()

    def _undo_to(self, mark: int) -> None:
        changes, top = self.changes.items, self.changes.size
        while top > mark:
            top -= 2
            self.words[changes[top + 1]] = changes[top]
        self.changes.size = mark
        self.epoch += 1


@compiled
class TrailedInts(ItemsOnly):
    trail: Trail
    offset: int
    cells: Ints

    def __init__(self, trail: Trail, cells: Ints) -> None:
        self.trail, self.offset, self.cells = trail, len(trail.words), cells

    def __getitem__(self, index: int) -> int:
        return int(self.cells[index])

    def __setitem__(self, index: int, value: int) -> None:
        self.trail.remember(self.offset + index + (index < 0) * len(self.cells))
        self.cells[index] = value


@compiled
class StampedInts(TrailedInts):
    """A word is remembered only once between two saves. No index may be below 0."""

    remembered_in: Ints

    def __init__(self, trail: Trail, cells: Ints) -> None:
        super().__init__(trail, cells)
        self.remembered_in = np.zeros(len(cells), np.int64)

    def __setitem__(self, index: int, value: int) -> None:
        if self.remembered_in[index] != self.trail.epoch:
            self.remembered_in[index] = self.trail.epoch
            self.trail.remember(self.offset + index)
        self.cells[index] = value


@compiled
class TrailedFloats(ItemsOnly):
    trail: Trail
    offset: int
    cells: Floats

    def __init__(self, trail: Trail, cells: Floats) -> None:
        self.trail, self.offset, self.cells = trail, len(trail.words), cells

    def __getitem__(self, index: int) -> float:
        return float(self.cells[index])

    def __setitem__(self, index: int, value: float) -> None:
        self.trail.remember(self.offset + index + (index < 0) * len(self.cells))
        self.cells[index] = value
