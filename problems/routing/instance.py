"""A routing problem as the search and the checker get it. It has been validated, and they trust it."""

import math
from functools import cached_property
from typing import NamedTuple

import attrs

from salsa.kernel import Floats, Ints
from salsa.plugin import Rule

from .travel import Travel

MOST_VISITS = 100_000
MOST_VEHICLES = 100_000
# Of any time, distance, demand, cost or prize.
LARGEST_NUMBER = 1e12
# A time or a load may exceed its limit by this share of the instance's largest, since decimals are not exact.
# A limit counts only as far as a route could get, since people write a huge number for "no limit".
LEEWAY = 1e-11
# And by no more than this, where huge numbers stand for closed roads or for no limit.
MOST_LEEWAY = 1e-5

# For each vehicle that is used, the names of its visits in order. A visit that is in no route is left out.
Plan = dict[str, list[str]]


@attrs.frozen(kw_only=True)
class Visit:
    """Service must start within one of the `windows`, which are in order and do not overlap. Without any, at any time.

    The `demand` has an amount for each dimension. It is loaded where the route starts, or else at the visit that
    `pickup` names, earlier on the same route. That visit has no demand and no prize of its own, and no other delivery.

    With a finite `prize` the visit may be left out, with its pickup, at that cost. `vehicles` names the types that
    may serve it; if it is empty, all may.
    """

    name: str
    place: int
    demand: tuple[float, ...] = ()
    service: float = 0.0
    windows: tuple[tuple[float, float], ...] = ()
    vehicles: frozenset[str] = frozenset()
    prize: float = math.inf
    pickup: str = ""


@attrs.frozen(kw_only=True)
class VehicleType:
    """A vehicle makes one route, from `start` to `end`, within its `shift`. Without an end it stops at its last visit.

    If it is used, it costs `fixed_cost`, and the other two costs for each unit of distance and of duration. The
    duration runs from leaving to the end, with all waiting, and the vehicle leaves as late as makes it shortest.
    """

    name: str
    count: int = 1
    start: int = 0
    end: int | None = 0
    capacity: tuple[float, ...] = ()
    shift: tuple[float, float] = (0.0, math.inf)
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    max_duration: float = math.inf

    @property
    def counts_duration(self) -> bool:
        return self.time_cost > 0 or self.max_duration < math.inf


class Route(NamedTuple):
    """What a rule sees of a route that has visits and keeps all other rules. Visits and types count from 0.

    `starts` has when each service starts. `legs` has the distance to each visit, and last that to the end.

    Each service starts as early as it can. A vehicle whose duration costs or is limited sets out at the earliest time
    that gives the shortest duration, and any other at the start of its shift. Neither leaves so early that it waits
    at its first visit.
    """

    visits: Ints
    vehicle: int
    starts: Floats
    legs: Floats
    departure: float
    end: float


@attrs.frozen
class Day:
    """Demands and capacities have as many dimensions. No number is negative; only limits and prizes are infinite.

    `source` is for whoever read it, to write its solutions in the same way.
    """

    travel: Travel
    visits: tuple[Visit, ...]
    types: tuple[VehicleType, ...]
    rules: tuple[Rule, ...] = ()
    remarks: tuple[str, ...] = attrs.field(default=(), eq=False)
    source: object = attrs.field(default=None, eq=False)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {visit.name: number for number, visit in enumerate(self.visits)}

    @cached_property
    def deliveries(self) -> dict[str, Visit]:
        """By the name of their pickup."""
        return {visit.pickup: visit for visit in self.visits if visit.pickup}

    @cached_property
    def vehicles(self) -> dict[str, int]:
        """The number of the type of each vehicle, by its name. No plan needs more of a type than there are visits."""
        return {
            type_.name if type_.count == 1 else f"{type_.name} {copy + 1}".lstrip(): number
            for number, type_ in enumerate(self.types)
            for copy in range(min(type_.count, max(1, len(self.visits))))
        }

    @cached_property
    def dimensions(self) -> int:
        return len(self.types[0].capacity) if self.types else 0

    @cached_property
    def time_leeway(self) -> float:
        limits = [time for visit in self.visits for window in visit.windows for time in window]
        limits += [time for type_ in self.types for time in (*type_.shift, type_.max_duration)]
        openings = [visit.windows[-1][0] for visit in self.visits if visit.windows]
        last_opening = max([0.0, *openings, *(type_.shift[0] for type_ in self.types)])
        busy = (len(self.visits) + 1) * self.travel.longest()[1] + sum(visit.service for visit in self.visits)
        return _leeway(limits, reach=last_opening + busy)

    @cached_property
    def load_leeway(self) -> float:
        leeways = (
            _leeway(
                [type_.capacity[dimension] for type_ in self.types],
                reach=sum(visit.demand[dimension] for visit in self.visits),
            )
            for dimension in range(self.dimensions)
        )
        return max(leeways, default=LEEWAY)


def _leeway(limits: list[float], reach: float) -> float:
    return min(MOST_LEEWAY, LEEWAY * max(1.0, min(reach, max(filter(math.isfinite, limits), default=0.0))))
