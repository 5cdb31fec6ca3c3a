"""Tasks that share a capacity (Baptiste, Le Pape and Nuijten, chapter 3)."""

import numpy as np

from salsa.kernel.intervals.windows import Intervals
from salsa.kernel.jit import Ints, compiled
from salsa.kernel.lists import IntList


@compiled
class Cumulative:
    """Time-tabling: a task surely runs from its latest start to its earliest end, and others must fit around that.

    The profile of those compulsory parts has `height[k]` from `times[k]` to the next time.
    """

    intervals: Intervals
    events: IntList
    event_time: Ints
    times: IntList
    height: Ints

    def __init__(self, intervals: Intervals) -> None:
        self.intervals, self.events, self.times = intervals, IntList(), IntList()
        self.event_time, self.height = np.zeros((2, 2 * len(intervals.item)), np.int64)

    def narrow(self, capacity: int) -> bool:
        """False if the tasks cannot fit. It may leave a window too short for its task, or stop short of a fixpoint."""
        intervals = self.intervals
        peak = self.build_profile()
        if peak > capacity:
            return False
        for task in range(intervals.size):
            can_move = intervals.latest_end[task] - intervals.earliest_start[task] != intervals.duration[task]
            if can_move and peak + intervals.demand[task] > capacity:
                self.fit(task, capacity - intervals.demand[task])
        intervals.work += 20 * (intervals.size + self.events.size)
        return True

    def build_profile(self) -> int:
        """Gives its peak. Event 2k is the start of task k's compulsory part, and 2k + 1 its end."""
        intervals, events, times = self.intervals, self.events, self.times
        events.size = times.size = 0
        for task in range(intervals.size):
            self.event_time[2 * task] = intervals.latest_end[task] - intervals.duration[task]
            self.event_time[2 * task + 1] = intervals.earliest_start[task] + intervals.duration[task]
            if self.event_time[2 * task] < self.event_time[2 * task + 1]:
                events.append(2 * task)
                events.append(2 * task + 1)
        events.sort_by(self.event_time)
        height = peak = 0
        for place in range(events.size):
            event = events[place]
            height += intervals.demand[event >> 1] * (1 - 2 * (event & 1))
            if place + 1 == events.size or self.event_time[events[place + 1]] > self.event_time[event]:
                self.height[times.size], peak = height, max(peak, height)
                times.append(self.event_time[event])
        return peak

    def fit(self, task: int, room: int) -> None:
        """Move its window's ends past each step of the profile where the other tasks take more than `room`."""
        intervals, times, duration = self.intervals, self.times, self.intervals.duration[task]
        start, end = intervals.earliest_start[task], intervals.latest_end[task]
        step = max(0, times.count_below(start + 1) - 1)
        while step + 1 < times.size and times[step] < start + duration:
            if self.is_full(step, task, room):
                start = times[step + 1]
            step += 1
        step = min(times.count_below(end), times.size - 1) - 1
        while step >= 0 and times[step + 1] > end - duration:
            if self.is_full(step, task, room):
                end = times[step]
            step -= 1
        intervals.earliest_start[task], intervals.latest_end[task] = start, end

    def is_full(self, step: int, task: int, room: int) -> bool:
        is_own = self.event_time[2 * task] <= self.times[step] < self.event_time[2 * task + 1]
        return bool(self.height[step] > room and not is_own)
