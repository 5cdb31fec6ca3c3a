"""An instance: a workload with all that is derived from it."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from salsa.kernel import Ints
from salsa.plugin import Baseline
from salsa.plugin.tables import ReplanOptions

from .arrays import Shop, ints
from .bounds import Bounds
from .instance import Placement, Plan, Workload
from .obstacles import first_obstacle
from .placements import resolved
from .prices import Tariff
from .replanning import rows
from .timetable import END, MODE, PREVIOUS, ROWS, Timetable

MANY_TASKS = 2000


@attrs.frozen
class SchedulingData:
    """What is derived is made once, and shared by all workers."""

    workload: Workload
    options: ReplanOptions = attrs.field(factory=ReplanOptions, eq=False)
    baseline: Baseline | None = None

    @cached_property
    def obstacle(self) -> str | None:
        return first_obstacle(self.workload)

    @cached_property
    def shop(self) -> Shop:
        return Shop(self.workload)

    @cached_property
    def tariff(self) -> Tariff:
        return Tariff(self.workload, self.shop, self.baseline)

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds(self.shop, self.tariff)

    @cached_property
    def by_urgency(self) -> Ints:
        """The tasks by their latest starts. Each follows those that precede it."""
        return np.lexsort((ints(self.shop.rank), self.bounds.latest_starts()))

    def timetable(self) -> Timetable:
        return Timetable(self.shop, self.tariff, self.workload.rules)

    def encode(self, plan: Plan) -> Sequence[int]:
        shop, (starts, own_numbers) = self.shop, resolved(self.workload, plan)
        values = np.zeros((ROWS, shop.tasks + 1), np.int64)
        modes = values[MODE, :-1] = np.flatnonzero(shop.own_number == ints(own_numbers)[shop.task])
        values[END, :-1], values[PREVIOUS, :-1] = ints(starts) + shop.duration[modes], shop.tasks
        order = np.lexsort((ints(starts), shop.machine[modes]))
        follows = np.diff(shop.machine[modes][order]) == 0
        values[PREVIOUS, order[1:][follows]] = order[:-1][follows]
        return list(values.ravel().tolist())

    def decode(self, values: list[int]) -> Plan:
        workload, modes = self.workload, self.shop.modes
        ends, numbers, _ = np.reshape(values, (ROWS, -1)).tolist()
        return {
            task.name: Placement(workload.shown(end - modes[mode].duration), workload.shown(end), modes[mode].name)
            for task, end, mode in zip(workload.tasks, ends, numbers, strict=False)
        }

    def differences(self, first: list[int], second: list[int]) -> list[int]:
        """The tasks that have another mode or follow another task; and with resources, those that end otherwise."""
        differs = np.reshape(first, (ROWS, -1)) != np.reshape(second, (ROWS, -1))
        differs[END] &= self.shop.has_resources
        return list(np.flatnonzero(differs[:, :-1].any(axis=0)).tolist())

    def weight(self, plan: Plan) -> float:
        """What a re-plan adds to the plan's cost."""
        if self.baseline is None:
            return 0.0
        return self.tariff.change_weight * len(self.baseline.rows.difference(rows(self.workload, plan)))

    @cached_property
    def usual_cost(self) -> float:
        """The unit of temperatures: about what it costs to end a task's duration later.

        Where tasks have many machines or run side by side, moves are finer, and the unit is smaller. So is that of
        a large workload, which gets few steps for each task and could not recover from as much heat.
        """
        shop, tariff = self.shop, self.tariff
        if not shop.duration.any():
            return 1.0
        fineness = 6 if shop.has_resources else min(12, (len(shop.duration) / shop.tasks) ** 2)
        time = max(np.gcd.reduce(shop.duration), shop.mean_duration / fineness)
        rates = tariff.tardiness_rate + tariff.flow_rate
        rate = tariff.makespan_rate + tariff.setup_rate / 4 + rates.sum() / max(1, int(np.count_nonzero(rates))) ** 0.75
        spread = (shop.most(tariff.mode_cost) - shop.least(tariff.mode_cost)).mean()
        return float(rate * time + spread / 2) * min(1.0, (MANY_TASKS / shop.tasks) ** 0.5) or 1.0
