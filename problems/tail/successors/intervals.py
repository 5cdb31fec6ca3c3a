"""The check intervals, along the part of each route that is fixed."""

from collections.abc import Sequence

from salsa.kernel import Ints, compiled
from salsa.kernel.finite import NO_VALUE, Domains, Propagator

from ..hours import ENDLESS, Meter
from .family import Family


@compiled
class Intervals(Propagator):
    """It also rules out each successor that would take an aircraft beyond its interval."""

    COSTLY = True

    meter: Meter
    activities: Ints
    fleet: Ints
    leg_count: int

    def __init__(self, domains: Domains, family: Family) -> None:
        super().__init__(domains, family.successors)
        self.meter, self.activities = Meter(family.timetable.checks), family.activities
        self.fleet, self.leg_count = family.fleet, len(family.legs)

    def constraints(self) -> Sequence[Sequence[int]]:
        return [self.variables[self.leg_count :].tolist()]

    def propagate(self) -> bool:
        while self.inbox.size > 0:
            self.inbox.pop()
        self.domains.work += 10 * len(self.activities)
        for vehicle in range(len(self.fleet)):
            if not self.follow(vehicle):
                return False
        return True

    def follow(self, vehicle: int) -> bool:
        domains, meter, aircraft = self.domains, self.meter, self.fleet[vehicle]
        meter.begin(aircraft, meter.checks.first_left[aircraft], ENDLESS)
        link, previous = self.variables[self.leg_count + vehicle], -1
        while domains.is_fixed(link):
            if not previous < domains.value(link) < self.leg_count:
                return meter.overrun == 0
            previous = domains.value(link)
            meter.take(self.activities[previous])
            link = self.variables[previous]
        left, landed, is_legal, leg = meter.left, meter.landed, meter.overrun == 0, domains.next_value(link, 0)
        while is_legal and leg != NO_VALUE and leg < self.leg_count:
            meter.begin(aircraft, left, landed)
            meter.take(self.activities[leg])
            is_legal = meter.overrun == 0 or domains.remove(link, leg)
            leg = domains.next_value(link, leg + 1)
        return is_legal
