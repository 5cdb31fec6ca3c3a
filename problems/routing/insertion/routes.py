"""The routes as linked nodes, with the labels that test an insertion in constant time."""

import math

import numpy as np

from salsa.kernel import Sum, Trail, TrailedFloats, TrailedInts, compiled

from ..arrays import LINKS, NEXT, PREVIOUS, VEHICLE, Network
from ..roads import NONE
from ..timing import Audit


@compiled
class Routes:
    """Each route is a ring through its vehicle's node. By node there are the `leg` that leaves it, when a vehicle is
    `ready` to leave it at the earliest, and when it is `due` there at the latest.

    By vehicle there are its `spare` capacity at the start, the time that it is `busy`, and the `audited` part of its
    cost. With pairs each node also has the `load` on leaving it, and the `peak` up to there.

    `total` is the cost, with the prizes of the jobs that are out. `missing` counts the required ones among these.
    """

    network: Network
    audit: Audit
    links: TrailedInts
    leg: TrailedFloats
    ready: TrailedFloats
    due: TrailedFloats
    load: TrailedFloats
    peak: TrailedFloats
    spare: TrailedFloats
    busy: TrailedFloats
    audited: TrailedFloats
    total: TrailedFloats
    missing: TrailedInts
    sum: Sum

    # The vehicles of each type, with those `in_use` first, and the `rank` of each in that order.
    order: TrailedInts
    rank: TrailedInts
    in_use: TrailedInts
    work: int

    def __init__(self, network: Network, audit: Audit, trail: Trail) -> None:
        self.network, self.audit, self.sum, self.work = network, audit, Sum(), 0
        fleet, visits, vehicles = network.fleet, network.visits, len(network.fleet.type)
        timed, paired = network.nodes * network.is_timed, network.nodes * network.dimensions * network.has_pairs

        def floats(size: int) -> TrailedFloats:
            return trail.floats(size, kept=True)

        self.links, self.leg = trail.solution(LINKS * network.nodes, NONE), floats(network.nodes)
        self.ready, self.due, self.load, self.peak = floats(timed), floats(timed), floats(paired), floats(paired)
        self.spare, self.total = floats((vehicles + 1) * network.dimensions), floats(2)
        self.busy, self.audited = floats(vehicles * audit.is_needed), floats(vehicles * audit.is_needed)
        self.order, self.rank = trail.ints(vehicles, kept=True), trail.ints(vehicles, kept=True)
        self.in_use, self.missing = trail.ints(len(fleet.first) - 1, kept=True), trail.ints(1, kept=True)

        self.links.cells[:] = network.empty_plan().ravel()
        self.order.cells[:] = self.rank.cells[:] = np.arange(vehicles)
        # The last entries are those of NONE, which has no room.
        self.spare.cells[:] = np.append(fleet.capacity[fleet.type], [-math.inf] * network.dimensions)
        if network.is_timed:
            self.ready.cells[visits:], self.due.cells[visits:] = (
                fleet.shift_start[fleet.type],
                fleet.shift_end[fleet.type],
            )
        prizes = network.tariff.prize[network.job == np.arange(visits)]
        for prize in prizes[np.isfinite(prizes)].tolist():
            self.sum.add(prize)
        self.total.cells[:], self.missing.cells[0] = (self.sum.rounded, self.sum.error), np.isinf(prizes).sum()

    def next(self, node: int) -> int:
        return self.links[LINKS * node + NEXT]

    def previous(self, node: int) -> int:
        return self.links[LINKS * node + PREVIOUS]

    def vehicle(self, node: int) -> int:
        return self.links[LINKS * node + VEHICLE]

    def is_empty(self, vehicle: int) -> bool:
        return self.next(self.network.visits + vehicle) >= self.network.visits

    def cost(self) -> float:
        return self.total[0] + self.total[1]

    def begin_change(self) -> None:
        self.sum.rounded, self.sum.error = self.total[0], self.total[1]

    def end_change(self) -> None:
        self.total[0] = self.sum.rounded
        if self.total[1] != self.sum.error:
            self.total[1] = self.sum.error

    def insert(self, visit: int, after: int) -> None:
        """Its labels are then for `update` to mend."""
        vehicle, following = self.vehicle(after), self.next(after)
        if after == following:
            self.use(vehicle, 1)
        self.links[LINKS * visit + VEHICLE] = vehicle
        self.link(after, visit, vehicle)
        self.link(visit, following, vehicle)
        self.count(visit, vehicle, 1)

    def remove(self, visit: int) -> None:
        vehicle, before, following = self.vehicle(visit), self.previous(visit), self.next(visit)
        self.set_leg(visit, following, vehicle, -1)
        self.leg[visit] = 0.0
        self.link(before, following, vehicle)
        for field in range(LINKS):
            self.links[LINKS * visit + field] = NONE
        if before == following:
            self.use(vehicle, -1)
        self.count(visit, vehicle, -1)

    def reverse(self, one: int, other: int) -> None:
        """The 2-opt move that makes two visits neighbours, if they share a route."""
        vehicle = self.vehicle(one)
        if vehicle == NONE or vehicle != self.vehicle(other):
            return
        first, last = (one, other) if self.precedes(one, other) else (other, one)
        node, following = self.next(first), self.next(last)
        while following != last:
            after = self.next(node)
            self.link(node, following, vehicle)
            node, following = after, node
            self.work += 10
        self.link(first, last, vehicle)

    def precedes(self, one: int, other: int) -> bool:
        """On their route. It walks on from both, until one walk meets the other visit or the end."""
        from_one, from_other = one, other
        while from_one != other and from_other != one and max(from_one, from_other) < self.network.visits:
            from_one, from_other = self.next(from_one), self.next(from_other)
        return from_one == other or from_other >= self.network.visits

    def link(self, node: int, following: int, vehicle: int) -> None:
        former = self.next(node)
        if former != NONE and former != node:
            self.set_leg(node, former, vehicle, -1)
        self.links[LINKS * node + NEXT], self.links[LINKS * following + PREVIOUS] = following, node
        self.leg[node] = 0.0 if node == following else self.network.roads.distance(node, following)
        if node != following:
            self.set_leg(node, following, vehicle, 1)

    def set_leg(self, node: int, following: int, vehicle: int, sign: int) -> None:
        """Counts the leg that leaves the node in, or with a sign of -1 out."""
        network = self.network
        self.sum.add(sign * self.leg[node] * network.fleet.distance_cost[network.fleet.type[vehicle]])
        if network.counts_duration:
            self.busy[vehicle] += sign * network.roads.time(node, following, self.leg[node])

    def count(self, visit: int, vehicle: int, sign: int) -> None:
        network, tariff = self.network, self.network.tariff
        for dimension in range(network.dimensions):
            if network.loaded[visit, dimension] > 0:
                self.spare[vehicle * network.dimensions + dimension] -= sign * network.loaded[visit, dimension]
        if network.counts_duration:
            self.busy[vehicle] += sign * network.windows.service[visit]
        if tariff.change_weight > 0:
            self.sum.add(sign * tariff.weight(visit, vehicle))
        if network.job[visit] == visit and tariff.prize[visit] < math.inf:
            self.sum.add(-sign * tariff.prize[visit])
        elif network.job[visit] == visit:
            self.missing[0] -= sign

    def use(self, vehicle: int, sign: int) -> None:
        fleet = self.network.fleet
        type_ = fleet.type[vehicle]
        self.sum.add(sign * fleet.fixed_cost[type_])
        rank, border = self.rank[vehicle], fleet.first[type_] + self.in_use[type_] - (sign < 0)
        other = self.order[border]
        self.order[rank], self.rank[other], self.order[border], self.rank[vehicle] = other, rank, vehicle, border
        self.in_use[type_] += sign

    def update_times(self, earlier: int, later: int) -> None:
        """After a change between the two nodes. The labels are mended outward, as far as they change."""
        network, windows, visits = self.network, self.network.windows, self.network.visits
        node, visit, is_due = earlier, self.next(earlier), earlier != self.previous(later)
        while visit < visits:
            arrival = self.ready[node] + network.roads.time(node, visit, self.leg[node])
            ready = windows.earliest_start(visit, arrival) + windows.service[visit]
            is_due = is_due and visit != later
            if ready == self.ready[visit] and not is_due:
                break
            self.ready[visit], node, visit = ready, visit, self.next(visit)
            self.work += 5
        node, visit, is_due = later, self.previous(later), earlier != self.previous(later)
        while visit < visits:
            deadline = self.due[node] - network.roads.time(visit, node, self.leg[visit]) - windows.service[visit]
            due = windows.latest_start(visit, deadline)
            is_due = is_due and visit != earlier
            if due == self.due[visit] and not is_due:
                break
            self.due[visit], node, visit = due, visit, self.previous(visit)
            self.work += 5

    def is_in_time(self, node: int) -> bool:
        """Over the leg that leaves it. Without the triangle inequality, a removal can make a route late."""
        following = self.next(node)
        arrival = self.ready[node] + self.network.roads.time(node, following, self.leg[node])
        return node == following or (
            arrival < math.inf and arrival <= self.due[following] + self.network.windows.leeway / 2
        )

    def update_loads(self, vehicle: int) -> None:
        network, start, dimensions = self.network, self.network.visits + vehicle, self.network.dimensions
        for dimension in range(dimensions):
            load, node = 0.0, self.next(start)
            while node != start:
                load, node = load + network.loaded[node, dimension], self.next(node)
            peak = load
            while True:
                if self.load[node * dimensions + dimension] != load or self.peak[node * dimensions + dimension] != peak:
                    self.load[node * dimensions + dimension], self.peak[node * dimensions + dimension] = load, peak
                node = self.next(node)
                if node == start:
                    break
                load += network.carried[node, dimension] - network.loaded[node, dimension]
                peak = max(peak, load)
                self.work += 8

    def audit_with(self, vehicle: int, job: int, after: int, delivery_after: int) -> float:
        """The audited cost of its route with the job inserted, if there is one."""
        network, timetable, start = self.network, self.audit.timetable, self.network.visits + vehicle
        timetable.begin(vehicle)
        node = start
        while True:
            following, leg = self.next(node), self.leg[node]
            if node == after:
                timetable.add(job, network.roads.distance(node, job))
            if delivery_after != NONE and delivery_after == timetable.last:
                timetable.add(network.delivery[job], network.roads.distance(timetable.last, network.delivery[job]))
            if timetable.last != node:
                leg = network.roads.distance(timetable.last, following)
            if following == start:
                timetable.close(start, leg)
                self.work += 30 + 8 * timetable.count
                return self.audit.cost()
            timetable.add(following, leg)
            node = following

    def set_audited(self, vehicle: int, cost: float) -> None:
        self.sum.add(-self.audited[vehicle])
        self.sum.add(cost)
        self.audited[vehicle] = cost
