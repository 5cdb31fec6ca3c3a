"""Prices for all legs, found once for a search by cooling the flow of each family."""

import math

import numpy as np

from salsa.kernel import Floats, Ints, compiled

from .bound import Bound
from .flow import Flow
from .network import Network
from .pruning import Pruning

WITHOUT_COSTS, WITH_COSTS = range(2)
UNBUILT, UNPRUNED, UNWEIGHED, SWEEPING = range(4)

# Temperatures are shares of a family's `spread`. A flow that guides a search must be warm enough to follow it.
COOLING = 0.85
GUIDING_ROUND = 24
BOUNDING_ROUND = 36
ROUNDS_WITHOUT_COSTS = 4
SWEEPS_PER_ROUND = 30
SMALL_ERROR = 0.002
# A price climbs only so far in the sweeps. So for the flow, penalties exceed costs by about so many spreads at most.
MOST_MARGIN = 30.0
MARGIN_WITHOUT_COSTS = 15.0


@compiled
class Pricing:
    """`spread` is the mean difference between the dearest and the cheapest aircraft for a leg.

    `guiding` has prices for a flow without costs and with; `bounding` has those that gave the best `least_cost`.
    """

    network: Network
    pruning: Pruning
    flow: Flow
    bound: Bound
    spread: Floats
    penalties: Floats
    guiding: Floats
    bounding: Floats
    cooling: Floats
    least_cost: Floats
    greatest_cost: Floats
    least_from: Floats
    is_impossible: bool

    family: Ints
    round: Ints
    sweeps: int
    stage: int

    def __init__(self, network: Network) -> None:
        self.network, self.pruning, self.flow, self.bound = network, Pruning(network), Flow(network), Bound(network)
        timetable = self.network.timetable

        def by_family(amounts: Floats) -> Floats:
            return np.bincount(timetable.family, amounts, timetable.family_count).astype(float)

        self.least_cost, self.greatest_cost = by_family(timetable.least_cost), by_family(timetable.greatest_cost)
        self.spread = by_family(timetable.spread) / np.maximum(1, np.diff(timetable.first_leg))
        is_optional = np.isfinite(timetable.penalty)
        margin = np.where(is_optional, timetable.penalty - timetable.least_cost, 0.0)
        usual_margin = by_family(margin) / np.maximum(1, by_family(is_optional * 1.0))
        has_penalties = (self.spread == 0) & (by_family(is_optional * 1.0) > 0)
        self.spread[has_penalties] = np.maximum(usual_margin, 1.0)[has_penalties] / MOST_MARGIN
        share = np.minimum(1.0, MOST_MARGIN * self.spread / np.maximum(usual_margin, 1e-9))[timetable.family]
        self.penalties = np.where(
            is_optional, [np.full_like(margin, MARGIN_WITHOUT_COSTS), timetable.least_cost + share * margin], math.inf
        )
        self.guiding = np.stack([np.zeros(timetable.leg_count), timetable.least_cost])
        self.cooling, self.bounding = self.guiding.copy(), timetable.least_cost.copy()
        self.least_from = np.zeros(timetable.family_count + 1)
        self.add_up_families()
        self.family, self.round = np.zeros((2, 2), np.int64)
        self.sweeps, self.stage, self.is_impossible = 0, UNBUILT, False

    def is_done(self, purpose: int) -> bool:
        return bool(self.family[purpose] == len(self.spread))

    def interrupt(self) -> None:
        """The network is needed for something else."""
        self.stage = UNBUILT

    def counts_costs(self, purpose: int, family: int) -> bool:
        return purpose == WITH_COSTS and bool(self.spread[family] > 0)

    def temperature(self, purpose: int, family: int, cooled: int) -> float:
        return float(self.spread[family] * COOLING ** float(cooled)) if self.counts_costs(purpose, family) else 1.0

    def begin_guiding(self, purpose: int) -> None:
        family = self.network.task.family
        temperature = self.temperature(purpose, family, GUIDING_ROUND)
        self.flow.begin(self.guiding[purpose], self.penalties[purpose], temperature, purpose == WITH_COSTS)

    def advance(self, purpose: int, is_lenient: bool) -> None:
        """By one pass over the network, so that the search can stop after each."""
        network, family = self.network, self.family[purpose]
        if self.stage == UNBUILT:
            network.task.take_family(family, is_lenient)
            network.build()
        elif self.stage == UNPRUNED:
            self.is_impossible = not self.pruning.propagate()
        elif self.stage == UNWEIGHED:
            temperature = self.temperature(purpose, family, self.round[purpose])
            self.flow.begin(self.cooling[purpose], self.penalties[purpose], temperature, purpose == WITH_COSTS)
            self.sweeps = 0
        elif self.flow.has_drifted:
            self.flow.weigh(0)
        else:
            self.sweeps += 1
            if self.flow.sweep(network.entries, 0, network.retired) < SMALL_ERROR or self.sweeps == SWEEPS_PER_ROUND:
                self.end_round(purpose, family)
            return
        self.stage = UNBUILT if self.is_impossible else min(self.stage + 1, SWEEPING)

    def build(self) -> bool:
        """The network, for its task as it now is. False if that has no plan."""
        self.network.build()
        if not (self.pruning.propagate() and self.bound.compute(self.bounding) < math.inf):
            return False
        return not self.require_trips() or (self.pruning.propagate() and self.bound.compute(self.bounding) < math.inf)

    def require_trips(self) -> bool:
        """Those without which a neighbourhood has nothing as good as its plan. True if there are any."""
        task, has_changed = self.network.task, False
        room = task.former_cost - self.bound.least + 1e-9 * (abs(task.former_cost) + abs(self.bound.least))
        for trip in range(task.heads.size if task.has_optional_trips and not task.is_draft else 0):
            if room < self.bound.rise_by_leaving(trip) < math.inf:
                task.penalty[trip], has_changed = math.inf, True
        return has_changed

    def end_round(self, purpose: int, family: int) -> None:
        heads, prices = self.network.task.heads, self.cooling[purpose]
        for trip in range(heads.size):
            prices[heads[trip]] = self.flow.price(trip)
            if self.round[purpose] <= GUIDING_ROUND:
                self.guiding[purpose, heads[trip]] = prices[heads[trip]]
        self.raise_bound(family, prices)
        self.stage = UNWEIGHED
        self.round[purpose] += 1
        if self.round[purpose] > (BOUNDING_ROUND if self.counts_costs(purpose, family) else ROUNDS_WITHOUT_COSTS):
            self.family[purpose], self.round[purpose], self.stage = family + 1, 0, UNBUILT

    def raise_bound(self, family: int, prices: Floats) -> None:
        """Where not even a fractional plan exists, prices run away until the bound exceeds any plan's cost."""
        heads, least = self.network.task.heads, self.bound.compute(prices)
        for trip in range(heads.size):
            least -= 1e-12 * abs(self.bound.prices[trip])  # More than the rounding errors.
        if least > self.least_cost[family]:
            self.least_cost[family] = least
            for trip in range(heads.size):
                self.bounding[heads[trip]] = prices[heads[trip]]
            self.add_up_families()
            self.is_impossible = least > self.greatest_cost[family] + 1e-6 * (1 + abs(least))

    def add_up_families(self) -> None:
        for family in range(len(self.spread) - 1, -1, -1):
            self.least_from[family] = self.least_cost[family] + self.least_from[family + 1]
