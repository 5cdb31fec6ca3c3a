"""The complete model: the routes are built one after another, each from its start."""

import math

import numpy as np

from salsa.kernel import Flags, Floats, IntList, Ints, TrailedFloats, TrailedInts, compiled
from salsa.plugin import DEAD_END, NOTHING, SOLVED, Choice, Fragment, Heuristic, Solution, TrailedSpace

from .arrays import LINKS, NEXT, PREVIOUS, VEHICLE, Network
from .data import RoutingData
from .instance import Day
from .roads import NONE
from .timing import Audit

VARIABLES = (Heuristic("extend", "what comes next on the route that is being built; for proofs on a dozen visits"),)
VALUES = (Heuristic("nearest", "the nearest visit; ending the route comes last"),)
# Beyond so many visits, the bound does not look for the shortest way to each.
MOST_MEASURED = 3000

CURRENT, LAST, AWAITED, CARRYING, LEAST_FIRST = range(5)
COST, READY, BUSY_TIME = range(3)


def _least_costs(day: Day, network: Network) -> Floats:
    """What each visit adds at least: the shortest leg to it, or its prize."""
    visits, prize, place = network.visits, network.tariff.prize, network.roads.place
    shortest = np.zeros(visits)
    origins = np.append(place[:visits], np.unique(place[visits : network.nodes]))
    for first in range(0, visits if visits <= MOST_MEASURED and day.types else 0, 128):
        rows = np.arange(first, min(visits, first + 128))
        distances = day.travel.distance(origins, place[rows, None])
        distances[rows - first, rows] = math.inf
        shortest[rows] = distances.min(axis=1) * network.fleet.distance_cost.min()
    is_optional_delivery = np.isfinite(prize[network.job]) & (network.job != np.arange(visits))
    return np.where(is_optional_delivery, 0.0, np.minimum(np.nan_to_num(shortest, posinf=0.0), prize[network.job]))


@compiled
class ExtensionSpace(TrailedSpace):
    """A decision is the next node: a visit, or the vehicle's own, which ends the route.

    `route` has the current vehicle, its last node, the next visit that a neighbourhood keeps on it, and the number of
    pickups on board. Interchangeable vehicles are used in the order of their first visits, so it also has the least
    that may come first. A neighbourhood keeps its other visits on their vehicles and in their order.
    """

    network: Network
    audit: Audit
    is_possible: bool
    least_cost: Floats
    free: IntList
    next_kept: Ints
    is_free: Flags
    following: TrailedInts
    vehicle: TrailedInts
    refuted_after: TrailedInts
    route: TrailedInts
    amounts: TrailedFloats
    carried: TrailedFloats
    peak: TrailedFloats

    def __init__(self, data: RoutingData) -> None:
        super().__init__()
        network, trail = data.network, self.trail
        self.network, self.audit, self.is_possible = network, Audit(network, data.day.rules), data.obstacle is None
        self.least_cost, self.free = _least_costs(data.day, network), IntList()
        self.next_kept, self.is_free = np.full(network.nodes, NONE), np.zeros(network.visits, np.bool_)
        self.following, self.vehicle, self.refuted_after = (trail.ints(network.nodes, NONE) for _ in range(3))
        self.route, self.amounts = trail.ints(5), trail.floats(3)
        self.carried, self.peak = trail.floats(network.dimensions), trail.floats(network.dimensions)
        self.routines = self.audit.rules.routines

    def reset(self) -> bool:
        for visit in range(self.network.visits):
            self.is_free[visit] = True
        for node in range(self.network.nodes):
            self.next_kept[node] = NONE
        return self.begin()

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        network, links = self.network, solution.values
        for visit in range(network.visits):
            is_required = network.tariff.prize[network.job[visit]] == math.inf
            self.is_free[visit], self.next_kept[visit] = is_required and links[LINKS * visit + VEHICLE] == NONE, NONE
        for index in range(fragment.items.size):
            job = network.job[fragment.items[index]]
            self.is_free[job] = self.is_free[job if network.delivery[job] == NONE else network.delivery[job]] = True
        for start in range(network.visits, network.nodes):
            kept, visit = start, links[LINKS * start + NEXT]
            while visit != start:
                if not self.is_free[visit]:
                    self.next_kept[kept], kept = visit, visit
                visit = links[LINKS * visit + NEXT]
            self.next_kept[kept] = NONE
        return self.begin()

    def begin(self) -> bool:
        self.rewind()
        self.free.clear()
        for visit in range(self.network.visits):
            if self.is_free[visit]:
                self.free.append(visit)
        self.take_vehicle(0, 0)
        self.work += 5 * self.network.nodes
        return self.is_possible

    def take_vehicle(self, vehicle: int, least_first: int) -> None:
        network, route, start = self.network, self.route, self.network.visits + vehicle
        route[CURRENT], route[LAST], route[LEAST_FIRST] = vehicle, start, least_first
        if start < network.nodes:
            route[AWAITED] = self.next_kept[start]
            self.amounts[READY], self.amounts[BUSY_TIME] = network.fleet.shift_start[network.fleet.type[vehicle]], 0.0
            for dimension in range(network.dimensions):
                self.carried[dimension] = self.peak[dimension] = 0.0

    def is_like_next(self, vehicle: int) -> bool:
        network, start, is_named = self.network, self.network.visits + vehicle, self.network.tariff.is_named
        if start + 1 == network.nodes or network.fleet.type[vehicle] != network.fleet.type[vehicle + 1]:
            return False
        has_kept = self.next_kept[start] != NONE or self.next_kept[start + 1] != NONE
        return not (has_kept or is_named[vehicle] or is_named[vehicle + 1])

    def choose(self, variables: Choice, values: Choice) -> int:
        network, route, last, farthest = self.network, self.route, self.route[LAST], 0.0
        start = network.visits + route[CURRENT]
        self.work += 20 + 15 * self.free.size
        if start == network.nodes:
            return SOLVED if self.score() > -math.inf else DEAD_END
        # A rule may forbid short routes, so that insertion finds no plan. Routes that begin in order soon give one.
        is_by_number = last == start and self.audit.rules.exist
        for index in range(-(route[AWAITED] != NONE), self.free.size):
            visit = route[AWAITED] if index < 0 else self.free[index]
            if self.vehicle[visit] == NONE and self.refuted_after[visit] != last and self.can_visit(visit):
                cost = float(visit) if is_by_number else network.roads.distance(last, visit)
                farthest = max(farthest, cost)
                values.offer_cost(visit, cost)
        if route[AWAITED] == NONE and route[CARRYING] == 0 and self.refuted_after[start] != last:
            values.offer_cost(start, 2 * farthest + 1)
        node = values.pick()
        variables.closeness = values.closeness
        return DEAD_END if node == NOTHING else node

    def can_visit(self, visit: int) -> bool:
        network, fleet, last, vehicle = self.network, self.network.fleet, self.route[LAST], self.route[CURRENT]
        type_, job = fleet.type[vehicle], network.job[visit]
        if not network.allows(visit, type_) or (job != visit and self.vehicle[job] != vehicle):
            return False
        if last >= network.visits and visit < self.route[LEAST_FIRST]:
            return False
        for dimension in range(network.dimensions):
            if self.peak_with(visit, dimension) > fleet.capacity[type_, dimension]:
                return False
        drive, service = (
            network.roads.time(last, visit, network.roads.distance(last, visit)),
            network.windows.service[visit],
        )
        ready = network.windows.earliest_start(visit, self.amounts[READY] + drive) + service
        is_in_time = ready < math.inf and ready <= fleet.shift_end[type_]
        return bool(is_in_time and self.amounts[BUSY_TIME] + drive + service <= fleet.max_duration[type_])

    def peak_with(self, visit: int, dimension: int) -> float:
        """What the visit gets from the start has been on board all the way."""
        carried = self.carried[dimension] + self.network.carried[visit, dimension]
        return float(max(self.peak[dimension] + self.network.loaded[visit, dimension], carried))

    def post(self, decision: int) -> bool:
        network, route, amounts, last = self.network, self.route, self.amounts, self.route[LAST]
        vehicle, self.following[last] = route[CURRENT], decision
        distance = 0.0 if last == decision else network.roads.distance(last, decision)
        amounts[COST] += network.fleet.distance_cost[network.fleet.type[vehicle]] * distance
        if decision >= network.visits:
            return self.end_route(vehicle)
        drive, service = network.roads.time(last, decision, distance), network.windows.service[decision]
        amounts[READY] = network.windows.earliest_start(decision, amounts[READY] + drive) + service
        amounts[BUSY_TIME] += drive + service
        amounts[COST] += network.tariff.weight(decision, vehicle)
        for dimension in range(network.dimensions):
            self.peak[dimension] = self.peak_with(decision, dimension)
            self.carried[dimension] += network.carried[decision, dimension]
        route[CARRYING] += int(network.delivery[decision] != NONE) - int(network.job[decision] != decision)
        route[LAST], self.vehicle[decision] = decision, vehicle
        if decision == route[AWAITED]:
            route[AWAITED] = self.next_kept[decision]
        return True

    def end_route(self, vehicle: int) -> bool:
        network, timetable, start = self.network, self.audit.timetable, self.network.visits + vehicle
        first = visit = self.following[start]
        if first == start:
            while self.is_like_next(vehicle):
                vehicle += 1
            self.take_vehicle(vehicle + 1, 0)
            return True
        timetable.begin(vehicle)
        while visit != start:
            timetable.add(visit, network.roads.distance(timetable.last, visit))
            visit = self.following[visit]
        timetable.close(start, network.roads.distance(timetable.last, start))
        self.amounts[COST] += self.audit.cost() + network.fleet.fixed_cost[timetable.type]
        self.take_vehicle(vehicle + 1, first if self.is_like_next(vehicle) else 0)
        return self.amounts[COST] < math.inf

    def refute(self, decision: int) -> bool:
        self.refuted_after[decision] = self.route[LAST]
        return True

    def bound(self) -> float:
        """A rule may give any cost, so with rules there is no bound."""
        if self.audit.rules.exist:
            return math.inf
        cost = self.amounts[COST]
        for index in range(self.free.size):
            if self.vehicle[self.free[index]] == NONE:
                cost += self.least_cost[self.free[index]]
        return -cost

    def score(self) -> float:
        network, cost = self.network, self.amounts[COST]
        for visit in range(network.visits):
            if self.vehicle[visit] == NONE and network.job[visit] == visit:
                cost += network.tariff.prize[visit]
        return -cost

    def store(self, values: IntList) -> None:
        network = self.network
        for _ in range(LINKS * network.nodes):
            values.append(NONE)
        for node in range(network.nodes):
            vehicle = self.vehicle[node] if node < network.visits else node - network.visits
            if vehicle != NONE:
                following = node if self.following[node] == NONE else self.following[node]
                values[LINKS * node + NEXT], values[LINKS * following + PREVIOUS] = following, node
                values[LINKS * node + VEHICLE] = vehicle
