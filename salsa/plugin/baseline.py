"""Re-planning as costs: what keeping an old plan is worth, for any problem that gives items to holders."""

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
    """

    rows: frozenset[tuple[str, str]]
    change_cost: float | None = None

    def weights(self, cost_range: float) -> Weights:
        """They put coverage first, then changes, then cost, if no two plans differ by more than `cost_range`."""
        change = cost_range + 1 if self.change_cost is None else self.change_cost
        return Weights(change, change * len(self.rows) + cost_range + 1)
