"""Tasks whose starts, durations and demands are variables, for the propagators of `intervals`."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import LARGEST, Blueprint
from salsa.kernel.integers.domains import BOUNDS, FALL, RISE, IntegerDomains
from salsa.kernel.integers.family import COSTLY, Family
from salsa.kernel.integers.store import Store
from salsa.kernel.intervals import Cumulative, Intervals, NoOverlap
from salsa.kernel.jit import compiled


class Tasks(Family):
    """The scope is the capacity, then each task's start, duration and demand. None but a start may be below 0."""

    COST = COSTLY

    intervals: Intervals

    @classmethod
    def declare(cls, model: Blueprint, capacity: int, tasks: Sequence[tuple[int, int, int]]) -> None:
        scope = [capacity, *(variable for task in tasks for variable in task)]
        if sum(max(-model.lows[variable], model.highs[variable]) for variable in scope) > LARGEST // 2:
            raise OverflowError
        model.add(cls, scope, [FALL, *[BOUNDS, RISE, RISE] * len(tasks)], (), ())

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        self.intervals = Intervals(max(map(len, scopes), default=0) // 3)

    def gather(self) -> None:
        """Each task with its least duration and demand. An item is the place of its start in the scope."""
        domains, scope = self.domains, self.store.scope()
        self.intervals.size = 0
        for place in range(1, len(scope), 3):
            start, duration, demand = scope[place], domains.low(scope[place + 1]), domains.low(scope[place + 2])
            if duration > 0 and demand > 0:
                self.intervals.add(place, domains.low(start), domains.high(start) + duration, duration, demand)

    def scatter(self) -> bool:
        intervals, scope = self.intervals, self.store.scope()
        self.domains.work += intervals.work + 2 * len(scope)
        intervals.work = 0
        for task in range(intervals.size):
            latest_start = intervals.latest_end[task] - intervals.duration[task]
            if not self.domains.narrow(scope[intervals.item[task]], intervals.earliest_start[task], latest_start):
                return False
        return True


@compiled
class Machine(Tasks):
    """One task at a time, whatever the capacity."""

    no_overlap: NoOverlap

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        self.no_overlap = NoOverlap(self.intervals)

    def propagate(self) -> bool:
        self.gather()
        return self.no_overlap.narrow() and self.scatter()


@compiled
class Resource(Tasks):
    """The demands of the running tasks are within the capacity."""

    cumulative: Cumulative

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        self.cumulative = Cumulative(self.intervals)

    def propagate(self) -> bool:
        domains, cumulative, scope = self.domains, self.cumulative, self.store.scope()
        capacity, least = domains.high(scope[0]), 0
        self.gather()
        if not (cumulative.narrow(capacity) and self.scatter()):
            return False
        for step in range(cumulative.times.size):
            least = max(least, cumulative.height[step])
        task = 0
        for place in range(1, len(scope), 3):
            is_gathered = task < self.intervals.size and self.intervals.item[task] == place
            if domains.low(scope[place + 1]) > 0:
                least = max(least, domains.low(scope[place + 2]))
                if not domains.is_fixed(scope[place + 2]) and not self.limit(place, task if is_gathered else -1):
                    return False
            task += is_gathered
        return domains.set_low(scope[0], least)

    def limit(self, place: int, task: int) -> bool:
        """A demand must fit beside the other tasks, all through its compulsory part."""
        domains, cumulative, scope, times = self.domains, self.cumulative, self.store.scope(), self.cumulative.times
        first, beyond = domains.high(scope[place]), domains.low(scope[place]) + domains.low(scope[place + 1])
        step, others = max(0, times.count_below(first + 1) - 1), 0
        while first < beyond and step < times.size and times[step] < beyond:
            is_own = task >= 0 and cumulative.event_time[2 * task] <= times[step] < cumulative.event_time[2 * task + 1]
            others = max(others, cumulative.height[step] - (self.intervals.demand[task] if is_own else 0))
            step += 1
        return domains.set_high(scope[place + 2], domains.high(scope[0]) - others)
