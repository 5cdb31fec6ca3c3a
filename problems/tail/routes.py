"""A solution, which has the aircraft of each leg or NONE, as linked routes."""

import numpy as np

from salsa.kernel import IntList, Ints, Sum, compiled
from salsa.plugin import Solution

from .hours import ENDLESS, Meter
from .timetable import NONE, Timetable


@compiled
class Routes:
    """`left` has the minutes until a check after each activity. Only a draft has `faults`, at its `faulty` legs."""

    timetable: Timetable
    stamp: int
    aircraft: IntList
    following: Ints
    preceding: Ints
    last: Ints
    cost: Sum
    uncovered: IntList
    meter: Meter
    left: Ints
    faults_at: Ints
    faults: int
    faulty: IntList

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.stamp, self.aircraft, self.cost = timetable, 0, IntList(), Sum()
        self.following, self.preceding = np.full((2, len(timetable.start)), NONE)
        self.last, self.faults_at = np.zeros(len(timetable.turn), np.int64), np.zeros(timetable.leg_count, np.int64)
        self.left = np.append(np.full(timetable.leg_count, ENDLESS), timetable.checks.first_left)
        self.uncovered, self.meter, self.faults, self.faulty = IntList(), Meter(timetable.checks), 0, IntList()

    def follow(self, solution: Solution) -> int:
        """Returns the work, which is none if the solution is the same as before."""
        if self.stamp == solution.stamp:
            return 0
        timetable, last = self.timetable, self.last
        self.stamp = solution.stamp
        self.aircraft.copy_from(solution.values)
        for aircraft in range(len(last)):
            last[aircraft] = timetable.leg_count + aircraft
        self.uncovered.size = self.faulty.size = self.faults = 0
        self.cost.clear()
        for leg in range(timetable.leg_count):
            aircraft = self.aircraft[leg]
            self.cost.add(timetable.draft_cost(leg, aircraft))
            if aircraft == NONE:
                self.following[leg], self.preceding[leg], self.faults_at[leg] = NONE, NONE, 0
                self.uncovered.append(leg)
            else:
                self.following[last[aircraft]], self.preceding[leg] = leg, last[aircraft]
                last[aircraft] = leg
                self.find_faults(leg, aircraft)
        for aircraft in range(len(last)):
            self.following[last[aircraft]] = NONE
        return (12 if timetable.checks.exist else 3) * timetable.leg_count

    def find_faults(self, leg: int, aircraft: int) -> None:
        checks, meter, faults = self.timetable.checks, self.meter, self.timetable.owner_fault(leg, aircraft)
        if checks.exist:
            meter.begin(aircraft, self.left[self.preceding[leg]], checks.landed[self.preceding[leg]])
            meter.take(leg)
            self.left[leg], faults = meter.left, faults + meter.overrun
        self.faults_at[leg] = faults
        if faults > 0:
            self.faults += faults
            self.faulty.append(leg)

    def aircraft_of(self, activity: int) -> int:
        legs = self.timetable.leg_count
        return self.aircraft[activity] if activity < legs else activity - legs
