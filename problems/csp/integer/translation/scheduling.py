"""Tasks and boxes that share time or room."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from salsa.kernel.integers import Blueprint, Linear, Machine, Resource

from .globals import Globals
from .sums import Sum

# The most tasks of a machine that get a literal for each pair, and edge finding.
MOST_PAIRED, MOST_EDGE_FOUND = 50, 120

Task = tuple[int, int, int]


class Timeline(NamedTuple):
    """A capacity, and the start, duration and demand of each task."""

    capacity: int
    tasks: Sequence[Task]


class Scheduling(Globals):
    def __init__(self, model: Blueprint, numbers: list[int]) -> None:
        super().__init__(model, numbers)
        self.timelines: list[Timeline] = []

    def amounts(self, terms: Any) -> tuple[int, ...]:
        found = self.variables(terms)
        for variable in found:
            self.model.restrict(variable, ((0, self.highs[variable]),))
        return found

    def post_cumulative(self, starts: Any, durations: Any, demands: Any, limit: Any) -> None:
        (capacity,), tasks = (
            self.amounts((limit,)),
            zip(self.variables(starts), self.amounts(durations), self.amounts(demands), strict=True),
        )
        used = [task for task in tasks if self.highs[task[1]] > 0 and self.highs[task[2]] > 0]
        if not used:
            return
        self.timelines.append(Timeline(capacity, used))
        large = [task for task in used if 2 * self.lows[task[2]] > self.highs[capacity] and self.lows[task[1]] > 0]
        if len(large) == len(used) <= MOST_PAIRED and self.model.is_fixed(capacity):
            for _, _, demand in used:
                self.model.restrict(demand, ((0, self.highs[capacity]),))
            self.sequence(large)
            return
        Resource.declare(self.model, capacity, used)
        if 2 < len(large) <= MOST_PAIRED and 2 * len(large) > len(used):
            Machine.declare(self.model, capacity, large)
        span = max(self.highs[start] + self.highs[duration] for start, duration, _ in used)
        span -= min(self.lows[start] for start, _, _ in used)
        energy = sum(self.lows[duration] * self.lows[demand] for _, duration, demand in used)
        self.model.restrict(capacity, ((-(-energy // span), self.highs[capacity]),))

    def post_no_overlap(self, origins: Any, lengths: Any, ignores_empty: bool) -> bool:
        corners, sides = list(map(self.variables, origins)), list(map(self.amounts, lengths))
        dimensions, one = len(corners[0]) if len(corners) > 1 else 0, self.model.constant(1)
        if dimensions == 2:
            for axis in 0, 1:
                self.project(corners, sides, axis)
        if dimensions != 1:
            return False
        tasks = [(start, duration, one) for (start,), (duration,) in zip(corners, sides, strict=True)]
        tasks = [task for task in tasks if self.highs[task[1]] > 0 or not ignores_empty]
        are_solid = all(self.lows[duration] > 0 for _, duration, _ in tasks)
        self.timelines.append(Timeline(one, tasks))
        if are_solid and len(tasks) <= MOST_PAIRED:
            self.sequence(tasks)
            return True
        if len(tasks) > 2:
            (Machine if len(tasks) <= MOST_EDGE_FOUND and are_solid else Resource).declare(self.model, one, tasks)
        return are_solid or (len(tasks) > MOST_PAIRED and bool(ignores_empty))

    def sequence(self, tasks: Sequence[Task]) -> None:
        """Each pair gets a literal for its order, which makes a better decision than a start time."""
        for (one, one_lasts, _), (other, other_lasts, _) in combinations(tasks, 2):
            gap = self.of_variable(one).plus(self.of_variable(other), -1)
            sides = gap.plus(self.of_variable(one_lasts)), self.of_variable(other_lasts).plus(gap, -1)
            key = "order", *sorted([(one, one_lasts), (other, other_lasts)])
            if any(self.extent(side)[0] > 0 or not side.terms for side in sides):
                self.clause([self.at_most_zero(side) for side in sides])
            elif key not in self.known:
                literal = self.new_literal(key, (one, other), None)
                Linear.declare(self.model, literal, sides[0].terms, -sides[0].constant)
                Linear.declare(self.model, literal ^ 1, sides[1].terms, -sides[1].constant)
        if len(tasks) > 2:
            Machine.declare(self.model, self.model.constant(1), tasks)

    def project(self, corners: Sequence[Sequence[int]], sides: Sequence[Sequence[int]], axis: int) -> None:
        """The boxes that cross any line fit along it."""
        boxes = list(zip(corners, sides, strict=True))
        room = max(self.highs[corner[1 - axis]] + self.highs[side[1 - axis]] for corner, side in boxes)
        room -= min(self.lows[corner[1 - axis]] for corner in corners)
        if len(boxes) > 3:
            tasks = [(corner[axis], side[axis], side[1 - axis]) for corner, side in boxes]
            Resource.declare(self.model, self.as_variable(Sum({}, room)), tasks)
