"""Keeping the order of a schedule's tasks, but not their times (Godard, Laborie and Nuijten)."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel import IntList, Ints, IntSet, compiled
from salsa.kernel.integers import BOUNDS, Blueprint, Family, IntegerDomains, Store

from .ragged import Ragged
from .translation.scheduling import Timeline


@compiled
class PartialOrder(Family):
    """One constraint for the whole model. Each of its `arcs` is a start, a duration, and a start after their end."""

    arcs: IntList

    @staticmethod
    def declare(model: Blueprint, timelines: Sequence[Timeline]) -> int:
        """Gives the constraint's number."""
        starts = dict.fromkeys(task[0] for timeline in timelines for task in timeline.tasks)
        model.add(PartialOrder, list(starts), BOUNDS, (), ())
        return len(model.families) - 1

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        self.arcs = IntList()

    def propagate(self) -> bool:
        domains, arcs = self.domains, self.arcs
        domains.work += 2 * arcs.size
        for arc in range(0, arcs.size, 3):
            if not domains.set_low(arcs[arc + 2], domains.low(arcs[arc]) + domains.low(arcs[arc + 1])):
                return False
        for arc in range(arcs.size - 3, -3, -3):
            if not domains.set_high(arcs[arc], domains.high(arcs[arc + 2]) - domains.low(arcs[arc + 1])):
                return False
        return arcs.size > 0 or self.store.retire()


@compiled
class Timelines:
    """A row has a capacity, and then each task's start, duration and demand."""

    rows: Ragged
    is_start: Ints
    tasks: IntList
    holders: IntList
    time: Ints
    held: Ints

    def __init__(self, timelines: Sequence[Timeline], variables: int) -> None:
        self.rows = Ragged.of([np.append(capacity, np.array(tasks, np.int64)) for capacity, tasks in timelines])
        self.is_start = np.zeros(variables, np.int64)
        self.is_start[[task[0] for timeline in timelines for task in timeline.tasks]] = 1
        self.tasks, self.holders = IntList(), IntList()
        self.time, self.held = np.zeros((2, np.diff(self.rows.first).max(initial=0)), np.int64)

    def chain(self, timeline: int, values: IntList, freed: IntSet, arcs: IntList) -> None:
        """Each kept task takes its demand from the unused capacity, or else follows tasks that ended early."""
        row, tasks, holders = self.rows.row(timeline), self.tasks, self.holders
        tasks.size = holders.size = 0
        for task in range(1, len(row), 3):
            if not freed.has(row[task]) and values[row[task + 1]] > 0:
                tasks.append(task)
                self.time[task] = values[row[task]]
        tasks.sort_by(self.time)
        unused = values[row[0]]
        for place in range(tasks.size):
            task = tasks[place]
            needed = self.held[task] = values[row[task + 2]]
            needed, unused = max(0, needed - unused), max(0, unused - needed)
            while needed > 0 and holders.size > 0:
                giver = holders[holders.size - 1]
                given = min(needed, self.held[giver])
                needed, self.held[giver] = needed - given, self.held[giver] - given
                holders.size -= self.held[giver] == 0
                if given > 0:
                    arcs.append(row[giver])
                    arcs.append(row[giver + 1])
                    arcs.append(row[task])
            self.time[task] += values[row[task + 1]]
            self.hold(task)

    def hold(self, task: int) -> None:
        """The holders are in falling order of their ends."""
        holders, place = self.holders, self.holders.size
        holders.append(task)
        while place > 0 and self.time[holders[place - 1]] < self.time[task]:
            holders[place], place = holders[place - 1], place - 1
        holders[place] = task
