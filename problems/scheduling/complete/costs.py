"""The least that a partial schedule can cost, and what a cost to beat means for the windows."""

import math

from salsa.kernel import Trail, TrailedInts, compiled

from ..arrays import NEVER, Shop
from ..prices import NEW, Tariff
from .network import Network

UNDECIDED, STAYS, MOVES = range(3)


@compiled
class Costs:
    """It leaves out the rules. In a re-plan, `fate` says whether a task keeps its former place."""

    shop: Shop
    tariff: Tariff
    network: Network
    fate: TrailedInts
    setup_time: TrailedInts
    makespan: int

    def __init__(self, network: Network, tariff: Tariff, trail: Trail) -> None:
        self.shop, self.tariff, self.network, self.makespan = network.shop, tariff, network, 0
        self.fate, self.setup_time = trail.ints(self.shop.tasks), trail.ints(1)

    def may_stay(self, task: int) -> bool:
        network, mode, start = self.network, self.tariff.former_mode[task], self.tariff.former_start[task]
        if mode <= NEW or self.fate[task] == MOVES or network.is_out[mode]:
            return False
        return bool(network.start(task) <= start and start + self.shop.duration[mode] <= network.latest_end(task))

    def least(self) -> float:
        tariff, network, cost, self.makespan = self.tariff, self.network, 0.0, 0
        for place in range(len(tariff.watched)):
            task = tariff.watched[place]
            self.makespan = max(self.makespan, network.end(task))
            cost += tariff.end_cost(task, network.end(task))
        network.work += 5 * len(tariff.watched)
        for task in range(self.shop.tasks if tariff.has_mode_costs or tariff.is_replan else 0):
            is_change = tariff.former_mode[task] != NEW and not self.may_stay(task)
            cost += self.least_mode_cost(task) + tariff.change_weight * is_change
            network.work += 10
        return cost + tariff.makespan_rate * self.makespan + tariff.setup_rate * self.setup_time[0]

    def least_mode_cost(self, task: int) -> float:
        least = math.inf
        for mode in range(self.shop.first_mode[task], self.shop.first_mode[task + 1]):
            if not self.network.is_out[mode]:
                least = min(least, self.tariff.mode_cost[mode])
        return least

    def limit(self, to_beat: float) -> bool:
        """No task may end so late that this alone uses up the slack. False if there is none."""
        tariff, network, size = self.tariff, self.network, abs(to_beat)
        # A saving within this margin does not count as better. For huge costs the sum's own error is larger.
        slack = to_beat - self.least() - (5e-13 * size if size < 1e9 else -1e-14 * size)
        if slack < 0:
            return False
        last = self.makespan + self.delay(slack, tariff.makespan_rate)
        for place in range(len(tariff.watched)):
            task, end = tariff.watched[place], last
            if tariff.has_end_costs:
                end = min(end, network.end(task) + self.delay(slack, tariff.flow_rate[task]))
                end = min(
                    end, max(network.end(task), tariff.due[task]) + self.delay(slack, tariff.tardiness_rate[task])
                )
            network.late.tighten(task, -end)
        return True

    def delay(self, slack: float, rate: float) -> int:
        return int(slack / rate) if slack < rate * NEVER else NEVER
