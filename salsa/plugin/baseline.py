"""Re-planning as costs: what keeping an old plan is worth, for any problem that gives items to holders."""

import math
from typing import NamedTuple

import attrs


class Weights(NamedTuple):
    """What to add to a plan's cost for each change, and for each item that it leaves open."""

    change: float
    open: float


@attrs.frozen
class Baseline:
    """The old plan, less the items that have gone. A row is an item with its holder, who is "" if it was open.

    A change is a row that the new plan does not have. Without `change_cost`, no saving is worth a change.
    `order` has the items in the order of the old plan.
    """

    rows: frozenset[tuple[str, str]]
    change_cost: float | None = None
    order: tuple[str, ...] = ()

    def weights(self, cost_range: float, step: float = 0.0) -> Weights:
        """They put coverage first, then changes, then cost, if no two plans differ by more than `cost_range`.

        If the costs and `change_cost` are multiples of a `step`, so are the weights, which helps COLGEN to a proof.
        """
        step = step or 1.0
        beyond_costs = math.ceil((cost_range + 1) / step) * step
        # A dearer change would put the plans in the same order, and only cost precision.
        change = beyond_costs if self.change_cost is None else min(self.change_cost, beyond_costs)
        return Weights(change, change * len(self.rows) + beyond_costs)
