"""Where a search over links sets out from: nothing, or a plan less a fragment (Caseau 2.4)."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, compiled

from ..tasks import NONE
from .chains import PLACED, UNKNOWN, Chains


@compiled
class Start:
    """Expects every task to be out."""

    chains: Chains
    uses_sco: bool
    numbers: Floats

    def __init__(self, chains: Chains, uses_sco: bool) -> None:
        self.chains, self.uses_sco = chains, uses_sco
        self.numbers = np.arange(chains.tasks.end + 1.0)

    def keep(self, plan: IntList, fragment: IntList) -> bool:
        """Unplanned strips outside the fragment stay out, unless it names none: then they are all free."""
        chains, tasks = self.chains, self.chains.tasks
        chains.involved.clear()
        for index in range(plan.size):
            chains.status[plan[index]] = PLACED
        names_unplanned = False
        for index in range(fragment.size):
            names_unplanned |= not self.is_planned(fragment[index])
        for index in range(fragment.size):
            self.free(fragment[index])
        if not names_unplanned:
            for strip in range(tasks.strip_count):
                if not self.is_planned(strip):
                    self.free(strip)

        last, after_gap = tasks.start, plan.size == 0
        for index in range(plan.size + 1):
            task = plan[index] if index < plan.size else tasks.end
            if chains.status[task] != PLACED:
                after_gap = True
                continue
            if task != tasks.end and tasks.twin[task] < task:
                chains.gains.add(task >> 1)
            if after_gap:
                self.open_gap(last, task)
            if (self.uses_sco or not after_gap) and not chains.order(last, task, int(not after_gap)):
                return False
            last, after_gap = task, False
        chains.involved.sort_by(self.numbers)
        chains.work += 50 * plan.size + 30 * chains.involved.size
        return True

    def is_planned(self, strip: int) -> bool:
        return self.chains.status[2 * strip] == PLACED or self.chains.status[2 * strip + 1] == PLACED

    def free(self, strip: int) -> None:
        chains, tasks = self.chains, self.chains.tasks
        for task in range(2 * strip, 2 * strip + 2):
            if chains.status[task] != UNKNOWN and tasks.closes[task] > -math.inf:
                chains.status[task] = UNKNOWN
                chains.involved.append(task)
                if tasks.twin[task] != NONE:
                    chains.status[tasks.twin[task]] = UNKNOWN
                    chains.involved.append(tasks.twin[task])

    def open_gap(self, tail: int, head: int) -> None:
        involved = self.chains.involved
        if involved.size == 0 or involved[involved.size - 1] != tail:  # A lone task is head and tail at once.
            involved.append(tail)
        involved.append(head)
