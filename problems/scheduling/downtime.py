"""The breaks that each mode must avoid, for compiled code."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from salsa.kernel import Ints, compiled

from .breaks import breaks_of, merged
from .instance import Breaks, Mode, Workload


@compiled
class Downtime:
    """A mode's breaks are those from `first[mode]` up to `last[mode]`. Modes with the same breaks share them."""

    exists: bool
    first: Ints
    last: Ints
    begin: Ints
    end: Ints

    def __init__(self, workload: Workload, modes: Sequence[Mode]) -> None:
        calendars = [each.breaks for each in workload.machines] + [each.breaks for each in workload.resources]
        self.exists = any(calendars)
        self.first, self.last = np.zeros((2, len(modes)), np.int64)
        spans, ranges = list[tuple[int, int]](), dict[frozenset[int], tuple[int, int]]()
        # Many machines have equal breaks, and a long tuple is slow to hash.
        numbers = dict[Breaks, int]()
        number_of = {id(breaks): numbers.setdefault(breaks, len(numbers)) for breaks in calendars}
        for number, mode in enumerate(modes if self.exists else ()):
            own = breaks_of(workload, mode)
            if (key := frozenset(number_of[id(breaks)] for breaks in own)) not in ranges:
                first = len(spans)
                spans += merged(chain.from_iterable(own))
                ranges[key] = first, len(spans)
            self.first[number], self.last[number] = ranges[key]
        self.begin, self.end = np.array(spans, np.int64).reshape(-1, 2).T.copy()

    def first_start(self, mode: int, duration: int, start: int) -> int:
        """The earliest from `start` on that meets no break."""
        if not self.exists:
            return start
        ahead, last = self.first_ending_after(mode, start), self.last[mode]
        while ahead < last and self.begin[ahead] < start + duration:
            start = self.end[ahead]
            ahead += 1
        return start

    def last_end(self, mode: int, duration: int, end: int) -> int:
        """The latest up to `end` that meets no break."""
        if not self.exists:
            return end
        behind = min(self.first_ending_after(mode, end), self.last[mode] - 1)
        while behind >= self.first[mode] and self.end[behind] > end - duration:
            end = min(end, self.begin[behind])
            behind -= 1
        return end

    def first_ending_after(self, mode: int, time: int) -> int:
        low, high = self.first[mode], self.last[mode]
        while low < high:
            middle = (low + high) >> 1
            if self.end[middle] <= time:
                low = middle + 1
            else:
                high = middle
        return int(low)
