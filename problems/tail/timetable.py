"""The legs and the fleet as arrays, for the spaces and the fragments."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from salsa.errors import InputError
from salsa.kernel import Flags, Floats, Ints, compiled

from .instance import Aircraft, Schedule
from .legs import Leg

NONE = -1
# Of one family: its legs times its aircraft that differ. A search keeps 64 bytes for each.
MOST_PAIRS = 20_000_000


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


@compiled
class Timetable:
    """Legs and aircraft are numbered family by family, legs then by time. An activity is a leg, or the start of
    an aircraft, numbered `leg_count + aircraft`. Aircraft of one kind differ only in their airport and own legs.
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
    owner: Ints

    turn: Ints
    kind: Ints
    first_cost: Ints
    costs: Floats
    least_cost: Floats
    greatest_cost: Floats
    most_pairs: int

    def __init__(self, schedule: Schedule, legs: list[Leg], fleet: list[Aircraft], family: dict[str, int]) -> None:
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
        numbers = {aircraft.tail: number for number, aircraft in enumerate(fleet)}
        self.owner = _ints([*(numbers.get(leg.tail, NONE) for leg in legs), *numbers.values()])

        self.turn, self.kind = _ints(aircraft.turn for aircraft in fleet), np.zeros(len(fleet), np.int64)
        self.most_pairs = 0
        tables = [self._price_family(schedule, legs, fleet, number) for number in range(self.family_count)]
        self.first_cost = np.cumsum([0, *(table.shape[1] for table in tables for _ in table)], dtype=np.int64)
        self.costs = np.concatenate([np.zeros(0), *(table.ravel() for table in tables)])
        self.least_cost = np.minimum.reduceat(self.costs, self.first_cost[:-1])
        self.greatest_cost = np.maximum.reduceat(np.nan_to_num(self.costs, posinf=-math.inf), self.first_cost[:-1])

    def _price_family(self, schedule: Schedule, legs: list[Leg], fleet: list[Aircraft], family: int) -> Floats:
        """What each of its legs costs for each of its kinds."""
        kinds: dict[tuple[str, int, float], int] = {}
        for number in range(self.first_aircraft[family], self.first_aircraft[family + 1]):
            aircraft = fleet[number]
            self.kind[number] = kinds.setdefault((aircraft.type, aircraft.turn, aircraft.hourly_cost), len(kinds))
        legs = legs[self.first_leg[family] : self.first_leg[family + 1]]
        groups = len(kinds) + len({leg.tail for leg in legs} - {""})
        self.most_pairs = max(self.most_pairs, (len(legs) + 2) * groups)
        if self.most_pairs > MOST_PAIRS:
            raise InputError(
                f"the schedule is too large: {len(legs):,} flights times {groups:,} aircraft that differ in type, turn,"
                f" cost or own duties is more than the limit of {MOST_PAIRS:,}"
            )
        minutes = np.array([sum(flight.end - flight.start for flight in leg.flights) for leg in legs], float)
        extras = {
            type_: np.array([_extra_cost(schedule, leg, type_) for leg in legs], float)
            for type_ in {type_ for type_, _, _ in kinds}
        }
        return np.stack([hourly * minutes / 60 + extras[type_] for type_, _, hourly in kinds], axis=1)

    def pair_tables(self, count: int, kind: type = float) -> Any:
        """For Python only. Filled, unlike NumPy's zeros, so that the search does not wait for its memory."""
        return np.full((count, self.most_pairs), 0, kind)

    def cost(self, leg: int, aircraft: int) -> float:
        """Infinite if the aircraft may not take the leg."""
        if self.owner[leg] != NONE and self.owner[leg] != aircraft:
            return math.inf
        return float(self.costs[self.first_cost[leg] + self.kind[aircraft]])

    def longest_turn(self, earlier: int, later: int) -> float:
        """That lets an aircraft go from one activity to the other, given that they meet at an airport."""
        gap = self.start[later] - self.end[earlier]
        return math.inf if gap >= 0 and not (self.is_flown[earlier] and self.is_flown[later]) else float(gap)


def _extra_cost(schedule: Schedule, leg: Leg, type_: str) -> float:
    if type_ not in leg.types:
        return math.inf
    return sum(schedule.costs.get((flight.name, type_), 0.0) for flight in leg.flights) if schedule.costs else 0.0
