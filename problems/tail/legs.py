"""The schedule as the search sees it. A leg is a maintenance, or a flight with the through flights that continue it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .instance import Flight, Maintenance, Schedule


class Leg(NamedTuple):
    """`tail` is the only aircraft that may take it, if there is such a one.

    A through flight that may stay uncovered is a leg of its own, which `continues` the leg before it in the list.
    """

    first: Flight | Maintenance
    last: Flight | Maintenance
    flights: tuple[Flight, ...]
    types: frozenset[str]
    tail: str
    continues: bool = False

    @property
    def penalty(self) -> float:
        return self.last.penalty if isinstance(self.last, Flight) and self.last.is_optional else math.inf


def join_legs(schedule: Schedule) -> list[Leg]:
    """In order of time. If through flights contradict each other some are left out, and `obstacles` says why."""
    stays = (
        [Leg(stay, stay, (), frozenset([schedule.aircraft[stay.tail].type]), stay.tail)]
        for stay in schedule.maintenance
    )
    chains = sorted(
        [*_flown(schedule), *stays], key=lambda legs: (legs[0].first.start, legs[0].first.end, legs[0].first.origin)
    )
    return [leg for legs in chains for leg in legs]


def _flown(schedule: Schedule) -> Iterator[list[Leg]]:
    all_types = frozenset(aircraft.type for aircraft in schedule.aircraft.values())
    continuation = {flight.after: flight for flight in schedule.flights.values()}
    for flight in schedule.flights.values():
        if flight.after:
            continue
        flights, optional = [flight], list[Flight]()
        while flights[-1].name in continuation:
            flights.append(continuation[flights[-1].name])
        while len(flights) > 1 and flights[-1].is_optional:
            optional.insert(0, flights.pop())
        types = all_types
        for part in flights:
            types = types & part.types if part.types else types
        tails = sorted({part.tail for part in flights} - {""})
        if tails:
            types &= {schedule.aircraft[tails[0]].type} if len(tails) == 1 else set()
        first = Leg(flight, flights[-1], tuple(flights), types, tails[0] if tails else "")
        yield [first, *(Leg(part, part, (part,), types, "", continues=True) for part in optional)]


def families(schedule: Schedule, legs: list[Leg]) -> dict[str, int]:
    """A number for each type. Types that share no leg, even through others, can be planned apart.

    The family with the fewest legs comes first, so that a search fails early or late, but not in vain.
    """
    relatives = {aircraft.type: {aircraft.type} for aircraft in schedule.aircraft.values()}
    for types in {leg.types for leg in legs}:
        merged = set[str]().union(*(relatives[type_] for type_ in types))
        relatives.update(dict.fromkeys(merged, merged))
    eldest = {type_: min(members) for type_, members in relatives.items()}
    sizes = dict.fromkeys(eldest.values(), 0)
    for leg in legs:
        sizes[eldest[next(iter(leg.types))]] += 1
    numbers = {name: number for number, name in enumerate(sorted(sizes, key=sizes.__getitem__))}
    return {type_: numbers[name] for type_, name in eldest.items()}
