"""The tunnelling constraint, which ties vehicles to the connections."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel import Ints, compiled
from salsa.kernel.finite import NO_VALUE, Domains, Propagator, packed

from ..timetable import Timetable
from .family import Family


@compiled
class Tunnel(Propagator):
    """Connected activities share a vehicle, which must turn in time. An activity with a fixed vehicle connects only
    to activities that allow it.
    """

    timetable: Timetable
    activities: Ints
    leg_count: int
    turn: Ints
    turns: Ints
    within_turn: Ints

    def __init__(self, domains: Domains, family: Family) -> None:
        super().__init__(domains, [*family.successors, *family.predecessors, *family.vehicles])
        self.timetable, self.activities, self.leg_count = family.timetable, family.activities, len(family.legs)
        self.turn = family.timetable.turn[family.fleet]
        self.turns = np.unique(self.turn)
        # Row i has the vehicles with one of the i shortest turn times.
        self.within_turn = np.array([packed(self.turn <= turn) for turn in (-1, *self.turns)])

    def constraints(self) -> Sequence[Sequence[int]]:
        return list(self.variables.reshape(3, -1).T.tolist())

    def successor(self, activity: int) -> int:
        return int(self.variables[activity])

    def predecessor(self, activity: int) -> int:
        return int(self.variables[len(self.activities) + activity])

    def vehicle(self, activity: int) -> int:
        return int(self.variables[2 * len(self.activities) + activity])

    def propagate(self) -> bool:
        while self.inbox.size > 0:
            position = self.inbox.pop()
            activity = self.inbox.failed = position % len(self.activities)
            is_vehicle = position >= 2 * len(self.activities)
            if is_vehicle and not (self.cut_connections(activity, True) and self.cut_connections(activity, False)):
                return False
            if not (self.share_vehicle(activity, True) and self.share_vehicle(activity, False)):
                return False
        return True

    def longest_turn(self, activity: int, other: int, forward: bool) -> float:
        earlier, later = (activity, other) if forward else (other, activity)
        return (
            np.inf
            if later >= self.leg_count
            else self.timetable.longest_turn(self.activities[earlier], self.activities[later])
        )

    def share_vehicle(self, activity: int, forward: bool) -> bool:
        domains, link = self.domains, self.successor(activity) if forward else self.predecessor(activity)
        if not domains.is_fixed(link) or domains.value(link) == activity:
            return True
        own, other = self.vehicle(activity), self.vehicle(domains.value(link))
        longest, quick = self.longest_turn(activity, domains.value(link), forward), 0
        while quick < len(self.turns) and self.turns[quick] <= longest:
            quick += 1
        for index in range(domains.width(own)):
            shared = domains.word(own, index) & domains.word(other, index) & self.within_turn[quick, index]
            if not (domains.keep(own, index, shared) and domains.keep(other, index, shared)):
                return False
        domains.work += 20
        return True

    def cut_connections(self, activity: int, forward: bool) -> bool:
        domains, link = self.domains, self.successor(activity) if forward else self.predecessor(activity)
        other = domains.next_value(link, 0)
        while other != NO_VALUE:
            longest = self.longest_turn(activity, other, forward)
            if not (self.admits(activity, other, longest) and self.admits(other, activity, longest)):  # noqa: SIM102
                if not domains.remove(link, other):
                    return False
            other = domains.next_value(link, other + 1)
            domains.work += 8
        return True

    def admits(self, activity: int, other: int, longest_turn: float) -> bool:
        """Unless the activity has a fixed vehicle that cannot connect with the other."""
        if activity == other or not self.domains.is_fixed(self.vehicle(activity)):
            return True
        vehicle = self.domains.value(self.vehicle(activity))
        return self.domains.has(self.vehicle(other), vehicle) and bool(self.turn[vehicle] <= longest_turn)
