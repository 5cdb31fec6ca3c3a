"""The objective as compiled code sees it, with what a re-plan adds for each change."""

import numpy as np

from salsa.kernel import Floats, Ints, compiled
from salsa.plugin import Baseline

from .arrays import NEVER, Shop, ints
from .instance import Workload
from .replanning import old_places

# In place of a task's former mode: the old plan lacks the task, or its place there no longer exists.
NEW, GONE = -1, -2
# In a re-plan a rule may give so many times what all else can cost. Beyond, it could outweigh a change.
RULE_HEADROOM = 10
LARGEST_COST = 1e12


@compiled
class Tariff:
    """All rates include the objective's weights.

    Only the ends of the `watched` tasks can count, or miss a deadline. They are listed against the precedences.
    Without rules, some best schedule ends by the `horizon`.
    """

    makespan_rate: float
    setup_rate: float
    tardiness_rate: Floats
    flow_rate: Floats
    mode_cost: Floats
    due: Ints
    arrival: Ints
    watched: Ints
    former_mode: Ints
    former_start: Ints
    change_weight: float
    most_rule_cost: float
    horizon: int
    has_rules: bool
    has_mode_costs: bool
    has_end_costs: bool
    is_replan: bool
    is_makespan_alone: bool

    def __init__(self, workload: Workload, shop: Shop, baseline: Baseline | None) -> None:
        tasks, weights = workload.tasks, workload.weights
        weight = np.array([task.weight for task in tasks], float)
        self.makespan_rate, self.setup_rate = weights.makespan, weights.setup * shop.has_setups
        self.due, self.arrival = (
            ints(NEVER if task.due is None else task.due for task in tasks),
            ints(workload.arrivals),
        )
        self.tardiness_rate = weights.tardiness * weight * (self.due < NEVER)
        self.flow_rate = weights.flow_time * weight * (np.diff(shop.after.first) == 0)
        self.mode_cost = weights.cost * np.array([mode.cost for mode in shop.modes], float)
        is_outlasted = np.isin(np.arange(shop.tasks), shop.after.owners()[shop.after.amount >= 0])
        has_rate = self.tardiness_rate + self.flow_rate > 0
        is_watched = ~is_outlasted | has_rate | (shop.least(shop.latest_end) < NEVER)
        self.watched = shop.order[is_watched[shop.order]][::-1].copy()
        self.has_rules, self.is_replan = bool(workload.rules), baseline is not None
        self.has_mode_costs, self.has_end_costs = bool(self.mode_cost.any()), bool(has_rate.any())
        others = self.has_rules, self.is_replan, self.has_mode_costs, self.has_end_costs, self.setup_rate
        self.is_makespan_alone = self.makespan_rate > 0 and not any(others)
        self._lay_out_old_plan(workload, shop, baseline)
        self.horizon = self._horizon(shop)
        self.change_weight, self.most_rule_cost = 0.0, LARGEST_COST
        if baseline:
            most = self._most_cost(shop)
            self.most_rule_cost = min(LARGEST_COST, RULE_HEADROOM * (most + 1))
            self.change_weight = baseline.weights(most + 2 * self.most_rule_cost * len(workload.rules)).change

    def _lay_out_old_plan(self, workload: Workload, shop: Shop, baseline: Baseline | None) -> None:
        self.former_mode, self.former_start = np.full(shop.tasks, NEW), np.zeros(shop.tasks, np.int64)
        for task, start, name in old_places(workload, baseline) if baseline else ():
            modes = range(shop.first_mode[task], shop.first_mode[task + 1]) if start is not None else ()
            self.former_mode[task] = next((mode for mode in modes if shop.modes[mode].name == name), GONE)
            self.former_start[task] = start or 0

    def _horizon(self, shop: Shop) -> int:
        """After the last given time, all tasks could run one by one."""
        given = max(times.max(initial=0) for times in (shop.release, shop.downtime.end, self.former_start))
        waits = np.zeros(shop.tasks, np.int64)
        np.maximum.at(waits, shop.before.owners(), shop.before.amount)
        return int(given + shop.most(shop.duration).sum() + waits.sum() + shop.tasks * shop.setups.max(initial=0))

    def _most_cost(self, shop: Shop) -> float:
        """No schedule within the horizon costs more, without its rules."""
        ends = self.tardiness_rate @ np.maximum(0, self.horizon - self.due) + self.flow_rate.sum() * self.horizon
        setups = self.setup_rate * shop.tasks * shop.setups.max(initial=0)
        return float(self.makespan_rate * self.horizon + ends + setups + 2 * shop.most(abs(self.mode_cost)).sum())

    def end_cost(self, task: int, end: int) -> float:
        late, flow = max(0, end - self.due[task]), end - self.arrival[task]
        return float(self.tardiness_rate[task] * late + self.flow_rate[task] * flow)

    def is_change(self, task: int, mode: int, start: int) -> bool:
        former = self.former_mode[task]
        return bool(former != NEW and (former != mode or self.former_start[task] != start))
