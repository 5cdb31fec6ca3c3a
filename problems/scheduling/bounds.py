"""What follows from the precedences and the loads alone: a lower bound, and how urgent each task is."""

import math

import numpy as np

from salsa.kernel import Ints

from .arrays import NEVER, Lists, Shop
from .prices import GONE, Tariff

# The load bound tries so many heads at most, each with every tail.
MOST_HEADS = 40


def longest_paths(arcs: Lists, order: Ints, durations: Ints, least: Ints) -> Ints:
    """For each task, the longest way to its start along the arcs, and at least its `least`."""
    first, others, lags, lengths = (array.tolist() for array in (arcs.first, arcs.item, arcs.amount, least))
    shortest = durations.tolist()
    for task in order.tolist():
        for arc in range(first[task], first[task + 1]):
            lengths[task] = max(lengths[task], lengths[others[arc]] + shortest[others[arc]] + lags[arc])
    return np.array(lengths, np.int64)


class Bounds:
    """In any schedule, at least a task's `head` passes before it, and its `tail` after it."""

    def __init__(self, shop: Shop, tariff: Tariff) -> None:
        self.shop, self.tariff, self.shortest = shop, tariff, shop.least(shop.duration).astype(np.int64)
        self.head = longest_paths(shop.before, shop.order, self.shortest, shop.release)
        self.tail = longest_paths(shop.after, shop.order[::-1], self.shortest, np.zeros(shop.tasks, np.int64))
        path = int((self.head + self.shortest + self.tail).max(initial=0))
        self.makespan = max(path, self._by_machines(), self._by_resources())

    def least_cost(self) -> float:
        """A rule may give any cost, even a negative one."""
        tariff, ends = self.tariff, self.head + self.shortest
        if tariff.has_rules:
            return -math.inf
        late, flow = np.maximum(0, ends - tariff.due), ends - tariff.arrival
        by_task = tariff.tardiness_rate * late + tariff.flow_rate * flow + self.shop.least(tariff.mode_cost)
        changes = tariff.change_weight * (tariff.former_mode == GONE).sum()
        return math.fsum([tariff.makespan_rate * self.makespan, changes, *by_task.tolist()])

    def latest_starts(self) -> Ints:
        """If all deadlines and due dates held, and the makespan met its bound. A re-plan has its old starts."""
        shop, tariff = self.shop, self.tariff
        due = np.where(tariff.tardiness_rate > 0, tariff.due, NEVER)
        last = self.makespan if tariff.makespan_rate else tariff.horizon
        ends = np.minimum(np.minimum(shop.most(shop.latest_end), due), last)
        if tariff.is_replan:
            ends = np.where(tariff.former_mode >= 0, tariff.former_start + self.shortest, tariff.horizon)
        return -longest_paths(shop.after, shop.order[::-1], self.shortest, -ends) - self.shortest

    def _by_machines(self) -> int:
        """Each machine with the tasks that must use it, and all machines with the tasks that must use one."""
        shop = self.shop
        low, high = shop.least(shop.machine), shop.most(shop.machine)
        bound = self._by_load(np.flatnonzero(high < shop.machines), self.shortest, shop.machines)
        tied = np.flatnonzero((low == high) & (high < shop.machines))
        tied = tied[np.argsort(low[tied])]
        groups = np.split(tied, np.flatnonzero(np.diff(low[tied])) + 1)
        return max(bound, *(self._by_load(tasks, self.shortest, 1) for tasks in groups))

    def _by_resources(self) -> int:
        shop, demands, bound = self.shop, self.shop.demands, 0
        modes = demands.owners()
        for resource in np.unique(demands.item):
            uses, energy = demands.item == resource, np.zeros(len(shop.duration))
            energy[modes[uses]] = shop.duration[modes[uses]] * demands.amount[uses].astype(float)
            least = shop.least(energy)
            bound = max(bound, self._by_load(np.flatnonzero(least), least, shop.capacity[resource]))
        return bound

    def _by_load(self, tasks: Ints, loads: np.ndarray, capacity: int) -> int:
        """Tasks that all have some head and some tail, or more, must pass between the two."""
        tasks, bound = tasks[np.argsort(-self.tail[tasks])], 0
        heads = np.unique(self.head[tasks])
        for head in heads[:: 1 + len(heads) // MOST_HEADS] if len(tasks) > 1 and capacity else ():
            late = tasks[self.head[tasks] >= head]
            # The factor keeps a rounding error from adding a unit of time.
            spans = np.ceil(np.cumsum(loads[late], dtype=float) / capacity * (1 - 1e-11))
            bound = max(bound, int(head + (spans + self.tail[late]).max()))
        return bound
