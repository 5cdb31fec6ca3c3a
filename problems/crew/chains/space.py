"""The direct space: in the order of time, each task follows the end of a chain, or begins one."""

import math

from salsa.kernel import IntList, IntSet, TrailedFloats, TrailedInts, compiled
from salsa.plugin import DEAD_END, NOTHING, SOLVED, Choice, Fragment, Solution, TrailedSpace

from ..common import NONE
from .arrays import Successions


@compiled
class ChainSpace(TrailedSpace):
    """A decision is a succession, or beyond these a task that begins a chain. `crews` are the chains to be filled."""

    tasks: Successions
    free: IntList
    crews: IntList
    freed_crews: IntSet
    kept: IntList
    crew_of: TrailedInts
    last: TrailedInts
    began: TrailedInts
    is_refuted: TrailedInts
    placed: TrailedInts
    begun: TrailedInts
    total: TrailedFloats

    def __init__(self, tasks: Successions) -> None:
        super().__init__()
        self.tasks, count = tasks, len(tasks.start)
        self.free, self.crews, self.freed_crews, self.kept = IntList(), IntList(), IntSet(count), IntList()
        self.crew_of, self.last, self.began = (
            self.trail.ints(count, NONE),
            self.trail.ints(count, NONE),
            self.trail.ints(count),
        )
        self.is_refuted = self.trail.ints(len(tasks.cost) + count)
        self.placed, self.begun, self.total = self.trail.ints(1), self.trail.ints(1), self.trail.floats(1)

    def reset(self) -> bool:
        self.begin()
        for task in range(len(self.tasks.start)):
            self.free.append(task)
        for crew in range(min(self.tasks.crews, self.free.size)):
            self.crews.append(crew)
        return self.tasks.crews <= self.free.size

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        """The fragment's items are crews."""
        tasks, total = self.tasks, 0.0
        self.begin()
        self.kept.copy_from(solution.values)
        for index in range(fragment.items.size):
            self.crews.append(fragment.items[index])
            self.freed_crews.include(fragment.items[index], True)
        for task in range(solution.values.size):
            crew = solution.values[task]
            if self.freed_crews.has(crew):
                self.free.append(task)
                for index in range(tasks.first_arrival[task], tasks.first_arrival[task + 1]):
                    total += tasks.cost[tasks.arrivals[index]] * (
                        tasks.earlier[tasks.arrivals[index]] == self.last[crew]
                    )
                self.last[crew] = task
        self.total[0] = -solution.score - total
        self.work += 3 * solution.values.size
        return True

    def begin(self) -> None:
        self.rewind()
        self.free.size = self.crews.size = 0
        self.freed_crews.clear()

    def choose(self, variables: Choice, values: Choice) -> int:
        tasks, left, unbegun = self.tasks, self.free.size - self.placed[0], self.crews.size - self.begun[0]
        if left == 0:
            return SOLVED
        task, least, most = self.free[self.placed[0]], tasks.cheapest_arrival[self.free[self.placed[0]]], 1.0
        for index in range(tasks.first_arrival[task], tasks.first_arrival[task + 1] if left > unbegun else 0):
            step, crew = tasks.arrivals[index], self.crew_of[tasks.earlier[tasks.arrivals[index]]]
            is_end = crew != NONE and self.last[crew] == tasks.earlier[step] and not self.is_refuted[step]
            if is_end and tasks.end[task] - self.began[crew] <= tasks.limit:
                most = max(most, 1 + (tasks.cost[step] - least) / max(1.0, abs(least)))
                values.offer_cost(step, 1 + (tasks.cost[step] - least) / max(1.0, abs(least)))
        # Chains are scarce, so beginning one comes last.
        if (
            unbegun > 0
            and tasks.end[task] - tasks.start[task] <= tasks.limit
            and not self.is_refuted[len(tasks.cost) + task]
        ):
            values.offer_cost(len(tasks.cost) + task, 1.1 * most)
        self.work += 50 + 3 * (tasks.first_arrival[task + 1] - tasks.first_arrival[task])
        decision = values.pick()
        variables.closeness = values.closeness
        return DEAD_END if decision == NOTHING else decision

    def post(self, decision: int) -> bool:
        tasks, task = self.tasks, self.free[self.placed[0]]
        if decision < len(tasks.cost):
            crew = self.crew_of[tasks.earlier[decision]]
            self.total[0] += tasks.cost[decision]
        else:
            crew = self.crews[self.begun[0]]
            self.began[crew] = tasks.start[task]
            self.begun[0] += 1
        self.crew_of[task], self.last[crew] = crew, task
        self.placed[0] += 1
        return True

    def refute(self, decision: int) -> bool:
        self.is_refuted[decision] = 1
        return True

    def bound(self) -> float:
        """All tasks left, but one for each chain to begin, cost at least the cheapest arrival at any of them."""
        followers, least = self.free.size - self.placed[0] - (self.crews.size - self.begun[0]), math.inf
        for index in range(self.placed[0], self.free.size):
            least = min(least, self.tasks.cheapest_arrival[self.free[index]])
        self.work += self.free.size - self.placed[0]
        return -self.total[0] - (followers * least if followers > 0 else 0.0)

    def score(self) -> float:
        return -self.total[0]

    def store(self, values: IntList) -> None:
        for task in range(len(self.tasks.start)):
            values.append(self.kept[task] if self.crew_of[task] == NONE else self.crew_of[task])
