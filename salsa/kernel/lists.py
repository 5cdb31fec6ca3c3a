"""Lists for compiled code, which allocates nothing itself."""

from collections.abc import Iterable, Iterator

import numpy as np

from salsa.kernel.jit import Floats, GrowingFloats, GrowingInts, Ints, compiled
from salsa.kernel.routine import Routine


@compiled
class IntList:
    """The first `size` of `items`. When they are full, Python doubles them."""

    items: GrowingInts
    size: int
    grow: Routine

    def __init__(self, items: Iterable[int] = ()) -> None:
        self.items = np.zeros(16, np.int64)
        self.size = 0
        self.grow = Routine(lambda: self._double())
        for item in items:
            self.append(item)

    def _double(self) -> None:
        self.items = np.concatenate([self.items, self.items])

    def to_list(self) -> list[int]:
        """For Python only."""
        return list(self.items[: self.size].tolist())

    def to_array(self) -> Ints:
        """For Python only."""
        return self.items[: self.size].copy()

    def assign(self, items: Ints) -> None:
        """For Python only."""
        while len(self.items) < len(items):
            self._double()
        self.items[: len(items)], self.size = items, len(items)

    def __iter__(self) -> Iterator[int]:
        """For Python only. Machine code counts up to `size`."""
        return iter(self.to_list())

    def __getitem__(self, index: int) -> int:
        return int(self.items[index])

    def __setitem__(self, index: int, item: int) -> None:
        self.items[index] = item

    def copy_from(self, other: "IntList") -> None:
        while len(self.items) < other.size:
            self.grow.call()
        self.size, items, others = other.size, self.items, other.items
        for index in range(other.size):
            items[index] = others[index]

    def append(self, item: int) -> None:
        if self.size == len(self.items):
            self.grow.call()
        self.items[self.size] = item
        self.size += 1

    def extend(self, other: "IntList") -> None:
        while len(self.items) < self.size + other.size:
            self.grow.call()
        items, others = self.items[self.size :], other.items
        for index in range(other.size):
            items[index] = others[index]
        self.size += other.size

    def pop_into(self, other: "IntList") -> None:
        """The reverse of `extend`."""
        self.size -= other.size
        items, others = self.items[self.size :], other.items
        for index in range(other.size):
            others[index] = items[index]

    def pop(self) -> int:
        self.size -= 1
        return int(self.items[self.size])

    def clear(self) -> None:
        self.size = 0

    def count_below(self, limit: int) -> int:
        """For a list in rising order."""
        low, high = 0, self.size
        while low < high:
            middle = (low + high) >> 1
            if self.items[middle] < limit:
                low = middle + 1
            else:
                high = middle
        return low

    def sort_by(self, key: Floats | Ints) -> None:
        """Order the items by rising `key[item]`, in place (Shell's method)."""
        items, stride = self.items, 1
        while stride < self.size // 3:
            stride = 3 * stride + 1
        while stride > 0:
            for unsorted in range(stride, self.size):
                item, place = items[unsorted], unsorted
                while place >= stride and key[items[place - stride]] > key[item]:
                    items[place] = items[place - stride]
                    place -= stride
                items[place] = item
            stride //= 3


@compiled
class FloatList:
    items: GrowingFloats
    size: int
    grow: Routine

    def __init__(self) -> None:
        self.items, self.size = np.zeros(16), 0
        self.grow = Routine(lambda: self._double())

    def _double(self) -> None:
        self.items = np.concatenate([self.items, self.items])

    def append(self, item: float) -> None:
        if self.size == len(self.items):
            self.grow.call()
        self.items[self.size] = item
        self.size += 1
