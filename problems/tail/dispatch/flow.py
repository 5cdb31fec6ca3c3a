"""A fractional plan, in which each aircraft spreads over all its routes and each trip is flown once on average.

A route's weight is exp(-(cost less prices) / temperature). Scaling each trip in turn to be flown exactly once is
Sinkhorn's method; its factors are the prices. Near a temperature of 0 this solves the linear relaxation.
"""

import math

import numpy as np

from salsa.kernel import Floats, IntList, compiled

from .network import Network

# These limits keep products of weights within a float.
LEAST_ODDS = 1e-60
LARGEST_STEP = 1e3
LARGEST_SCALE = 1e9


@compiled
class Flow:
    """`before` and `after` weigh all the ways to a state and from it. Only trips from `first` on are up to date.

    `open_weight` weighs leaving a trip uncovered.
    """

    network: Network
    temperature: float
    counts_costs: bool
    first: int
    prices: Floats
    scale: Floats
    penalties: Floats
    open_weight: Floats
    has_drifted: bool
    fly_weight: Floats
    stay_weight: Floats
    before: Floats
    after: Floats

    def __init__(self, network: Network) -> None:
        self.network, self.temperature, self.counts_costs, self.first = network, 1.0, True, 0
        self.prices, self.scale, self.penalties, self.open_weight = np.zeros((4, network.timetable.leg_count))
        self.has_drifted = False
        self.fly_weight, self.stay_weight, self.before, self.after = network.timetable.pair_tables(4)

    def begin(self, leg_prices: Floats, leg_penalties: Floats, temperature: float, counts_costs: bool) -> None:
        task = self.network.task
        task.add_up(leg_prices, self.prices)
        task.add_up(leg_penalties, self.penalties)
        self.temperature, self.counts_costs = temperature, counts_costs
        for trip in range(self.network.retired):
            if task.penalty[trip] == math.inf:
                self.penalties[trip] = math.inf
            self.prices[trip], self.scale[trip] = min(self.prices[trip], self.penalties[trip]), 1.0
        self.weigh(0)

    def price(self, trip: int) -> float:
        return float(self.prices[trip] + self.temperature * math.log(self.scale[trip]))

    def weigh(self, first: int) -> None:
        """Take the scales into the prices, and make the weights of the two moves from each state add up to 1."""
        network, groups, to_go = self.network, self.network.groups, self.before
        for state in range(network.retired * groups, network.blocked * groups):
            to_go[state], to_go[state + groups] = 0.0, math.inf
            self.after[state], self.after[state + groups] = 1.0, 0.0
        for trip in range(network.retired - 1, first - 1, -1):
            self.prices[trip], self.scale[trip] = self.price(trip), 1.0
            self.open_weight[trip] = 0.0
            if self.penalties[trip] < math.inf:
                excess = min((self.prices[trip] - self.penalties[trip]) / self.temperature, math.log(LARGEST_SCALE))
                self.open_weight[trip] = max(math.exp(excess), LEAST_ODDS)
            for state in range(trip * groups, (trip + 1) * groups):
                flying, staying = to_go[network.fly[state]] - self.prices[trip], to_go[network.stay[state]]
                if self.counts_costs:
                    flying += network.task.costs[state]
                to_go[state], odds = min(flying, staying), 0.0
                if max(flying, staying) < math.inf:
                    odds = max(math.exp(-abs(flying - staying) / self.temperature), LEAST_ODDS)
                    to_go[state] -= self.temperature * math.log(1 + odds)
                self.fly_weight[state] = (1.0 if flying < staying else odds) / (1 + odds)
                self.stay_weight[state] = (odds if flying < staying else 1.0) / (1 + odds)
                self.after[state] = 1.0
        self.first, self.has_drifted = first, False
        network.work += 15 * (network.retired - first) * groups

    def sweep(self, states: IntList, first: int, beyond: int) -> float:
        """Scale these trips, forward and back, for aircraft in these states. Returns the largest error that it met."""
        network, groups, before, after = self.network, self.network.groups, self.before, self.after
        if self.has_drifted or first < self.first:
            self.weigh(first)
        for state in range(first * groups, beyond * groups):
            before[state] = 0.0
        for index in range(states.size):
            before[states[index]] += 1 / max(after[states[index]], LEAST_ODDS**4)
        error = 0.0
        for trip in range(first, beyond):
            error = max(error, self.rescale(trip))
            scale = self.scale[trip]
            for state in range(trip * groups, (trip + 1) * groups):
                before[network.fly[state]] += before[state] * self.fly_weight[state] * scale
                before[network.stay[state]] += before[state] * self.stay_weight[state]
        for trip in range(beyond - 1, first - 1, -1):
            self.rescale(trip)
            scale = self.scale[trip]
            for state in range(trip * groups, (trip + 1) * groups):
                after[state] = scale * self.by_flying(state) + self.by_staying(state)
        network.work += (beyond - first) * (25 + 6 * groups)
        return error

    def rescale(self, trip: int) -> float:
        flown = self.open_weight[trip]
        for state in range(trip * self.network.groups, (trip + 1) * self.network.groups):
            flown += self.before[state] * self.by_flying(state)
        flown *= self.scale[trip]
        if flown > 0:
            self.scale[trip] /= min(max(flown, 1 / LARGEST_STEP), LARGEST_STEP)
        if not (flown < math.inf and 1 / LARGEST_SCALE < self.scale[trip] < LARGEST_SCALE):
            self.has_drifted = True
        return float(abs(flown - 1))

    def by_flying(self, state: int) -> float:
        return float(self.fly_weight[state] * self.after[self.network.fly[state]])

    def by_staying(self, state: int) -> float:
        return float(self.stay_weight[state] * self.after[self.network.stay[state]])

    def odds(self, state: int, trip: int) -> float:
        """That an aircraft in this state flies. Finite even where the weights have overflowed."""
        odds = self.scale[trip] * self.by_flying(state) / (self.by_staying(state) + LEAST_ODDS**4)
        return float(min(odds, 1 / LEAST_ODDS)) if odds >= 0 else 0.0

    def odds_of_leaving(self, trip: int) -> float:
        return float(min(self.scale[trip] * self.open_weight[trip], 1 / LEAST_ODDS))
