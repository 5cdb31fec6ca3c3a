"""What the propagators work on."""

import numpy as np

from salsa.kernel.jit import Ints, compiled
from salsa.kernel.lists import IntList

LONG_AGO = -(2**61)


@compiled
class Intervals:
    """The first `size` entries are tasks, each with a window, a duration above 0 and a demand.

    The caller fills it with `add`, runs a propagator, and reads the narrowed windows. It keeps nothing between two
    calls, so any kind of variable can stand behind it. `item` is for the caller to know the tasks by.
    """

    size: int
    item: Ints
    earliest_start: Ints
    latest_end: Ints
    duration: Ints
    demand: Ints
    by_start: IntList
    work: int

    def __init__(self, most: int) -> None:
        self.item, self.earliest_start, self.latest_end, self.duration, self.demand = np.zeros((5, most), np.int64)
        self.size, self.by_start, self.work = 0, IntList(), 0

    def add(self, item: int, earliest_start: int, latest_end: int, duration: int, demand: int) -> None:
        task = self.size
        self.item[task], self.earliest_start[task], self.latest_end[task] = item, earliest_start, latest_end
        self.duration[task], self.demand[task] = duration, demand
        self.size += 1

    def sort(self) -> None:
        self.by_start.clear()
        for task in range(self.size):
            self.by_start.append(task)
        self.by_start.sort_by(self.earliest_start)
        self.work += 15 * self.size

    def mirror(self) -> None:
        """Let time run backward, so that a rule for starts serves for ends too."""
        for task in range(self.size):
            self.earliest_start[task], self.latest_end[task] = -self.latest_end[task], -self.earliest_start[task]
