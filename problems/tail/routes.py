"""A solution, which has the aircraft of each leg, as linked routes."""

import numpy as np

from salsa.kernel import IntList, Ints, compiled
from salsa.plugin import Solution

from .timetable import NONE, Timetable


@compiled
class Routes:
    timetable: Timetable
    stamp: int
    aircraft: IntList
    following: Ints
    preceding: Ints
    last: Ints
    cost: float

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.stamp, self.aircraft, self.cost = timetable, 0, IntList(), 0.0
        self.following, self.preceding = np.full((2, len(timetable.start)), NONE)
        self.last = np.zeros(len(timetable.turn), np.int64)

    def follow(self, solution: Solution) -> int:
        """Returns the work, which is none if the solution is the same as before."""
        if self.stamp == solution.stamp:
            return 0
        timetable, last = self.timetable, self.last
        self.stamp = solution.stamp
        self.aircraft.copy_from(solution.values)
        for aircraft in range(len(last)):
            last[aircraft] = timetable.leg_count + aircraft
        cost = 0.0
        for leg in range(timetable.leg_count):
            aircraft = self.aircraft[leg]
            self.following[last[aircraft]], self.preceding[leg] = leg, last[aircraft]
            last[aircraft] = leg
            cost += timetable.cost(leg, aircraft)
        for aircraft in range(len(last)):
            self.following[last[aircraft]] = NONE
        self.cost = cost
        return 3 * timetable.leg_count

    def aircraft_of(self, activity: int) -> int:
        legs = self.timetable.leg_count
        return self.aircraft[activity] if activity < legs else activity - legs
