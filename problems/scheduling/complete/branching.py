"""What to decide next: something that is wrong in the schedule where each task starts at its earliest."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, Trail, TrailedInts, compiled
from salsa.plugin import DEAD_END, SOLVED, Choice, Heuristic

from ..arrays import NONE, Shop
from ..timetable import END, MODE
from .costs import UNDECIDED, Costs
from .network import Network
from .sharing import Sharing

VARIABLES = (
    Heuristic("earliest", "the conflict that comes first in time"),
    Heuristic("tight", "the conflict whose tasks have the least slack"),
    Heuristic("failing", "tight, but tasks count more the more often they have failed", steady=False),
)
VALUES = (
    Heuristic("roomy", "the order that leaves the most room, and the mode that ends first"),
    Heuristic("best", "the order and the mode that the best schedule has; otherwise roomy", steady=False),
)
EARLIEST, TIGHT, FAILING = range(3)
ROOMY, BEST = range(2)

# A decision is its subject times KINDS, plus its kind. The subject is a task, a mode, or a pair of tasks.
STAYS_PUT, TAKES_MODE, COMES_NEXT, PRECEDES, STARTS_EARLY = range(5)
KINDS = 5
MOST_RIVALS, MOST_CONFLICTS = 8, 40


@compiled
class Branching:
    """In turn it decides who keeps an old place, the modes, the sequences where there are setups, and the conflicts.

    A sequence grows at its `last` task. A task in it has its `previous`, and one that may not come next has the last
    task as its `barrier`. Only rules can make it pay to wait, so only with rules does it decide on starts.
    """

    shop: Shop
    network: Network
    sharing: Sharing
    costs: Costs
    last: TrailedInts
    previous: TrailedInts
    barrier: TrailedInts
    weight: Floats
    guide: IntList
    running: IntList
    is_guided: bool

    def __init__(self, sharing: Sharing, costs: Costs, trail: Trail) -> None:
        self.shop, self.network, self.sharing, self.costs, tasks = (
            costs.shop,
            costs.network,
            sharing,
            costs,
            costs.shop.tasks,
        )
        self.last = trail.ints(self.shop.machines, tasks)
        self.previous, self.barrier = trail.ints(tasks, NONE), trail.ints(tasks, NONE)
        self.weight, self.guide, self.running, self.is_guided = np.ones(tasks), IntList(), IntList(), False

    def choose(self, variables: Choice, values: Choice) -> int:
        self.is_guided = values.heuristic == BEST and self.guide.size > 0
        decision = self.choose_stay(variables) if self.costs.tariff.is_replan else SOLVED
        if decision == SOLVED and self.shop.is_flexible:
            decision = self.choose_mode(variables, values)
        if decision == SOLVED and self.shop.has_setups:
            decision = self.choose_next(variables)
        if decision == SOLVED:
            decision = self.choose_order(variables, values)
        if decision == SOLVED and self.costs.tariff.has_rules:
            decision = self.choose_start(variables)
        return decision

    def measure(self, task: int, other: int, variables: Choice) -> float:
        """Of two tasks, or of one that is given twice. The least is decided first."""
        network = self.network
        if variables.heuristic == EARLIEST:
            return float(max(network.start(task), network.start(other)))
        slack = float(network.slack(task) + network.slack(other) + 2)
        return slack / (self.weight[task] + self.weight[other]) if variables.heuristic == FAILING else slack

    def picked(self, variables: Choice) -> int:
        decision = variables.pick()
        return decision if decision >= 0 else SOLVED

    def guide_cell(self, row: int, task: int) -> int:
        return self.guide[row * (self.shop.tasks + 1) + task]

    def choose_stay(self, variables: Choice) -> int:
        for task in range(self.shop.tasks):
            if self.costs.fate[task] == UNDECIDED and self.costs.may_stay(task):
                variables.offer_cost(KINDS * task + STAYS_PUT, self.measure(task, task, variables))
        return self.picked(variables)

    def choose_start(self, variables: Choice) -> int:
        for task in range(self.shop.tasks):
            if self.network.slack(task) > 0:
                variables.offer_cost(KINDS * task + STARTS_EARLY, self.measure(task, task, variables))
        return self.picked(variables)

    def choose_mode(self, variables: Choice, values: Choice) -> int:
        shop, network = self.shop, self.network
        for task in range(shop.tasks):
            if network.mode[task] == NONE:
                variables.offer_cost(task, self.measure(task, task, variables))
        task = self.picked(variables)
        if task == SOLVED:
            return SOLVED
        for mode in range(shop.first_mode[task], shop.first_mode[task + 1]):
            if not network.is_out[mode]:
                start = shop.downtime.first_start(mode, shop.duration[mode], network.start(task))
                is_preferred = self.is_guided and self.guide_cell(MODE, task) == mode
                values.offer_cost(
                    mode, 0.0 if is_preferred else 1.0 + start - network.start(task) + shop.duration[mode]
                )
        return KINDS * values.pick() + TAKES_MODE

    def choose_next(self, variables: Choice) -> int:
        """A sequence is built in the order of time, whatever the heuristic."""
        intervals, is_stuck = self.sharing.intervals, False
        for machine in range(self.shop.machines):
            if self.shop.matrix[machine] == NONE:
                continue
            self.sharing.gather(machine)
            is_open = has_candidate = False
            for index in range(intervals.size):
                task = intervals.item[index]
                is_open |= self.previous[task] == NONE
                if self.previous[task] == NONE and self.barrier[task] != self.last[machine]:
                    has_candidate = True
                    variables.offer_cost(KINDS * task + COMES_NEXT, self.start_as_next(machine, task))
            is_stuck |= is_open and not has_candidate
        decision = self.picked(variables)
        return DEAD_END if is_stuck else decision

    def start_as_next(self, machine: int, task: int) -> float:
        last = self.last[machine]
        if self.is_guided:
            return float(self.guide_cell(END, task))
        free = 0 if last == self.shop.tasks else self.network.end(last)
        return float(max(self.network.start(task), free + self.shop.setup(machine, last, task)))

    def choose_order(self, variables: Choice, values: Choice) -> int:
        sharing, tasks, is_alive = self.sharing, self.shop.tasks, True
        for group in range(sharing.groups.real):
            if sharing.groups.is_roomy[group]:
                continue
            sharing.gather(group)
            sharing.intervals.sort()
            if sharing.groups.capacity[group] == 1:
                self.offer_overlaps(variables)
            else:
                is_alive &= self.offer_overloads(sharing.groups.capacity[group], variables)
        pair = self.picked(variables)
        if pair == SOLVED or not is_alive:
            return SOLVED if is_alive else DEAD_END
        task, other = pair // tasks, pair % tasks
        values.offer(pair, self.appeal(task, other))
        if self.is_open(other, task):
            values.offer(other * tasks + task, self.appeal(other, task))
        return KINDS * values.pick() + PRECEDES

    def is_open(self, earlier: int, later: int) -> bool:
        return self.room(earlier, later) >= 0 and not self.sharing.overlaps.has(earlier, later)

    def room(self, earlier: int, later: int) -> int:
        network = self.network
        return network.latest_end(later) - network.duration[later] - network.end(earlier)

    def appeal(self, earlier: int, later: int) -> float:
        room = max(0.0, 1.0 + self.room(earlier, later))
        if self.is_guided:
            start = self.guide_cell(END, later) - self.shop.duration[self.guide_cell(MODE, later)]
            return 1e18 * (1 + room) if room > 0 and self.guide_cell(END, earlier) <= start else room
        return room

    def offer_overlaps(self, variables: Choice) -> None:
        intervals, by_start = self.sharing.intervals, self.sharing.intervals.by_start
        for place in range(intervals.size):
            task = intervals.item[by_start[place]]
            for rival in range(place + 1, min(intervals.size, place + 1 + MOST_RIVALS)):
                other = intervals.item[by_start[rival]]
                if self.network.start(other) >= self.network.end(task):
                    break
                variables.offer_cost(task * self.shop.tasks + other, self.measure(task, other, variables))

    def offer_overloads(self, capacity: int, variables: Choice) -> bool:
        """`running` has the tasks that run when the next one starts, by falling demand. False at a dead end."""
        intervals, running, conflicts = self.sharing.intervals, self.running, 0
        running.clear()
        for place in range(intervals.size):
            newcomer, kept = intervals.by_start[place], 0
            for index in range(running.size):
                running[kept] = one = running[index]
                kept += intervals.earliest_start[one] + intervals.duration[one] > intervals.earliest_start[newcomer]
            running.size = kept
            running.append(newcomer)
            while kept > 0 and intervals.demand[running[kept - 1]] < intervals.demand[newcomer]:
                running[kept], running[kept - 1], kept = running[kept - 1], newcomer, kept - 1
            load = count = 0
            while count < running.size and load <= capacity:
                load, count = load + intervals.demand[running[count]], count + 1
            intervals.work += 5 * running.size
            conflicts += load > capacity
            if load > capacity and not self.offer_conflict(count, variables):
                return False
            if conflicts == MOST_CONFLICTS:
                break
        return True

    def offer_conflict(self, count: int, variables: Choice) -> bool:
        """So many of the running tasks are too much together, so one must end before another starts. False if none can.

        Tasks of which each two overlap all run at one time.
        """
        intervals, best, most_appeal, options = self.sharing.intervals, NONE, -math.inf, 0
        for first in range(count):
            for second in range(count if options < MOST_RIVALS**2 else 0):
                task, other = intervals.item[self.running[first]], intervals.item[self.running[second]]
                if first != second and self.is_open(task, other):
                    options += 1
                    if self.appeal(task, other) > most_appeal:
                        best, most_appeal = task * self.shop.tasks + other, self.appeal(task, other)
        intervals.work += 10 * options
        if best != NONE:
            measure = self.measure(best // self.shop.tasks, best % self.shop.tasks, variables)
            variables.offer_cost(best, measure if variables.heuristic == EARLIEST else measure * options / 2)
        return best != NONE
