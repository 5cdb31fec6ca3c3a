"""The options of a problem that can be re-planned."""

import math

import attrs

from salsa.io.options import option
from salsa.io.tables.conventions import TableOptions


@attrs.frozen
class ReplanOptions(TableOptions):
    """`Problem.change_cost` looks for them in `data.options`."""

    change_cost: float = option(
        math.inf, "with --replan, what a change costs; inf asks for the fewest changes", high=math.inf, kw_only=True
    )
