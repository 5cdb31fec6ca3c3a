"""Insertion branching: the next job goes here, or elsewhere."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Stream, TrailedFloats, TrailedInts, compiled
from salsa.plugin import DEAD_END, NOTHING, SOLVED, Choice, Fragment, Heuristic, Solution, TrailedSpace

from ..arrays import LINKS, NEXT, Network
from ..data import RoutingData
from ..fragments import REVERSAL
from ..roads import NONE
from ..timing import Audit
from .orders import Orders
from .places import LEAVE_OUT, MOST_ROUTES, MOST_SCANNED, NODE_BITS, Places
from .routes import Routes

VALUES = (
    Heuristic("blink", "the cheapest place, but each is overlooked once in a hundred times", steady=False),
    Heuristic("cheapest", "the cheapest place; it also finds the runner-up, as LDS needs", steady=False),
    Heuristic("eager", "blink, but an optional visit may cost up to five times its prize", steady=False),
    Heuristic("new_route", "eager, and the first job gets an unused vehicle of a random type", steady=False),
    Heuristic(
        "spread", "for a first plan: the cheapest place, but a new route counts only a share of its cost", steady=False
    ),
    Heuristic("keep", "in a re-plan, the end of the job's former route; otherwise the cheapest place", steady=False),
)
BLINK, CHEAPEST, EAGER, NEW_ROUTE, SPREAD, KEEP = range(6)
DONE, REQUIRED, IS_CHOSEN = range(3)

BLINKING, MOST_EAGERNESS, FIRST_EAGERNESS = 0.01, 5.0, 20.0
# Later visits share the way from the depot. With windows fewer of them can.
SPREAD_SHARE, TIMED_SPREAD_SHARE = 0.07, 0.2
# The share of the steps that try the ends of other routes than the ruined ones. On a small draft, all do.
FAR_SHARE = 0.1


@compiled
class InsertionSpace(TrailedSpace):
    """The `pending` jobs are placed in order. `progress` has how many are done, and how many of the rest are required.

    `hope` has the prizes of the rest. A required job that fits nowhere is left out, which makes a draft.
    """

    network: Network
    routes: Routes
    places: Places
    orders: Orders
    is_possible: bool
    pending: IntList
    is_prepared: bool
    progress: TrailedInts
    hope: TrailedFloats
    to_beat: float
    may_prune: bool
    may_draft: bool
    eagerness: float

    loads: int
    freed_in: Ints
    ruined_in: Ints
    gaps: IntList

    def __init__(self, data: RoutingData) -> None:
        super().__init__()
        self.network, self.is_possible = data.network, data.obstacle is None
        self.routes = Routes(self.network, Audit(self.network, data.day.rules), self.trail)
        self.places, self.orders = Places(self.routes, self.trail), Orders(self.network)
        self.pending, self.progress, self.hope = IntList(), self.trail.ints(3), self.trail.floats(1)
        self.to_beat, self.eagerness, self.loads, self.gaps = -math.inf, 1.0, 0, IntList()
        self.is_prepared = self.may_prune = self.may_draft = False
        self.freed_in, self.ruined_in = np.zeros((2, self.network.nodes), np.int64)
        self.routines = self.routes.audit.rules.routines

    def reset(self) -> bool:
        self.rewind()
        self.begin(True)
        for visit in range(self.network.visits):
            self.free(visit)
        return self.is_possible

    def begin(self, may_draft: bool) -> None:
        self.pending.size = self.gaps.size = self.places.roomy.size = 0
        self.to_beat, self.is_prepared, self.may_prune, self.may_draft = (
            -math.inf,
            False,
            self.network.is_metric,
            may_draft,
        )
        self.loads += 1

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        routes = self.routes
        self.resume(solution)
        self.begin(routes.missing[0] > 0)
        routes.begin_change()
        if fragment.heuristic == REVERSAL and self.network.is_reversible and fragment.items.size > 1:
            routes.reverse(fragment.items[0], fragment.items[1])
        for index in range(fragment.items.size):
            self.free(fragment.items[index])
        is_legal = self.mend()
        routes.end_change()
        self.work += 60 * self.pending.size
        return is_legal

    def free(self, visit: int) -> None:
        network, job = self.network, self.network.job[visit]
        if self.freed_in[job] == self.loads:
            return
        self.freed_in[job] = self.loads
        self.pending.append(job)
        if network.tariff.prize[job] < math.inf:
            self.hope[0] += network.tariff.prize[job]
        else:
            self.progress[REQUIRED] += 1
        vehicle = self.routes.vehicle(job)
        if vehicle != NONE:
            self.take_out(job)
            if network.delivery[job] != NONE:
                self.take_out(network.delivery[job])
            if self.ruined_in[vehicle] != self.loads:
                self.ruined_in[vehicle] = self.loads
                self.places.roomy.append(vehicle)

    def take_out(self, visit: int) -> None:
        if self.network.is_timed:
            self.gaps.append(self.routes.previous(visit))
        self.routes.remove(visit)

    def mend(self) -> bool:
        """The labels of the ruined routes. False if one of these is no longer legal."""
        routes, gaps, ruined = self.routes, self.gaps, self.places.roomy
        for index in range(gaps.size):
            if routes.vehicle(gaps[index]) != NONE:
                routes.update_times(gaps[index], routes.next(gaps[index]))
        for index in range(gaps.size):
            if routes.vehicle(gaps[index]) != NONE and not routes.is_in_time(gaps[index]):
                return False
        for index in range(ruined.size if self.network.has_pairs else 0):
            routes.update_loads(ruined[index])
        for index in range(ruined.size if routes.audit.is_needed else 0):
            audited = routes.audit_with(ruined[index], NONE, NONE, NONE)
            if audited == math.inf:
                return False
            self.may_prune &= audited <= routes.audited[ruined[index]]
            routes.set_audited(ruined[index], audited)
        return True

    def lay_down(self, solution: Solution) -> None:
        network, routes = self.network, self.routes
        routes.begin_change()
        for start in range(network.visits, network.nodes):
            node, visit = start, solution.values[LINKS * start + NEXT]
            while visit != start:
                routes.insert(visit, node)
                node, visit = visit, solution.values[LINKS * visit + NEXT]
            if node != start:
                self.update(start - network.visits, start, start, math.inf)
        routes.end_change()
        self.work += 30 * network.nodes

    def update(self, vehicle: int, earlier: int, later: int, audited: float) -> None:
        """After insertions between the two nodes. The audited cost is infinite if it is not known."""
        routes = self.routes
        if self.network.is_timed:
            routes.update_times(earlier, later)
        if self.network.has_pairs:
            routes.update_loads(vehicle)
        if routes.audit.is_needed:
            routes.set_audited(vehicle, audited if audited < math.inf else routes.audit_with(vehicle, NONE, NONE, NONE))

    def must_beat(self, score: float) -> bool:
        self.to_beat = score
        return True

    def prepare(self, variables: Choice, values: Choice) -> None:
        self.is_prepared, self.eagerness = True, 1.0
        self.orders.sort(self.pending, variables)
        self.places.blinking = 0.0 if values.heuristic in (CHEAPEST, SPREAD, KEEP) else BLINKING
        self.places.discount = 1.0
        if values.heuristic == SPREAD:
            self.places.discount = TIMED_SPREAD_SHARE if self.network.is_timed else SPREAD_SHARE
        if values.heuristic >= EAGER:
            self.eagerness += (MOST_EAGERNESS - 1) * values.stream.uniform()
        if values.heuristic == SPREAD:  # A route that does not pay is soon closed, but one that would is hard to open.
            self.eagerness = FIRST_EAGERNESS
        if (self.may_draft and self.network.visits <= 2 * MOST_SCANNED) or values.stream.uniform() < FAR_SHARE:
            self.gather_roomy_routes(values.stream)

    def gather_roomy_routes(self, stream: Stream) -> None:
        """Beside the ruined ones, some of those that have room for a pending job."""
        network, routes, fleet, least, seen = self.network, self.routes, self.network.fleet, math.inf, 0
        for index in range(self.pending.size):
            least = min(least, network.loaded[self.pending[index], 0])
        types = len(fleet.first) - 1
        first_type = stream.below(types)
        for offset in range(types):
            type_ = first_type + offset - types * (first_type + offset >= types)
            count = min(routes.in_use[type_], MOST_ROUTES // 2 - seen)
            first = fleet.first[type_] + (stream.below(routes.in_use[type_] - count + 1) if count > 0 else 0)
            for rank in range(first, first + count):
                vehicle = routes.order[rank]
                if routes.spare[vehicle * network.dimensions] >= least and self.ruined_in[vehicle] != self.loads:
                    self.ruined_in[vehicle] = self.loads
                    self.places.roomy.append(vehicle)
            seen += count
        self.work += 2 * (seen + types)

    def choose(self, variables: Choice, values: Choice) -> int:
        done = self.progress[DONE]
        if done == self.pending.size:
            return SOLVED
        if not self.is_prepared:
            self.prepare(variables, values)
        if variables.is_random and not self.progress[IS_CHOSEN]:
            self.orders.draw_next(self.pending, done, variables)
        self.find_places(self.pending[done], values)
        places = self.places
        if places.is_greedy and places.best != NOTHING:
            values.offer_cost(places.best, 0.0)
        decision = values.pick()
        variables.closeness = values.closeness
        self.work += 40 + places.work + self.routes.work
        places.work = self.routes.work = 0
        return decision if decision != NOTHING else DEAD_END

    def find_places(self, job: int, values: Choice) -> None:
        """If insertions only add cost, no place is of use that costs more than is left of the score to beat."""
        network, places, routes, prize = self.network, self.places, self.routes, self.network.tariff.prize[job]
        is_legal_ahead = self.may_prune and routes.missing[0] == self.progress[REQUIRED]
        budget = -self.to_beat - routes.cost() + self.hope[0] if is_legal_ahead else math.inf
        may_leave_out = places.refuted_for[network.nodes] != job
        places.begin(job, budget, values.heuristic != CHEAPEST and not values.is_random)
        if values.heuristic == NEW_ROUTE and self.progress[DONE] == 0:
            places.discount = 0.0
            places.try_empty_vehicle(values.stream.below(len(network.fleet.first) - 1), values)
            places.discount = 1.0
            if places.best != NOTHING:
                return
        if values.heuristic == KEEP and network.tariff.former[job] >= 0 and network.delivery[job] == NONE:
            places.try_after(
                routes.previous(network.visits + network.tariff.former[job]), network.tariff.former[job], values
            )
            if places.best != NOTHING:
                return
        if prize < budget and may_leave_out:
            places.offer(LEAVE_OUT, min(budget, prize * self.eagerness), values)
        if network.tariff.former[job] >= 0:
            places.try_route(network.tariff.former[job], MOST_SCANNED, values)
        if network.is_timed:
            places.try_timely_neighbours(values)
        else:
            places.try_neighbours(values)
        if places.best == NOTHING and self.may_draft:
            places.try_everywhere(values)
        else:
            places.try_ends(values)
        places.try_empty_vehicles(values)
        if places.best == NOTHING and prize == math.inf and self.may_draft and may_leave_out:
            places.offer(LEAVE_OUT, 0.0, values)

    def post(self, decision: int) -> bool:
        network, routes, job = self.network, self.routes, self.pending[self.progress[DONE]]
        self.progress[DONE] += 1
        if self.progress[IS_CHOSEN]:
            self.progress[IS_CHOSEN] = 0
        if network.tariff.prize[job] < math.inf:
            self.hope[0] -= network.tariff.prize[job]
        else:
            self.progress[REQUIRED] -= 1
        if decision == LEAVE_OUT:
            self.orders.note_absence(job)
            return True
        after, delivery_after, last = decision & (1 << NODE_BITS) - 1, (decision >> NODE_BITS) - 1, job
        vehicle = routes.vehicle(after)
        if self.ruined_in[vehicle] != self.loads:
            self.ruined_in[vehicle] = self.loads
            self.places.roomy.append(vehicle)
        routes.begin_change()
        routes.insert(job, after)
        if delivery_after != NONE:
            last = network.delivery[job]
            routes.insert(last, delivery_after)
        is_known = self.places.is_greedy and self.places.job == job and self.places.best == decision
        self.update(vehicle, after, routes.next(last), self.places.best_audit if is_known else math.inf)
        self.places.job = NONE
        routes.end_change()
        return True

    def refute(self, decision: int) -> bool:
        """For a pair, it rules out the pickup's place."""
        node = self.network.nodes if decision == LEAVE_OUT else decision & (1 << NODE_BITS) - 1
        self.places.refuted_for[node], self.progress[IS_CHOSEN] = self.pending[self.progress[DONE]], 1
        return True

    def bound(self) -> float:
        missing = self.routes.missing[0] - self.progress[REQUIRED]
        if missing > 0:
            return self.network.draft_score(missing)
        return math.inf if self.routes.audit.rules.exist else 0.0

    def score(self) -> float:
        return self.network.draft_score(self.routes.missing[0]) if self.routes.missing[0] > 0 else -self.routes.cost()
