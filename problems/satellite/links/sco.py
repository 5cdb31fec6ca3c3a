"""Sub-chain ordering (Caseau 2.2).

P1, that all sub-chains are ordered, holds because a task only ever enters through `Chains.seat`. Between two
consecutive sub-chains lies a gap, named by the tail before it. A loose task that fits just one gap is
well-ordered.
"""

import math

import numpy as np

from salsa.kernel import Floats, Ints, compiled

from ..tasks import LEEWAY, NONE
from .chains import OUT, PLACED, REQUIRED, Chains


@compiled
class Ordering:
    chains: Chains
    gaps: Ints
    home: Ints
    soonest: Floats
    last: Floats

    def __init__(self, chains: Chains) -> None:
        self.chains = chains
        self.gaps, self.home = np.zeros((2, chains.tasks.end + 1), np.int64)
        self.soonest, self.last = np.zeros((2, chains.tasks.end + 1))

    def well_ordered(self, task: int) -> bool:
        return bool(self.gaps[task] == 1)

    def propagate(self) -> bool:
        """Enforce the order, and seat each required twin that has only one gap left."""
        chains = self.chains
        while self.enforce_all():
            twin = self.well_ordered_twin()
            if twin == NONE:
                return True
            if not chains.seat(twin, self.home[twin]):
                break
            chains.take_stock()
        return False

    def well_ordered_twin(self) -> int:
        for index in range(self.chains.loose.size):
            task = self.chains.loose[index]
            if self.chains.status[task] == REQUIRED and self.well_ordered(task):
                return task
        return NONE

    def enforce_all(self) -> bool:
        """A link moves time bounds along the whole order, so all gaps are enforced, not just two."""
        chains = self.chains
        for index in range(chains.loose.size):
            task = chains.loose[index]
            self.gaps[task], self.soonest[task], self.last[task] = 0, math.inf, -math.inf
        for index in range(chains.tails.size):
            self.enforce(chains.tails[index], chains.following[chains.tails[index]])
        for index in range(chains.loose.size):
            task = chains.loose[index]
            # Out if no gap takes it. Otherwise it starts within the span of those that do.
            if chains.status[task] != OUT and not (
                chains.push_after(task, self.soonest[task]) and chains.push_before(task, self.last[task])
            ):
                return False
        chains.work += 8 * chains.loose.size
        return True

    def enforce(self, tail: int, head: int) -> None:
        """SCOenforce: note the tasks that fit between two consecutive sub-chains, and when they could start."""
        chains, tasks = self.chains, self.chains.tasks
        free_from, free_until = chains.earliest[tail] + tasks.duration[tail], chains.latest[head]
        for index in range(chains.first_loose_after(free_from), chains.loose.size):
            task = chains.loose[index]
            if tasks.strip_opens[task >> 1] > free_until:
                break
            soonest = max(chains.earliest[task], free_from + chains.least_turn(tail, task))
            # Asked the other way round, the transition is the same and lies in the head's row of the table.
            turn = chains.least_turn(head ^ 1, task ^ 1)
            last = min(chains.latest[task], free_until - turn - tasks.duration[task] + LEEWAY)
            if soonest <= last:
                self.gaps[task] += 1
                self.home[task] = tail
                self.soonest[task] = min(self.soonest[task], soonest)
                self.last[task] = max(self.last[task], last)
            chains.work += 6

    def admits(self, task: int, successor: int, successor_start: float) -> bool:
        """P2: a path leads through the link from the sub-chain before it to the one after it."""
        chains, tasks = self.chains, self.chains.tasks
        if chains.status[successor] == PLACED:
            tail = chains.preceding[successor]
            if chains.status[task] == PLACED:
                return tail == task
            start = chains.earliest[tail] + tasks.duration[tail] + chains.least_turn(tail, task)
            start = max(start, chains.earliest[task])
            return start <= chains.latest[task] and tasks.arrival(task, start, successor) <= chains.latest[successor]
        if chains.status[task] == PLACED:
            head = chains.following[task]
        elif self.well_ordered(task):
            head = chains.following[self.home[task]]
        else:
            return True
        arrival = successor_start + tasks.duration[successor] + chains.least_turn(successor, head)
        return bool(arrival <= chains.latest[head])

    def keeps_order(self, task: int) -> bool:
        """The branching rule: any link from this task keeps P1. Others may only link to a sub-chain."""
        return self.chains.status[task] == PLACED or self.well_ordered(task)

    def link(self, task: int, successor: int) -> bool:
        chains = self.chains
        if chains.status[task] != PLACED:
            tail = chains.preceding[successor] if chains.status[successor] == PLACED else self.home[task]
            if not chains.seat(task, tail):
                return False
        if chains.status[successor] != PLACED and not chains.seat(successor, task):
            return False
        return chains.order(task, successor, 1)
