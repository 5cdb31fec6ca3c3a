"""The visits and the fleet as arrays, for the spaces and the fragments. All workers share them."""

import math
from collections.abc import Iterable

import numpy as np

from salsa.kernel import Flags, Floats, Ints, compiled

from .instance import Day
from .neighbours import nearest
from .prices import Tariff
from .roads import NONE, Roads

# A stored solution has these three for each node. A visit that is left out has NONE for each.
NEXT, PREVIOUS, VEHICLE, LINKS = range(4)
NEIGHBOURS = 48
MOST_STARTS = 64
# Drafts score multiples of this, one more than they have required visits left out.
DRAFT_SCORE = -1e60


def _floats(numbers: Iterable[float]) -> Floats:
    return np.fromiter(numbers, float)


@compiled
class Fleet:
    """`type` is by vehicle, and all else by type. The vehicles of a type are numbered from `first` on."""

    type: Ints
    first: Ints
    capacity: Floats
    shift_start: Floats
    shift_end: Floats
    max_duration: Floats
    counts_duration: Flags
    fixed_cost: Floats
    distance_cost: Floats
    time_cost: Floats

    def __init__(self, day: Day) -> None:
        types, leeway = day.types, day.time_leeway / 2
        self.type = np.fromiter(day.vehicles.values(), np.int64)
        self.first = np.searchsorted(self.type, np.arange(len(types) + 1))
        capacity = [one.capacity or (math.inf,) for one in types]
        self.capacity = np.array(capacity, float).reshape(len(types), max(1, day.dimensions)) + day.load_leeway / 2
        self.shift_start, self.shift_end = (
            _floats(t.shift[0] for t in types),
            _floats(t.shift[1] for t in types) + leeway,
        )
        self.max_duration = _floats(one.max_duration for one in types) + leeway
        self.counts_duration = np.array([one.counts_duration for one in types], np.bool_)
        self.fixed_cost, self.time_cost = _floats(t.fixed_cost for t in types), _floats(t.time_cost for t in types)
        self.distance_cost = _floats(one.distance_cost for one in types)


@compiled
class Windows:
    """Those of a visit are numbered from `first` on, and it has at least one. `opens` and `closes` span them all."""

    leeway: float
    first: Ints
    opening: Floats
    closing: Floats
    opens: Floats
    closes: Floats
    service: Floats
    has_gaps: bool

    def __init__(self, day: Day) -> None:
        windows, self.leeway = [visit.windows or ((0.0, math.inf),) for visit in day.visits], day.time_leeway / 2
        self.first = np.cumsum([0, *map(len, windows)], dtype=np.int64)
        self.opening, self.closing = (_floats(one[side] for own in windows for one in own) for side in range(2))
        self.opens, self.closes = self.opening[self.first[:-1]], self.closing[self.first[1:] - 1] + self.leeway
        self.service, self.has_gaps = _floats(visit.service for visit in day.visits), len(self.opening) > len(windows)

    def earliest_start(self, visit: int, arrival: float) -> float:
        """Infinite if it is too late."""
        if self.has_gaps:
            for window in range(self.first[visit], self.first[visit + 1]):
                if arrival <= self.closing[window] + self.leeway:
                    return max(arrival, float(self.opening[window]))
        return max(arrival, float(self.opens[visit])) if arrival <= self.closes[visit] else math.inf

    def latest_start(self, visit: int, deadline: float) -> float:
        """That is no later than the deadline. Minus infinity if there is none."""
        if self.has_gaps:
            for window in range(self.first[visit + 1] - 1, self.first[visit] - 1, -1):
                if deadline >= self.opening[window]:
                    return min(deadline, float(self.closing[window]) + self.leeway)
        return min(deadline, float(self.closes[visit])) if deadline >= self.opens[visit] else -math.inf


@compiled
class Network:
    """A job is a visit, or a pickup with its delivery; `job` has the first visit of each visit's job.

    A visit's demand is `loaded` at the start of its route, unless it is `carried` from its pickup to its delivery.
    Its `remoteness` is the distance from the nearest start.
    """

    visits: int
    nodes: int
    dimensions: int
    roads: Roads
    fleet: Fleet
    windows: Windows
    tariff: Tariff
    job: Ints
    delivery: Ints
    loaded: Floats
    carried: Floats
    permission: Ints
    permissions: Flags
    neighbours: Ints
    neighbour_distance: Floats

    is_timed: bool
    counts_duration: bool
    has_pairs: bool
    is_reversible: bool
    is_metric: bool

    def __init__(self, day: Day, tariff: Tariff) -> None:
        visits, self.tariff = day.visits, tariff
        self.visits, self.nodes, self.dimensions = len(visits), len(visits) + len(day.vehicles), max(1, day.dimensions)
        self.roads, self.fleet, self.windows = Roads(day), Fleet(day), Windows(day)
        self.job = np.array([day.numbers[visit.pickup or visit.name] for visit in visits], np.int64)
        deliveries = np.flatnonzero(self.job != np.arange(len(visits)))
        self.delivery = np.full(len(visits), NONE)
        self.delivery[self.job[deliveries]] = deliveries

        demands = [visit.demand or (0.0,) * self.dimensions for visit in visits]
        self.loaded = np.array(demands, float).reshape(len(visits), self.dimensions)
        self.carried = np.zeros_like(self.loaded)
        self.carried[self.job[deliveries]], self.carried[deliveries] = self.loaded[deliveries], -self.loaded[deliveries]
        self.loaded[deliveries] = 0.0

        kinds: dict[frozenset[str], int] = {}
        self.permission = np.array([kinds.setdefault(visit.vehicles, len(kinds)) for visit in visits], np.int64)
        allowed = [[not names or one.name in names for one in day.types] for names in kinds]
        self.permissions = np.array(allowed, np.bool_).reshape(len(kinds), len(day.types))
        self.neighbours, self.neighbour_distance = nearest(day, NEIGHBOURS)

        self.is_timed = any(visit.windows for visit in visits) or bool(np.isfinite(self.fleet.shift_end).any())
        self.counts_duration, self.has_pairs = bool(self.fleet.counts_duration.any()), len(deliveries) > 0
        self.is_reversible = not (self.is_timed or self.has_pairs)  # Windows and pairs fix a route's direction.
        self.is_metric = _seems_metric(day)
        starts = sorted({one.start for one in day.types})[:MOST_STARTS]
        places = self.roads.place[: len(visits)]
        self.remoteness = np.min([day.travel.distance(start, places) for start in starts] or [0.0 * places], axis=0)

    def empty_plan(self) -> Ints:
        """For Python only. It has a row for each node."""
        links, starts = np.full((self.nodes, LINKS), NONE), np.arange(self.visits, self.nodes)
        links[starts, NEXT] = links[starts, PREVIOUS] = starts
        links[starts, VEHICLE] = starts - self.visits
        return links

    def allows(self, visit: int, type_: int) -> bool:
        return bool(self.permissions[self.permission[visit], type_])

    def draft_score(self, missing: int) -> float:
        """Costs do not count, so that LNS moves freely among drafts that leave out as many."""
        return DRAFT_SCORE * (1 + missing)


def _seems_metric(day: Day) -> bool:
    """Whether a detour is hardly ever much shorter than the direct way. No proof rests on this."""
    if day.travel.matrix is None or not day.travel.places:
        return True
    origins, stops, destinations = np.random.default_rng(0).integers(day.travel.places, size=(3, 20_000))
    distance = day.travel.distance
    savings = distance(origins, destinations) - distance(origins, stops) - distance(stops, destinations)
    return bool(np.mean(savings > 0.1 * np.median(distance(origins, stops))) < 0.002)
