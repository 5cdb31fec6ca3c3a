"""The legs and the fleet as arrays, for the spaces and the fragments."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from salsa.errors import InputError
from salsa.kernel import Flags, Floats, Ints, compiled
from salsa.plugin import Baseline, common_step

from .hours import Checks
from .instance import Aircraft, Schedule
from .legs import Leg

NONE = -1
# In place of a flight's former aircraft: the old plan lacks the flight, or the aircraft has gone.
NEW, GONE = -2, -3
# Of one family: its legs times its kinds of aircraft. A search keeps 64 bytes for each.
MOST_PAIRS = 20_000_000
# Up to so many pairs, each aircraft with legs of its own counts as a kind. Beyond, a pass takes long, so only
# a strict search of the whole problem still tells them apart.
MOST_DISTINCT_PAIRS = 500_000
# In a neighbourhood of up to so many aircraft, so does each that needs checks.
MOST_DISTINCT_INTERVALS = 16
# A draft's faults are minutes beyond check intervals. A leg that goes to another than its owner counts as so many.
WRONG_AIRCRAFT = 600


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


@compiled
class Timetable:
    """Legs and aircraft are numbered family by family, legs then by time. An activity is a leg, or the start of
    an aircraft, numbered `leg_count + aircraft`. Aircraft of one kind have the same type, turn time and costs.

    An aircraft `is_named` if it owns legs, or had some in the old plan. `former` has the old aircraft of each part
    of a leg. `least_cost` and `greatest_cost` allow for leaving a leg uncovered, and `spread` does not.
    """

    leg_count: int
    family_count: int
    airport_count: int
    first_leg: Ints
    first_aircraft: Ints
    family: Ints

    origin: Ints
    destination: Ints
    start: Ints
    end: Ints
    is_flown: Flags
    continues: Flags
    owner: Ints
    checks: Checks

    turn: Ints
    kind: Ints
    is_named: Flags
    first_cost: Ints
    costs: Floats
    penalty: Floats
    least_cost: Floats
    greatest_cost: Floats
    spread: Floats

    former: Ints
    change_weight: float
    open_weight: float
    worst_cost: float
    fault_cost: float
    most_pairs: int
    most_distinct_pairs: int

    def __init__(
        self,
        schedule: Schedule,
        legs: list[Leg],
        fleet: list[Aircraft],
        family: dict[str, int],
        baseline: Baseline | None = None,
    ) -> None:
        self.leg_count, self.family_count = len(legs), len(set(family.values()))
        self.family = _ints(family[min(leg.types)] for leg in legs)
        self.first_leg = np.searchsorted(self.family, np.arange(self.family_count + 1))
        self.first_aircraft = np.searchsorted(_ints(family[a.type] for a in fleet), np.arange(self.family_count + 1))

        airports: dict[str, int] = defaultdict(lambda: len(airports))
        bases = [airports[aircraft.airport] for aircraft in fleet]
        self.origin = _ints([*(airports[leg.first.origin] for leg in legs), *bases])
        self.destination = _ints([*(airports[leg.last.destination] for leg in legs), *bases])
        self.airport_count = len(airports)
        dawn = [min((leg.first.start for leg in legs), default=0) - 1] * len(fleet)
        self.start, self.end = (
            _ints([*(leg.first.start for leg in legs), *dawn]),
            _ints([*(leg.last.end for leg in legs), *dawn]),
        )
        self.is_flown = np.array([bool(leg.flights) for leg in legs] + [False] * len(fleet), np.bool_)
        self.continues = np.array([leg.continues for leg in legs] + [False] * (len(fleet) + 1), np.bool_)
        numbers = {aircraft.tail: number for number, aircraft in enumerate(fleet)}
        self.owner = _ints([*(numbers.get(leg.tail, NONE) for leg in legs), *numbers.values()])
        self.checks = Checks(schedule, legs, fleet, airports)

        old = {name: numbers.get(tail, GONE) if tail else NONE for name, tail in baseline.rows} if baseline else {}
        self.former = _ints(number for leg in legs for number in [old.get(f.name, NEW) for f in leg.flights] or [NEW])
        self.is_named = np.isin(np.arange(len(fleet)), np.append(self.owner[: len(legs)], self.former))

        self.turn, self.kind = _ints(aircraft.turn for aircraft in fleet), np.zeros(len(fleet), np.int64)
        self.most_pairs, self.usual_pairs, self.most_distinct_pairs = 0, 0, MOST_DISTINCT_PAIRS
        tables = [self._price_family(schedule, legs, fleet, number) for number in range(self.family_count)]
        self.first_cost = np.cumsum([0, *(table.shape[1] for table in tables for _ in table)], dtype=np.int64)
        self.costs = np.concatenate([np.zeros(0), *(table.ravel() for table in tables)])
        self._weigh(np.array([leg.penalty for leg in legs], float), baseline)

    def _price_family(self, schedule: Schedule, legs: list[Leg], fleet: list[Aircraft], family: int) -> Floats:
        """What each of its legs costs for each of its kinds."""
        kinds: dict[tuple[str, int, float], int] = {}
        members = range(self.first_aircraft[family], self.first_aircraft[family + 1])
        for number in members:
            aircraft = fleet[number]
            self.kind[number] = kinds.setdefault((aircraft.type, aircraft.turn, aircraft.hourly_cost), len(kinds))
        legs = legs[self.first_leg[family] : self.first_leg[family + 1]]
        self._make_room(len(legs), len(kinds), int(self.is_named[members].sum()))
        minutes = np.array([sum(flight.end - flight.start for flight in leg.flights) for leg in legs], float)
        extras = {
            type_: np.array([_extra_cost(schedule, leg, type_) for leg in legs], float)
            for type_ in {type_ for type_, _, _ in kinds}
        }
        return np.stack([hourly * minutes / 60 + extras[type_] for type_, _, hourly in kinds], axis=1)

    def _make_room(self, legs: int, kinds: int, named: int) -> None:
        merged, distinct = (legs + 2) * kinds, (legs + 2) * (kinds + named)
        if merged > MOST_PAIRS:
            raise InputError(
                f"the schedule is too large: {legs:,} flights times {kinds:,} aircraft that differ in type, turn"
                f" or cost is more than the limit of {MOST_PAIRS:,}"
            )
        wanted = distinct + (legs + 2) * MOST_DISTINCT_INTERVALS * self.checks.exist
        self.most_pairs = max(self.most_pairs, merged, wanted if wanted <= MOST_PAIRS else MOST_DISTINCT_PAIRS)
        self.usual_pairs = max(self.usual_pairs, distinct if distinct <= MOST_DISTINCT_PAIRS else merged)

    def _weigh(self, penalty: Floats, baseline: Baseline | None) -> None:
        cheapest = np.minimum.reduceat(self.costs, self.first_cost[:-1])
        dearest = np.maximum.reduceat(np.nan_to_num(self.costs, posinf=-math.inf), self.first_cost[:-1])

        def greatest() -> Floats:
            return np.maximum(dearest, np.nan_to_num(penalty, posinf=-math.inf))

        cost_range = math.fsum(greatest() - np.minimum(cheapest, penalty))
        self.change_weight, self.open_weight = (
            baseline.weights(cost_range, common_step(np.append(self.costs, penalty))) if baseline else (0.0, 0.0)
        )
        first_parts = self.checks.first_part[:-1]
        dearest += self.change_weight * np.add.reduceat(self.former != NEW, first_parts)
        penalty += self.open_weight + self.change_weight * ~np.isin(self.former[first_parts], (NEW, NONE))
        self.penalty, self.least_cost, self.greatest_cost = penalty, np.minimum(cheapest, penalty), greatest()
        self.spread = np.maximum(0.0, dearest - cheapest)
        self.fault_cost = max(1.0, 1e-9 * float(np.abs(self.greatest_cost).sum() + np.abs(self.least_cost).sum()))
        self.worst_cost = math.fsum(self.greatest_cost) + self.fault_cost

    def pair_tables(self, count: int, kind: type = float) -> Any:
        """For Python only. The part that any search uses is filled, so that it does not wait for that memory."""
        tables: Any = np.zeros((count, self.most_pairs), kind)
        tables[:, : self.usual_pairs] = 0
        return tables

    def cost(self, leg: int, aircraft: int) -> float:
        """Infinite if the aircraft may not take the leg."""
        if self.owner[leg] != NONE and self.owner[leg] != aircraft:
            return math.inf
        return self.draft_cost(leg, aircraft)

    def draft_cost(self, leg: int, aircraft: int) -> float:
        """Whoever owns the leg. With NONE, it stays uncovered."""
        if aircraft == NONE:
            return float(self.penalty[leg])
        cost = float(self.costs[self.first_cost[leg] + self.kind[aircraft]])
        if self.change_weight > 0:
            for part in range(self.checks.first_part[leg], self.checks.first_part[leg + 1]):
                cost += self.change_weight * (self.former[part] != NEW and self.former[part] != aircraft)
        return cost

    def kind_cost(self, leg: int, aircraft: int) -> float:
        """No aircraft of this one's kind takes the leg for less."""
        cost = float(self.costs[self.first_cost[leg] + self.kind[aircraft]])
        if self.change_weight > 0:
            for part in range(self.checks.first_part[leg], self.checks.first_part[leg + 1]):
                former = self.former[part]
                is_kept = former == NEW or (former >= 0 and self.kind[former] == self.kind[aircraft])
                cost += self.change_weight * (not is_kept)
        return cost

    def owner_fault(self, leg: int, aircraft: int) -> int:
        return WRONG_AIRCRAFT if self.owner[leg] != NONE and self.owner[leg] != aircraft else 0

    def draft_score(self, faults: int) -> float:
        """Costs do not count, so that LNS moves freely among drafts that are equally wrong."""
        return -self.worst_cost - faults * self.fault_cost

    def longest_turn(self, earlier: int, later: int) -> float:
        """That lets an aircraft go from one activity to the other, given that they meet at an airport."""
        gap = self.start[later] - self.end[earlier]
        needs_turn = self.is_flown[earlier] and self.is_flown[later] and not self.continues[later]
        return math.inf if gap >= 0 and not needs_turn else float(gap)


def _extra_cost(schedule: Schedule, leg: Leg, type_: str) -> float:
    if type_ not in leg.types or (leg.continues and not leg.flights[0].allows(type_)):
        return math.inf
    return sum(schedule.costs.get((flight.name, type_), 0.0) for flight in leg.flights) if schedule.costs else 0.0
