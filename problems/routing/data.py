"""An instance: a day with all that is derived from it."""

from functools import cached_property

import attrs

from salsa.plugin import Baseline
from salsa.plugin.tables import ReplanOptions

from .instance import Day
from .obstacles import first_obstacle


@attrs.frozen
class RoutingData:
    day: Day
    options: ReplanOptions = attrs.field(factory=ReplanOptions, eq=False)
    baseline: Baseline | None = None

    @cached_property
    def obstacle(self) -> str | None:
        return first_obstacle(self.day)
