"""An instance: a schedule with all that is derived from it."""

from functools import cached_property
from typing import Any

from salsa.plugin.tables import TableOptions

from .instance import Schedule
from .legs import families, join_legs
from .obstacles import first_obstacle
from .timetable import Timetable


class Airline:
    """`legs` and `fleet` are in the timetable's order. With an obstacle there are no legs."""

    def __init__(self, schedule: Schedule, options: TableOptions | None = None) -> None:
        self.schedule, self.options = schedule, options or TableOptions()
        legs = join_legs(schedule)
        self.obstacle = first_obstacle(schedule, legs)
        legs = [] if self.obstacle else legs
        self.family = families(schedule, legs)
        self.legs = sorted(legs, key=lambda leg: self.family[min(leg.types)])
        self.fleet = sorted(schedule.aircraft.values(), key=lambda aircraft: self.family[aircraft.type])

    @cached_property
    def timetable(self) -> Timetable:
        """Made once, and shared by all workers."""
        return Timetable(self.schedule, self.legs, self.fleet, self.family)

    def __reduce__(self) -> tuple[Any, ...]:
        return Airline, (self.schedule, self.options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Airline) and self.schedule == other.schedule
