"""A month as the plugin handles it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs

from salsa.plugin import Baseline, Prices

from ..common import Options, Plan, Sheet, Task
from . import report
from .arrays import Duties
from .fragments import RosterFragments
from .master import RosterMaster, RosterPricing
from .month import Month, moment
from .replanning import WeightedCosts
from .space import RosterSpace


@attrs.frozen
class RosterTask(Task):
    month: Month
    options: Options = attrs.Factory(Options)
    weighted: WeightedCosts | None = None

    @cached_property
    def duties(self) -> Duties:
        """Made once, and shared by all workers."""
        return Duties(self.month, self.weighted)

    @property
    def pairing_names(self) -> Sequence[str]:
        return self.duties.names

    @property
    def crew_names(self) -> Sequence[str]:
        return list(self.month.crew)

    def cost(self, plan: Plan) -> float:
        return self.month.cost(plan)

    def weighted_cost(self, plan: Plan) -> float:
        cost = self.cost(plan)
        return self.weighted.total(plan) if self.weighted else cost

    def items(self) -> Sequence[str]:
        return list(self.month.pairings)

    def replanned(self, baseline: Baseline) -> "RosterTask":
        return attrs.evolve(self, weighted=WeightedCosts(self.month, baseline))

    def space(self) -> RosterSpace:
        return RosterSpace(self.duties)

    def fragmenter(self) -> RosterFragments:
        return RosterFragments(self.duties)

    def master(self) -> RosterMaster:
        return RosterMaster(self.duties, self.weighted.step if self.weighted else None)

    def pricing_space(self, prices: Prices) -> RosterPricing:
        return RosterPricing(prices, self.duties, self.options.pricing == "path")

    def remarks(self) -> Sequence[str]:
        return self.month.remarks

    def notes(self, plan: Plan) -> Sequence[str]:
        return report.notes(self.month, plan)

    def sheets(self, plan: Plan) -> dict[str, Sheet]:
        return report.sheets(self.month, plan)

    def bars(self, plan: Plan) -> list[tuple[str, Any, Any, str]]:
        month = self.month
        duties = [(member.name, duty, "preassigned") for member in month.crew.values() for duty in member.preassigned]
        for name, pairing in month.pairings.items():
            who = plan.get(name, "")
            duties.append(
                (who, pairing, "open" if not who else "wish" if month.costs.get((who, name), 0) < 0 else "pairing")
            )
        return [(who, moment(duty.start), moment(duty.end), kind) for who, duty, kind in duties]
