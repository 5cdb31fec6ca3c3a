"""Variables and constraints as plain lists, while a model is being built."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from salsa.kernel.jit import Ints

# The sum of two such numbers fits in 64 bits, as does their difference.
LARGEST = 2**61
MOST_WORDS = 150_000_000

# Rising, disjoint, and each with its first and last value.
Ranges = tuple[tuple[int, int], ...]


class Blueprint:
    """Each propagator has a function `declare` that adds a constraint here. It raises `OverflowError` if the
    constraint could reach numbers beyond `LARGEST`.

    A constraint has a scope, `numbers` that its propagator may reorder, and a `state` that is trailed.
    Large data that never changes lies in the `pool`, for all constraints and workers.
    """

    def __init__(self) -> None:
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.with_holes: dict[int, Ranges] = {}
        self.constants: dict[int, int] = {}
        self.is_contradictory = False
        self.families: list[Any] = []
        self.members: list[int] = []
        self.events: list[int] = []
        self.numbers: list[int] = []
        self.state: list[int] = []
        # For each constraint, where its members, numbers and state end.
        self.ends: list[int] = []
        # Three entries for each term of a sum: its constraint, its variable and its coefficient.
        self.terms: list[int] = []
        self.pool: list[Ints] = []
        self.pool_size, self.scratch_size = 0, 0
        self.shared: dict[Hashable, Any] = {}

    def variable(self, low: int, high: int) -> int:
        if max(-low, high) > LARGEST:
            raise OverflowError
        self.is_contradictory |= low > high
        self.lows.append(low)
        self.highs.append(max(low, high))
        return len(self.lows) - 1

    def constant(self, value: int) -> int:
        if value not in self.constants:
            self.constants[value] = self.variable(value, value)
        return self.constants[value]

    def is_fixed(self, variable: int) -> bool:
        return self.lows[variable] == self.highs[variable]

    def ranges(self, variable: int) -> Ranges:
        return self.with_holes.get(variable) or ((self.lows[variable], self.highs[variable]),)

    def size(self, variable: int) -> int:
        return sum(last - first + 1 for first, last in self.ranges(variable))

    def values(self, variable: int) -> Ints:
        return np.concatenate([np.arange(first, last + 1) for first, last in self.ranges(variable)])

    def common(self, variable: int, ranges: Ranges) -> Ranges:
        own, found, mine, theirs = self.ranges(variable), [], 0, 0
        while mine < len(own) and theirs < len(ranges):
            first, last = max(own[mine][0], ranges[theirs][0]), min(own[mine][1], ranges[theirs][1])
            if first <= last:
                found.append((first, last))
            mine, theirs = (mine + 1, theirs) if last == own[mine][1] else (mine, theirs + 1)
        return tuple(found)

    def restrict(self, variable: int, ranges: Ranges) -> None:
        if not (kept := self.common(variable, ranges)):
            self.is_contradictory = True
            return
        self.lows[variable], self.highs[variable] = kept[0][0], kept[-1][1]
        if len(kept) > 1:
            self.with_holes[variable] = kept
        else:
            self.with_holes.pop(variable, None)

    def add(
        self, family: Any, scope: Sequence[int], events: int | list[int], numbers: Iterable[int], state: Iterable[int]
    ) -> None:
        """`events` are the changes that wake it: the same for each variable of the scope, or a list."""
        self.families.append(family)
        self.members += scope
        self.events += [events] * len(scope) if isinstance(events, int) else events
        self.numbers += numbers
        self.state += state
        self.ends += (len(self.members), len(self.numbers), len(self.state))

    def reserve(self, words: int) -> None:
        """Raises `MemoryError` if the model would grow past its limit with so many more."""
        if self.pool_size + len(self.numbers) + 4 * len(self.members) + 20 * len(self.lows) + words > MOST_WORDS:
            raise MemoryError

    def deposit(self, block: Any) -> int:
        """Gives its place in the pool."""
        self.pool.append(np.asarray(block, np.int64).ravel())
        self.pool_size += len(self.pool[-1])
        return self.pool_size - len(self.pool[-1])

    def need_scratch(self, size: int) -> None:
        self.scratch_size = max(self.scratch_size, size)

    @staticmethod
    def as_ranges(values: Ints) -> Ranges:
        """Of rising values."""
        lasts = np.flatnonzero(values[1:] - 1 > values[:-1])
        firsts = [*values[:1].tolist(), *values[lasts + 1].tolist()]
        return tuple(zip(firsts, [*values[lasts].tolist(), *values[-1:].tolist()], strict=True))

    @staticmethod
    def outside(ranges: Ranges) -> Ranges:
        firsts, lasts = [-LARGEST, *(last + 1 for _, last in ranges)], [*(first - 1 for first, _ in ranges), LARGEST]
        return tuple((first, last) for first, last in zip(firsts, lasts, strict=True) if first <= last)
