"""The Lagrangian bound: pay a price for each trip, and let every aircraft take its best route as if it were alone."""

import math

import numpy as np

from salsa.kernel import Floats, compiled

from .network import Network


@compiled
class Bound:
    """`to_go` is the least that cost less price can add up to from each state. Any prices give a valid bound,
    if none is above its trip's penalty.
    """

    network: Network
    prices: Floats
    to_go: Floats
    least: float

    def __init__(self, network: Network) -> None:
        self.network, self.least = network, 0.0
        self.prices, self.to_go = np.zeros(network.timetable.leg_count), network.timetable.pair_tables(1)[0]

    def compute(self, leg_prices: Floats) -> float:
        """The least that the task can cost."""
        network, task, to_go = self.network, self.network.task, self.to_go
        task.add_up(leg_prices, self.prices)
        for state in range(network.retired * network.groups, network.blocked * network.groups):
            to_go[state], to_go[state + network.groups] = 0.0, math.inf
        total = 0.0
        for trip in range(network.retired - 1, -1, -1):
            if network.is_stranded[trip] or self.prices[trip] > task.penalty[trip]:
                self.prices[trip] = task.penalty[trip]
            total += self.prices[trip]
            for state in range(trip * network.groups, (trip + 1) * network.groups):
                to_go[state] = min(self.by_flying(state, trip), to_go[network.stay[state]])
        for index in range(network.entries.size):
            total += to_go[network.entries[index]]
        network.work += 3 * network.retired * network.groups
        self.least = total
        return total

    def by_flying(self, state: int, trip: int) -> float:
        return float(self.network.task.costs[state] - self.prices[trip] + self.to_go[self.network.fly[state]])

    def rise_by_leaving(self, trip: int) -> float:
        """If the trip stays uncovered."""
        return float(self.network.task.penalty[trip] - self.prices[trip])

    def rise_by_flying(self, state: int, trip: int) -> float:
        return self.by_flying(state, trip) - float(self.to_go[state])

    def rise_by_staying(self, state: int) -> float:
        return float(self.to_go[self.network.stay[state]] - self.to_go[state])
