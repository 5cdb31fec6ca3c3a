"""An instance: a schedule with all that is derived from it."""

from functools import cached_property

import attrs

from salsa.plugin import Baseline
from salsa.plugin.tables import TableOptions

from .instance import Aircraft, Schedule
from .legs import Leg, families, join_legs
from .obstacles import first_obstacle
from .timetable import Timetable


@attrs.frozen
class Airline:
    """`legs` and `fleet` are in the timetable's order. With an obstacle there are no legs."""

    schedule: Schedule
    options: TableOptions = attrs.field(factory=TableOptions, eq=False)
    baseline: Baseline | None = None

    @cached_property
    def _joined(self) -> list[Leg]:
        return join_legs(self.schedule)

    @cached_property
    def obstacle(self) -> str | None:
        return first_obstacle(self.schedule, self._joined)

    @cached_property
    def family(self) -> dict[str, int]:
        return families(self.schedule, [] if self.obstacle else self._joined)

    @cached_property
    def legs(self) -> list[Leg]:
        return [] if self.obstacle else sorted(self._joined, key=lambda leg: self.family[min(leg.types)])

    @cached_property
    def fleet(self) -> list[Aircraft]:
        return sorted(self.schedule.aircraft.values(), key=lambda aircraft: self.family[aircraft.type])

    @cached_property
    def timetable(self) -> Timetable:
        """Made once, and shared by all workers."""
        return Timetable(self.schedule, self.legs, self.fleet, self.family, self.baseline)
