"""A whole schedule, as every space stores and scores it."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Stream, compiled
from salsa.plugin import Rule, Rules

from .arrays import NONE, Shop
from .instance import Schedule
from .prices import Tariff

# A stored solution has these rows. Each has an entry for each task, and one more for no task.
END, MODE, PREVIOUS = range(3)
ROWS = 3
# A draft misses deadlines or is forbidden by a rule. It scores less than this, and the less the worse it is.
DRAFT_SCORE = -1e60
KEEPING_SHARE = 0.7


@compiled
class View:
    """What the rules see."""

    starts: Ints
    ends: Ints
    modes: Ints
    machines: Ints

    def __init__(self, tasks: int) -> None:
        self.starts, self.ends, self.modes, self.machines = np.zeros((4, tasks), np.int64)

    def view(self) -> Schedule:
        return Schedule(self.starts, self.ends, self.modes, self.machines)


@compiled
class Timetable:
    """`end`, `mode` and `previous` are the rows of `values`. `previous` is the task before on the machine.

    Tasks start as early as they can, but not before their `hold`. Only rules and re-plans can make waiting pay.
    """

    shop: Shop
    tariff: Tariff
    values: IntList
    end: Ints
    mode: Ints
    previous: Ints
    holds: IntList
    hold: Ints
    may_wait: bool
    makespan: int
    start: Ints
    last_on: Ints
    named_machine: Ints
    shown: View
    rules: Rules
    work: int

    def __init__(self, shop: Shop, tariff: Tariff, rules: tuple[Rule, ...] = ()) -> None:
        self.shop, self.tariff, self.makespan, self.work, tasks = shop, tariff, 0, 0, shop.tasks
        self.values, self.holds = IntList(), IntList()
        self.values.assign(np.zeros(ROWS * (tasks + 1), np.int64))
        self.holds.assign(np.zeros(tasks, np.int64))
        self.end, self.mode, self.previous = self.values.items[: self.values.size].reshape(ROWS, -1)
        self.hold, self.may_wait = self.holds.items, tariff.has_rules or tariff.is_replan
        self.start, self.last_on = np.zeros(tasks, np.int64), np.zeros(shop.machines + tasks, np.int64)
        machines = (NONE if mode.machine is None else mode.machine for mode in (shop.modes if rules else ()))
        self.named_machine, self.shown = np.fromiter(machines, np.int64), View(tasks)
        self.rules = Rules(rules, self.shown, tariff.most_rule_cost)

    def start_of(self, task: int) -> int:
        return int(self.end[task] - self.shop.duration[self.mode[task]])

    def sort_by_start(self, tasks: IntList) -> None:
        for task in range(self.shop.tasks):
            self.start[task] = self.start_of(task)
        self.shop.sort(tasks, self.start)
        self.work += 100 * self.shop.tasks

    def link(self, tasks: IntList) -> None:
        """Set `previous` from the ends and the modes, and leave the tasks in the list by their starts."""
        self.sort_by_start(tasks)
        self.last_on[:] = self.shop.tasks
        for place in range(tasks.size):
            machine = self.shop.machine[self.mode[tasks[place]]]
            self.previous[tasks[place]], self.last_on[machine] = self.last_on[machine], tasks[place]

    def score(self) -> float:
        """It trusts that only deadlines and rules can be broken."""
        shop, tariff, watched = self.shop, self.tariff, self.tariff.watched
        makespan, cost = 0, 0.0
        for place in range(len(watched)):
            makespan = max(makespan, self.end[watched[place]])
        self.makespan, overrun = makespan, float(max(0, makespan - shop.horizon))
        self.work += 2 * len(watched)
        for place in range(len(watched) if shop.has_deadlines else 0):
            overrun += max(0, self.end[watched[place]] - shop.latest_end[self.mode[watched[place]]])
        if overrun > 0:
            return DRAFT_SCORE * (2 + overrun)
        if not tariff.is_makespan_alone:
            cost = self.other_costs()
        return 2 * DRAFT_SCORE if cost == math.inf else -(tariff.makespan_rate * makespan + cost)

    def other_costs(self) -> float:
        shop, tariff, cost = self.shop, self.tariff, 0.0
        for place in range(len(tariff.watched) if tariff.has_end_costs else 0):
            cost += tariff.end_cost(tariff.watched[place], self.end[tariff.watched[place]])
        if tariff.has_mode_costs or tariff.setup_rate > 0:
            for task in range(shop.tasks):
                setup = shop.setup(shop.machine[self.mode[task]], self.previous[task], task)
                cost += tariff.mode_cost[self.mode[task]] + tariff.setup_rate * setup
            self.work += 3 * shop.tasks
        if self.rules.exist:
            cost += self.rule_costs()
        return cost + tariff.change_weight * self.changes() if tariff.is_replan else cost

    def changes(self) -> int:
        changes = 0
        for task in range(self.shop.tasks):
            changes += self.tariff.is_change(task, self.mode[task], self.start_of(task))
        self.work += 2 * self.shop.tasks
        return changes

    def rule_costs(self) -> float:
        shown = self.shown
        for task in range(self.shop.tasks):
            mode = self.mode[task]
            shown.starts[task], shown.ends[task] = self.start_of(task), self.end[task]
            shown.modes[task], shown.machines[task] = self.shop.own_number[mode], self.named_machine[mode]
        self.work += 10 * self.shop.tasks
        return self.rules.total()

    def hold_in_place(self) -> None:
        """For a schedule that was just loaded. A task that has been pushed from its old start may slide back to it."""
        tariff = self.tariff
        for task in range(self.shop.tasks if self.may_wait else 0):
            start = self.start_of(task)
            has_former = tariff.former_mode[task] == self.mode[task] and tariff.former_start[task] <= start
            self.hold[task] = start if tariff.has_rules else tariff.former_start[task] * has_former

    def draw_hold(self, task: int, mode: int, stream: Stream) -> int:
        """For a task that is about to move."""
        tariff = self.tariff
        if tariff.former_mode[task] == mode and stream.uniform() < KEEPING_SHARE:
            return int(tariff.former_start[task])
        if not tariff.has_rules or stream.uniform() < 0.25:
            return 0
        latest_end = min(self.shop.latest_end[mode], self.shop.horizon)
        reach = 2 + (latest_end if latest_end < self.shop.horizon else self.makespan + tariff.horizon)
        step = int(reach ** stream.uniform()) * (2 * stream.below(2) - 1)
        return int(max(0, min(self.start_of(task) + step, latest_end - self.shop.duration[mode])))
