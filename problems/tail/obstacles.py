"""Reasons why no plan exists, in the planner's words. Each is a proof, but not every impossible schedule has one."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain

import numpy as np

from salsa.errors import InputError, listed

from .check import LEEWAY
from .instance import Aircraft, Flight, Maintenance, Schedule, spell
from .legs import Leg

# Counting is done for this many sets of allowed types, the commonest first.
MOST_TYPE_SETS = 40
MOST_NAMED = 6
LANDED, READY = range(2)


def first_obstacle(schedule: Schedule, legs: list[Leg]) -> str | None:
    checks = (
        _through_flights(schedule),
        _permissions(schedule, legs),
        _check_intervals(schedule),
        _reach(schedule, legs),
        _shortages(schedule, legs),
    )
    return next(chain(*checks), None)


def _through_flights(schedule: Schedule) -> Iterator[str]:
    """If a faulty through flight may stay uncovered, a plan may exist. So that is bad input, not infeasibility."""
    for fault, flights in _contradictions(schedule):
        if any(flight.is_optional for flight in flights):
            raise InputError(f"the column after of the table flights contradicts the schedule: {fault}")
        yield fault


def _contradictions(schedule: Schedule) -> Iterator[tuple[str, list[Flight]]]:
    continued: dict[str, Flight] = {}
    for flight in schedule.flights.values():
        if earlier := schedule.flights.get(flight.after):
            if earlier.destination != flight.origin:
                landing = f"flight {earlier.name}, which lands at {earlier.destination}"
                yield f"{flight} leaves {flight.origin}, but continues {landing}", [flight]
            if earlier.end > flight.start:
                yield f"{flight} continues flight {earlier.name}, which lands only at {spell(earlier.ends)}", [flight]
            if (rival := continued.setdefault(earlier.name, flight)) is not flight:
                yield f"flights {rival.name} and {flight.name} both continue {earlier}", [rival, flight]


def _permissions(schedule: Schedule, legs: list[Leg]) -> Iterator[str]:
    for leg in legs:
        if leg.types:
            continue
        if leg.penalty < math.inf:
            raise InputError(f"there is no aircraft for {leg.first}, or for any other")
        if len(leg.flights) > 1:
            yield f"no aircraft is allowed on all of {_named(leg.flights)}, which are through flights"
        elif leg.tail:
            type_ = schedule.aircraft[leg.tail].type
            yield f"{leg.first} is preassigned to {leg.tail}, but does not allow its type {type_}"
        else:
            yield f"there is no aircraft for {leg.first}"


def _check_intervals(schedule: Schedule) -> Iterator[str]:
    longest: dict[str, float] = {}
    for aircraft in schedule.aircraft.values():
        longest[aircraft.type] = max(aircraft.check_interval, longest.get(aircraft.type, 0.0))
    for flight in schedule.flights.values() if schedule.has_check_intervals else ():
        intervals = [schedule.aircraft[flight.tail].check_interval] if flight.tail else []
        most = max(intervals or [longest.get(type_, 0.0) for type_ in flight.types or longest])
        if flight.hours > most + LEEWAY and not flight.is_optional:
            yield f"{flight} takes longer than the check interval of any aircraft that may fly it, {most:g} h"


def _reach(schedule: Schedule, legs: list[Leg]) -> Iterator[str]:
    """When each kind of aircraft, if it were alone, could first be at each airport, and first leave it."""
    owners, kinds = {leg.tail for leg in legs}, dict[tuple[str, int, str], int]()
    kind_of = {
        tail: kinds.setdefault((aircraft.type, aircraft.turn, tail if tail in owners else ""), len(kinds))
        for tail, aircraft in schedule.aircraft.items()
    }
    turns = np.array([turn for _, turn, _ in kinds])
    allowed = cache(lambda types: np.array([type_ in types for type_, _, _ in kinds], np.bool_))
    airports = {aircraft.airport for aircraft in schedule.aircraft.values()}
    airports.update(airport for leg in legs for airport in (leg.first.origin, leg.last.destination))
    times = np.full((len(airports), 2, len(kinds)), math.inf)
    earliest = dict(zip(airports, times, strict=True))
    for tail, aircraft in schedule.aircraft.items():
        earliest[aircraft.airport][:, kind_of[tail]] = -math.inf
    for leg in legs:
        if not leg.continues:
            can = allowed(leg.types) & (earliest[leg.first.origin][READY if leg.flights else LANDED] <= leg.first.start)
        if leg.tail:
            can &= np.arange(len(kinds)) == kind_of[leg.tail]
            times[:, :, kind_of[leg.tail]] = math.inf
        if leg.penalty == math.inf and not can.any():
            who = f"{leg.tail} cannot" if leg.tail else "no aircraft of an allowed type can"
            yield f"{who} be at {leg.first.origin} for {leg.first}"
        landed, ready = earliest[leg.last.destination]
        np.minimum(landed, leg.last.end, out=landed, where=can)
        np.minimum(ready, leg.last.end + turns * bool(leg.flights), out=ready, where=can)


def _shortages(schedule: Schedule, legs: list[Leg]) -> Iterator[str]:
    everything = frozenset(aircraft.type for aircraft in schedule.aircraft.values())
    common = [types for types, _ in Counter(leg.types for leg in legs).most_common(MOST_TYPE_SETS)]
    for types in dict.fromkeys([*sorted(common, key=len), everything]):
        fleet = [aircraft for aircraft in schedule.aircraft.values() if aircraft.type in types]
        called = "aircraft" if types == everything else f"aircraft of type {' or '.join(sorted(types))}"
        yield from _too_few_at_an_airport([leg for leg in legs if leg.types & types], types, fleet, called)
        due = [leg for leg in legs if leg.types <= types and leg.penalty == math.inf]
        yield from _too_few_at_once(due, len(fleet), called)


def _too_few_at_an_airport(legs: list[Leg], types: frozenset[str], fleet: list[Aircraft], called: str) -> Iterator[str]:
    """Every leg that these types may take brings one of them; only those that need them take one away."""
    turn = min((aircraft.turn for aircraft in fleet), default=0)
    coming: dict[str, list[int]] = defaultdict(list)
    present, needed = Counter(aircraft.airport for aircraft in fleet), Counter[str]()
    # An aircraft needs no turn time before its maintenance, and then none after it.
    serviced = {leg.first.origin for leg in legs if not leg.flights}
    for leg in legs:
        airport, destination = leg.first.origin, leg.last.destination
        while coming[airport] and coming[airport][0] <= leg.first.start:
            heapq.heappop(coming[airport])
            present[airport] += 1
        needed[airport] += leg.types <= types and leg.penalty == math.inf
        if needed[airport] > present[airport]:
            what = f"the maintenance of {leg.tail} at {spell(leg.first.begins)}" if not leg.flights else leg.first
            yield (
                f"no {called} is left at {airport} for {what}:"
                f" {needed[airport]} are needed there by then, and at most {present[airport]} can be ready"
            )
        heapq.heappush(coming[destination], leg.last.end + turn * bool(leg.flights and destination not in serviced))


def _too_few_at_once(legs: list[Leg], available: int, called: str) -> Iterator[str]:
    busy: list[tuple[int, int]] = []
    for index, leg in enumerate(legs):
        while busy and busy[0][0] <= leg.first.start:
            heapq.heappop(busy)
        heapq.heappush(busy, (leg.last.end, index))
        if len(busy) > available:
            needs = _named(tuple(legs[index].first for index in sorted(index for _, index in busy)))
            yield f"at {spell(leg.first.begins)}, {needs} need {len(busy)} {called}, and the fleet has {available}"


def _named(activities: tuple[Flight | Maintenance, ...]) -> str:
    names = [
        f"flight {one.name}" if isinstance(one, Flight) else f"the maintenance of {one.tail}" for one in activities
    ]
    if len(names) > MOST_NAMED:
        names[MOST_NAMED - 1 :] = [f"{len(names) - MOST_NAMED + 1} more"]
    return listed(names)
