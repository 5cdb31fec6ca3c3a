"""Tasks of which no two may run at a time (Baptiste, Le Pape and Nuijten, chapter 2; Vilím, chapter 2)."""

import numpy as np

from salsa.kernel.intervals.windows import LONG_AGO, Intervals
from salsa.kernel.jit import Ints, compiled


@compiled
class NoOverlap:
    """Edge finding, detectable precedences, and not-first and not-last.

    Each takes quadratic time, which beats the versions with trees for the few dozen tasks of a usual machine.
    The arrays have the tasks in the order of their earliest starts.
    """

    intervals: Intervals
    start: Ints
    end: Ints
    duration: Ints
    new_start: Ints
    completion: Ints

    def __init__(self, intervals: Intervals) -> None:
        self.intervals = intervals
        self.start, self.end, self.duration, self.new_start, self.completion = np.zeros(
            (5, len(intervals.item)), np.int64
        )

    def narrow(self) -> bool:
        """False if the tasks cannot fit. It may leave a window too short for its task, or stop short of a fixpoint."""
        intervals = self.intervals
        for _ in range(2):
            intervals.sort()
            for place in range(intervals.size):
                task = intervals.by_start[place]
                self.start[place] = self.new_start[place] = intervals.earliest_start[task]
                self.end[place], self.duration[place] = intervals.latest_end[task], intervals.duration[task]
            intervals.work += 5 * intervals.size * intervals.size
            for place in range(intervals.size):
                if not self.find_edges(self.end[place]):
                    return False
                self.order_around(place)
            for place in range(intervals.size):
                intervals.earliest_start[intervals.by_start[place]] = self.new_start[place]
            intervals.mirror()
        return True

    def find_edges(self, deadline: int) -> bool:
        """A task that cannot end by the deadline together with some of those that must, comes after them all."""
        start, end, duration, new_start = self.start, self.end, self.duration, self.new_start
        load, completion = 0, LONG_AGO
        for task in range(self.intervals.size - 1, -1, -1):
            if end[task] <= deadline:
                load += duration[task]
                completion = max(completion, start[task] + load)
            self.completion[task] = completion
        if completion > deadline:
            return False
        earlier_completion = LONG_AGO
        for task in range(self.intervals.size):
            if end[task] <= deadline:
                earlier_completion = max(earlier_completion, start[task] + load)
                load -= duration[task]
            elif earlier_completion + duration[task] > deadline:
                new_start[task] = max(new_start[task], completion)
            elif start[task] + load + duration[task] > deadline:
                new_start[task] = max(new_start[task], self.completion[task])
        return True

    def order_around(self, task: int) -> None:
        """It follows all that must start before it can end. If it cannot follow all that may, it precedes one."""
        start, end, duration = self.start, self.end, self.duration
        earliest_end, latest_end = start[task] + duration[task], end[task]
        surely_before = maybe_before = last_start = LONG_AGO
        for other in range(self.intervals.size):
            latest_start = end[other] - duration[other]
            if other != task and latest_start < latest_end:
                maybe_before = max(maybe_before, start[other]) + duration[other]
                last_start = max(last_start, latest_start)
                if latest_start < earliest_end:
                    surely_before = max(surely_before, start[other]) + duration[other]
        self.new_start[task] = max(self.new_start[task], surely_before)
        if maybe_before > latest_end - duration[task]:
            self.intervals.latest_end[self.intervals.by_start[task]] = last_start
