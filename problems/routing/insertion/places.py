"""Where a job could go, and at what cost."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedInts, compiled
from salsa.plugin import NOTHING, Choice

from ..arrays import Network
from ..roads import NONE, Roads
from .routes import Routes

# A decision has the node after which the job goes, and for a pair the one after which its delivery goes.
NODE_BITS = 24
LEAVE_OUT = 1 << 2 * NODE_BITS
# For one job, at most so many of each are tried. Without windows, a far neighbour seldom has the best place.
MOST_UNTIMED_NEIGHBOURS, MOST_TYPES, MOST_ROUTES, MOST_SCANNED = 28, 32, 256, 800
# A delivery goes at most so many places after its pickup.
MOST_CARRIED = 100
# Once there is a place, no more routes than this are timed and shown to the rules.
MOST_AUDITS = 3


@compiled
class Places:
    """Only a place that costs less than `limit` matters. If it `is_greedy`, that is the cost of the best so far.

    `roomy` lists the routes in use whose ends are tried. `refuted_for` has the job that may not go after a node.
    A new route counts for the share `discount` of its cost, and a place is overlooked with the probability `blinking`.
    """

    network: Network
    roads: Roads
    routes: Routes
    refuted_for: TrailedInts
    roomy: IntList
    sifted: Ints
    least_pace: float
    job: int
    limit: float
    discount: float
    blinking: float
    best: int
    best_audit: float
    audits: int
    is_greedy: bool
    work: int

    def __init__(self, routes: Routes, trail: Trail) -> None:
        self.routes, self.network, self.roads = routes, routes.network, routes.network.roads
        self.refuted_for, self.roomy = trail.ints(self.network.nodes + 1, NONE), IntList()
        self.sifted = np.zeros(2 * self.network.neighbours.shape[1] + 1, np.int64)
        # The neighbours' distances have single precision.
        self.least_pace = 0.0 if self.roads.has_times else self.roads.pace * (1 - 1e-6)
        self.job, self.limit, self.best, self.best_audit = NONE, math.inf, NOTHING, 0.0
        self.discount, self.blinking = 1.0, 0.0
        self.audits, self.is_greedy, self.work = 0, False, 0

    def begin(self, job: int, limit: float, is_greedy: bool) -> None:
        self.job, self.limit, self.is_greedy, self.best, self.audits = job, limit, is_greedy, NOTHING, 0

    def try_neighbours(self, values: Choice) -> None:
        """A leg whose other end is nearer was tried from there. So a detour is at least `twice` less the leg."""
        network, routes, job, fleet = self.network, self.routes, self.job, self.network.fleet
        for position in range(self.sift_neighbours()):
            index = self.sifted[position]
            other, twice = network.neighbours[job, index], 2 * network.neighbour_distance[job, index]
            vehicle, before = routes.vehicle(other), routes.previous(other)
            rate = fleet.distance_cost[fleet.type[vehicle]]
            if (rate * (twice - routes.leg[other]) < self.limit) | (routes.next(other) >= network.visits):
                self.try_after(other, vehicle, values)
            if (rate * (twice - routes.leg[before]) < self.limit) | (before >= network.visits):
                self.try_after(before, vehicle, values)
            self.work += 5

    def sift_neighbours(self) -> int:
        """Lists those on a route with room. It has no branches, which a processor could not foresee."""
        network, routes, job, sifted, count = self.network, self.routes, self.job, self.sifted, 0
        demand, neighbours = network.loaded[job, 0], network.neighbours[job]
        for index in range(min(len(neighbours), MOST_UNTIMED_NEIGHBOURS)):
            sifted[count] = index
            count += routes.spare[routes.vehicle(neighbours[index]) * network.dimensions] >= demand
        self.work += len(neighbours)
        return count

    def try_timely_neighbours(self, values: Choice) -> None:
        """As `try_neighbours`, but the windows rule out most places first."""
        network, routes, windows, job, sifted, count = (
            self.network,
            self.routes,
            self.network.windows,
            self.job,
            self.sifted,
            0,
        )
        demand, neighbours, distances = network.loaded[job, 0], network.neighbours[job], network.neighbour_distance[job]
        closes, ends, pace = windows.closes[job], windows.opens[job] + windows.service[job], self.least_pace
        for index in range(len(neighbours)):
            other, drive = neighbours[index], pace * distances[index]
            has_room = routes.spare[routes.vehicle(other) * network.dimensions] >= demand
            sifted[count] = 2 * index
            count += has_room & (routes.ready[other] + drive <= closes) & (routes.due[routes.next(other)] >= ends)
            sifted[count] = 2 * index + 1
            count += has_room & (routes.ready[routes.previous(other)] <= closes) & (routes.due[other] >= ends + drive)
        for position in range(count):
            other, twice = neighbours[sifted[position] >> 1], 2 * distances[sifted[position] >> 1]
            node, vehicle = routes.previous(other) if sifted[position] & 1 else other, routes.vehicle(other)
            rate = network.fleet.distance_cost[network.fleet.type[vehicle]]
            if (rate * (twice - routes.leg[node]) < self.limit) | (max(node, routes.next(node)) >= network.visits):
                self.try_after(node, vehicle, values)
        self.work += 3 * len(neighbours) + 5 * count

    def try_ends(self, values: Choice) -> None:
        """The legs from and to a depot are long, and may pass close by."""
        network, routes, demand = self.network, self.routes, self.network.loaded[self.job, 0]
        first = max(0, self.roomy.size - MOST_ROUTES)
        for index in range(first, self.roomy.size):
            vehicle = self.roomy[index]
            start = network.visits + vehicle
            if routes.spare[vehicle * network.dimensions] >= demand and routes.next(start) != start:
                self.try_after(start, vehicle, values)
                self.try_after(routes.previous(start), vehicle, values)
        self.work += 2 * (self.roomy.size - first)

    def try_everywhere(self, values: Choice) -> None:
        scanned = 0
        for index in range(self.roomy.size - 1, -1, -1):
            if scanned < MOST_SCANNED:
                scanned += self.try_route(self.roomy[index], MOST_SCANNED, values)

    def try_route(self, vehicle: int, most: int, values: Choice) -> int:
        """Gives the number of places that it tried."""
        network, routes, tried = self.network, self.routes, 0
        node = start = network.visits + vehicle
        if routes.spare[vehicle * network.dimensions] >= network.loaded[self.job, 0]:
            while tried < most and (tried == 0 or node != start):
                self.try_after(node, vehicle, values)
                node, tried = routes.next(node), tried + 1
        return tried

    def try_empty_vehicles(self, values: Choice) -> None:
        types = len(self.network.fleet.first) - 1
        first = values.stream.below(types) if types > MOST_TYPES else 0
        self.audits, tried = -types, 0
        for index in range(types):
            if tried < MOST_TYPES:
                tried += self.try_empty_vehicle(first + index - types * (first + index >= types), values)

    def try_empty_vehicle(self, type_: int, values: Choice) -> bool:
        """False if the type has none left, or may not serve the job."""
        network, routes = self.network, self.routes
        rank = network.fleet.first[type_] + routes.in_use[type_]
        if rank == network.fleet.first[type_ + 1] or not network.allows(self.job, type_):
            return False
        self.try_route(routes.order[rank], 1, values)
        return True

    def try_after(self, node: int, vehicle: int, values: Choice) -> None:
        network, routes, roads, windows, job = self.network, self.routes, self.roads, self.network.windows, self.job
        following = routes.next(node)
        self.work += 6
        if network.is_timed and (
            routes.ready[node] > windows.closes[job] or routes.due[following] < windows.opens[job]
        ):
            return
        type_ = network.fleet.type[vehicle]
        to_job, onward = roads.distance(node, job), roads.distance(job, following)
        cost = network.fleet.distance_cost[type_] * (to_job + onward - routes.leg[node])
        if node == following:
            cost = self.discount * (cost + network.fleet.fixed_cost[type_])
        if cost >= self.limit:
            return
        ready = 0.0
        if network.is_timed:
            ready = (
                windows.earliest_start(job, routes.ready[node] + roads.time(node, job, to_job)) + windows.service[job]
            )
            if ready == math.inf or ready + roads.time(job, following, onward) > routes.due[following]:
                return
        if not (network.allows(job, type_) and self.has_room(node, vehicle)) or self.refuted_for[node] == job:
            return
        cost += network.tariff.weight(job, vehicle)
        if network.delivery[job] == NONE:
            self.consider(cost, vehicle, node, NONE, values)
        elif network.allows(network.delivery[job], type_):
            self.try_deliveries(cost, vehicle, node, ready, values)

    def has_room(self, node: int, vehicle: int) -> bool:
        """For what the job loads at the start, and carries from the node on."""
        network, routes, dimensions = self.network, self.routes, self.network.dimensions
        for dimension in range(dimensions):
            if routes.spare[vehicle * dimensions + dimension] < network.loaded[self.job, dimension]:
                return False
            if network.has_pairs and network.delivery[self.job] == NONE:
                peak = routes.peak[node * dimensions + dimension] + network.loaded[self.job, dimension]
                if peak > network.fleet.capacity[network.fleet.type[vehicle], dimension]:
                    return False
        return True

    def can_carry(self, node: int, vehicle: int) -> bool:
        network, dimensions = self.network, self.network.dimensions
        for dimension in range(dimensions):
            load = self.routes.load[node * dimensions + dimension] + network.carried[self.job, dimension]
            if load > network.fleet.capacity[network.fleet.type[vehicle], dimension]:
                return False
        return True

    def try_deliveries(self, cost: float, vehicle: int, pickup_after: int, ready: float, values: Choice) -> None:
        """Follows the route on from the pickup, which has this cost, and is `ready` then."""
        network, routes, roads, windows = self.network, self.routes, self.roads, self.network.windows
        delivery, rate = network.delivery[self.job], network.fleet.distance_cost[network.fleet.type[vehicle]]
        cost += network.tariff.weight(delivery, vehicle)
        node, loaded_as, following = self.job, pickup_after, routes.next(pickup_after)
        leg = roads.distance(node, following)
        for _ in range(MOST_CARRIED):
            if not (ready <= windows.closes[delivery] and self.can_carry(loaded_as, vehicle)):
                return
            to_delivery, onward = roads.distance(node, delivery), roads.distance(delivery, following)
            total = cost + rate * (to_delivery + onward - leg)
            if total < self.limit and self.is_in_time(
                ready + roads.time(node, delivery, to_delivery), following, onward
            ):
                self.consider(total, vehicle, pickup_after, node, values)
            if following >= network.visits:
                return
            if network.is_timed:
                ready = windows.earliest_start(following, ready + roads.time(node, following, leg))
                ready += windows.service[following]
            node, loaded_as, following, leg = following, following, routes.next(following), routes.leg[following]
            self.work += 15

    def is_in_time(self, arrival: float, following: int, onward: float) -> bool:
        """For the job's delivery."""
        if not self.network.is_timed:
            return True
        delivery, windows = self.network.delivery[self.job], self.network.windows
        ready = windows.earliest_start(delivery, arrival) + windows.service[delivery]
        return bool(
            ready < math.inf and ready + self.roads.time(delivery, following, onward) <= self.routes.due[following]
        )

    def consider(self, cost: float, vehicle: int, after: int, delivery_after: int, values: Choice) -> None:
        routes, audited = self.routes, 0.0
        if cost >= self.limit or (after < self.network.visits and values.stream.uniform() < self.blinking):
            return
        if routes.audit.is_needed:
            if (self.audits >= MOST_AUDITS and self.best != NOTHING) or self.takes_too_long(vehicle, after):
                return
            audited = routes.audit_with(vehicle, self.job, after, delivery_after)
            cost += audited - routes.audited[vehicle]
            self.audits += 1
            if cost >= self.limit:
                return
        self.best_audit = audited
        self.offer(after | (delivery_after + 1) << NODE_BITS, cost, values)

    def takes_too_long(self, vehicle: int, after: int) -> bool:
        """Even without waiting, and without the job's delivery."""
        network, routes, roads, job = self.network, self.routes, self.roads, self.job
        most, following = network.fleet.max_duration[network.fleet.type[vehicle]], routes.next(after)
        if most == math.inf:
            return False
        added = roads.time(after, job, roads.distance(after, job)) + network.windows.service[job]
        added += roads.time(job, following, roads.distance(job, following))
        saved = 0.0 if after == following else roads.time(after, following, routes.leg[after])
        return bool(routes.busy[vehicle] + added - saved > most + network.windows.leeway)

    def offer(self, decision: int, cost: float, values: Choice) -> None:
        self.best = decision
        if self.is_greedy:
            self.limit = cost
        else:
            values.offer_cost(decision, max(0.0, cost))
            if not values.is_random:
                self.limit = min(self.limit, -values.second_score)
