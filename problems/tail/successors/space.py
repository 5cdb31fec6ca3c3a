"""Successor branching: this activity is followed by that one, or it is not."""

import math
from itertools import chain

import numpy as np

from salsa.kernel import Flags, IntList, Ints, compiled
from salsa.kernel.finite import NO_VALUE, AllDifferent, Domains, Inverse, Propagator
from salsa.plugin import Choice, FiniteSpace, Fragment, Heuristic, Solution

from ..airline import Airline
from ..routes import Routes
from ..timetable import NONE, Timetable
from .family import Family
from .intervals import Intervals
from .tunnel import Tunnel

VALUES = (Heuristic("shortest", "the shortest connection; ending the route comes last"),)

# Added to each connection time, so that 10 and 20 minutes count as close.
PATIENCE = 60


@compiled
class SuccessorSpace(FiniteSpace):
    """`activity` and `variable` translate between the timetable and the successor variables.

    A value counts within its family, from the variable `first_relative`.
    """

    timetable: Timetable
    routes: Routes
    activity: Ints
    variable: Ints
    first_relative: Ints
    is_freed: Flags
    horizon: int

    def __init__(self, airline: Airline) -> None:
        self.timetable = timetable = airline.timetable
        families = [Family(timetable, number) for number in range(timetable.family_count)]
        connections = [family.connections() for family in families]
        domains = Domains(
            chain(*connections, *(table.T for table in connections), *(family.vehicle_domains() for family in families))
        )
        propagators: list[Propagator] = []
        for family in families:
            propagators += [Inverse(domains, family.successors, family.predecessors), Tunnel(domains, family)]
            propagators += [AllDifferent(domains, variables) for variables in (family.successors, *family.overlaps())]
            propagators += [Intervals(domains, family)] if timetable.checks.exist else []
        super().__init__(domains, propagators, branching=len(timetable.start))
        self.is_feasible = airline.obstacle is None
        self.routes, self.is_freed = Routes(timetable), np.zeros(len(timetable.start), np.bool_)
        self.activity = np.fromiter(chain(*(family.activities for family in families)), np.int64)
        self.variable = np.argsort(self.activity)
        self.first_relative = np.array([f.successors.start for f in families for _ in f.successors], np.int64)
        self.horizon = int(timetable.end.max(initial=0)) + 1

    def offer_values(self, variable: int, values: Choice) -> None:
        timetable, value = self.timetable, self.domains.next_value(variable, 0)
        while value != NO_VALUE:
            later = self.activity[self.first_relative[variable] + value]
            start = timetable.start[later] if later < timetable.leg_count else self.horizon
            if later == self.activity[variable] < timetable.leg_count:
                start = 2 * self.horizon - timetable.start[0]
            values.offer_cost(value, float(PATIENCE + start - timetable.end[self.activity[variable]]))
            value = self.domains.next_value(variable, value + 1)
        self.work += 8 * self.domains.size(variable)

    def keep(self, solution: Solution, fragment: Fragment) -> bool:
        routes, is_freed = self.routes, self.is_freed
        self.work += routes.follow(solution)
        for activity in range(len(is_freed)):
            is_freed[activity] = False
        for index in range(fragment.items.size):
            # The end of a route may pass to another aircraft, so it must be free to close on another start.
            activity, aircraft = fragment.items[index], routes.aircraft_of(fragment.items[index])
            is_freed[activity] = is_freed[activity if aircraft == NONE else routes.last[aircraft]] = True
        for activity in range(len(is_freed)):
            variable, following = self.variable[activity], routes.following[activity]
            if following == NONE:
                aircraft = routes.aircraft_of(activity)
                following = activity if aircraft == NONE else self.timetable.leg_count + aircraft
            value = self.variable[following] - self.first_relative[variable]
            if not is_freed[activity] and not self.domains.fix(variable, value):
                return False
        return True

    def vehicle(self, leg: int) -> int:
        return 2 * len(self.variable) + int(self.variable[leg])

    def may_be_uncovered(self, leg: int) -> bool:
        return self.domains.has(self.variable[leg], self.variable[leg] - self.first_relative[self.variable[leg]])

    def is_uncovered(self, leg: int) -> bool:
        return self.may_be_uncovered(leg) and self.domains.is_fixed(self.variable[leg])

    def bound(self) -> float:
        """Each leg at the cost of the cheapest vehicle that is left for it, or at its penalty."""
        timetable, total = self.timetable, 0.0
        for leg in range(timetable.leg_count):
            first = timetable.first_aircraft[timetable.family[leg]]
            least = timetable.penalty[leg] if self.may_be_uncovered(leg) else math.inf
            vehicle = NO_VALUE if self.is_uncovered(leg) else self.domains.next_value(self.vehicle(leg), 0)
            while vehicle != NO_VALUE and least > timetable.least_cost[leg]:
                least = min(least, timetable.cost(leg, first + vehicle))
                vehicle = self.domains.next_value(self.vehicle(leg), vehicle + 1)
                self.work += 6
            total += least
        return -total

    def score(self) -> float:
        return self.bound()

    def store(self, values: IntList) -> None:
        for leg in range(self.timetable.leg_count):
            first = self.timetable.first_aircraft[self.timetable.family[leg]]
            values.append(NONE if self.is_uncovered(leg) else first + self.domains.value(self.vehicle(leg)))
