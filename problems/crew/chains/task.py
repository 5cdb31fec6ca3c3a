"""An OR-Library file as the plugin handles it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs

from salsa.plugin import Prices
from salsa.plugin.tables import Row

from ..common import Options, Plan, Task
from .arrays import Successions
from .fragments import ChainFragments
from .master import ChainMaster, ChainPricing
from .orlib import Tasks
from .space import ChainSpace


@attrs.frozen
class ChainTask(Task):
    tasks: Tasks
    options: Options

    @cached_property
    def successions(self) -> Successions:
        """Made once, and shared by all workers."""
        return Successions(self.tasks)

    @property
    def pairing_names(self) -> Sequence[str]:
        return list(map(str, self.successions.order))

    @property
    def crew_names(self) -> Sequence[str]:
        return [str(number + 1) for number in range(min(self.tasks.crews, len(self.tasks.times)))]

    def pairing_in(self, row: Row) -> str:
        return str(row.whole("pairing"))

    def cost(self, plan: Plan) -> float:
        return self.tasks.cost(plan)

    def encode(self, plan: Plan) -> list[int]:
        numbers = dict[str, int]()
        return [numbers.setdefault(plan[name], len(numbers)) for name in self.pairing_names]

    def space(self) -> ChainSpace:
        return ChainSpace(self.successions)

    def fragmenter(self) -> ChainFragments:
        return ChainFragments(self.successions)

    def master(self) -> ChainMaster:
        return ChainMaster(self.successions)

    def pricing_space(self, prices: Prices) -> ChainPricing:
        return ChainPricing(prices, self.successions)

    def bars(self, plan: Plan) -> list[tuple[str, Any, Any, str]]:
        crews = zip(self.encode(plan), self.successions.order, strict=True)
        return [(str(crew + 1), *self.tasks.times[task], "pairing") for crew, task in crews]
