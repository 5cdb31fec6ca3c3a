"""When each task can run at the earliest and at the latest, in any schedule whatever."""

import math

from .breaks import breaks_of, past_break
from .instance import Mode, Precedence, Workload
from .validation import excess

# Looking for room between breaks must stay quick. Beyond this, the bounds are weaker, but still hold.
MOST_BREAKS_PASSED = 1_000_000


class Windows:
    """Each list has an entry for each task. Every task is known to have a mode that its resources allow.

    `ready` is what its release and the tasks before it allow, and `pushed_by` the precedence that decides that, if
    any. `starts` and `ends` mind the breaks and the fixed starts too. `last_starts` and `last_ends` may be infinite.
    """

    def __init__(self, workload: Workload) -> None:
        self.workload, tasks = workload, workload.tasks
        self.modes = [[mode for mode in task.modes if not excess(mode, workload.resources)] for task in tasks]
        self.shortest = [min(mode.duration for mode in modes) for modes in self.modes]
        self._following: list[list[Precedence]] = [[] for _ in tasks]
        for precedence in workload.precedences:
            self._following[precedence.before].append(precedence)
        self._passed = 0
        self.ready = [task.release for task in tasks]
        self.pushed_by: list[Precedence | None] = [None] * len(tasks)
        self.starts, self.ends = [0] * len(tasks), [0] * len(tasks)
        self.last_starts, self.last_ends = [math.inf] * len(tasks), [math.inf] * len(tasks)
        for number in workload.order:
            self._forward(number)
        for number in reversed(workload.order):
            self._backward(number)

    def first_room(self, mode: Mode, start: int) -> int:
        """The mode can start no sooner than this, from `start` on."""
        calendars = breaks_of(self.workload, mode)
        while self._passed < MOST_BREAKS_PASSED and (later := past_break(calendars, start, mode.duration)) > start:
            start, self._passed = later, self._passed + 1
        return start

    def _forward(self, number: int) -> None:
        fixed, modes = self.workload.tasks[number].start, self.modes[number]
        starts = [self.first_room(mode, self.ready[number]) if fixed is None else fixed for mode in modes]
        self.starts[number] = min(starts)
        self.ends[number] = end = min(start + mode.duration for start, mode in zip(starts, modes, strict=True))
        for precedence in self._following[number]:
            if end + precedence.lag > self.ready[precedence.after]:
                self.ready[precedence.after], self.pushed_by[precedence.after] = end + precedence.lag, precedence

    def _backward(self, number: int) -> None:
        task = self.workload.tasks[number]
        ends = [math.inf if task.deadline is None else task.deadline]
        ends += [self.last_starts[after] - lag for _, after, lag in self._following[number]]
        if task.start is not None:
            ends.append(task.start + max(mode.duration for mode in self.modes[number]))
        self.last_ends[number] = min(ends)
        self.last_starts[number] = min(ends) - self.shortest[number] if task.start is None else task.start
