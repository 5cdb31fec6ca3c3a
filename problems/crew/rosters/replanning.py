"""The costs of a month that is re-planned."""

import math

from salsa.plugin import Baseline, common_step

from ..common import Plan
from .month import Month


class WeightedCosts:
    """Coverage comes first, so only the differences between penalties matter. That keeps the weights small.

    `holders` leaves out the crew members who have gone, whose pairings change in every plan alike.
    """

    def __init__(self, month: Month, baseline: Baseline) -> None:
        self.month = month
        self.holders = {name: who for name, who in sorted(baseline.rows) if not who or who in month.crew}
        penalties = {name: pairing.penalty for name, pairing in month.pairings.items()}
        least = min(penalties.values(), default=0.0)
        choices = {name: [0.0, penalty - least] for name, penalty in penalties.items()}
        for (_, name), cost in month.costs.items():
            choices[name].append(cost)
        self.step = common_step([*month.costs.values(), *penalties.values(), baseline.change_cost or 0])
        cost_range = math.fsum(max(costs) - min(costs) for costs in choices.values())
        self.change, for_open = baseline.weights(cost_range, self.step)
        self.penalties = {name: penalty - least + for_open for name, penalty in penalties.items()}

    def of(self, name: str, who: str) -> float:
        """Of a pairing with this crew member, or open."""
        cost = self.month.costs.get((who, name), 0.0) if who else self.penalties[name]
        return cost + self.change * (self.holders.get(name, who) != who)

    def total(self, plan: Plan) -> float:
        return math.fsum(self.of(name, plan.get(name) or "") for name in self.month.pairings)
