"""Flights' names. A name is the number, with the day if the number repeats, and the time if it does so that day."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from .instance import Flight, Plan, Schedule

_DATED = re.compile(r"(.+) (\d{4}-\d\d-\d\d)( \d\d:\d\d)?")


class Mention(NamedTuple):
    """What a row says about a flight. The day is that of the departure, where the flight leaves."""

    number: str
    day: date | None = None
    departure: datetime | None = None

    def spelt(self, with_time: bool = True) -> str:
        if with_time and self.departure:
            return f"{self.number} {self.day} {self.departure:%H:%M}"
        return f"{self.number} {self.day}" if self.day else self.number


def shortest_names(mentions: Sequence[Mention]) -> list[str]:
    in_all, in_a_day = Counter(each.number for each in mentions), Counter(each[:2] for each in mentions)
    return [each.spelt(in_a_day[each[:2]] > 1) if in_all[each.number] > 1 else each.number for each in mentions]


def mention_in(name: str, schedule: Schedule) -> Mention:
    if name not in schedule.by_number and (dated := _DATED.fullmatch(name)):
        with suppress(ValueError):
            departure = datetime.fromisoformat(dated[2] + (dated[3] or ""))
            return Mention(dated[1], departure.date(), departure if dated[3] else None)
    return Mention(name)


def renamed(schedule: Schedule, plan: Plan) -> Plan:
    """A plan for an earlier schedule, with the names that its flights have now. Those that have gone keep theirs."""
    flights = match(schedule, [mention_in(name, schedule) for name in plan])
    return {flight.name if flight else name: plan[name] for name, flight in zip(plan, flights, strict=True)}


def match(schedule: Schedule, mentions: Sequence[Mention]) -> list[Flight | None]:
    """The flight that each one means, or None if there is none or it is unclear. No flight is given twice."""
    found: dict[int, Flight] = {}
    by_number: dict[str, list[int]] = defaultdict(list)
    for index, mention in enumerate(mentions):
        by_number[mention.number].append(index)
    for number, indices in by_number.items():
        flights = schedule.by_number.get(number, [])
        if len(indices) == len(flights) == 1 and mentions[indices[0]].day in (None, flights[0].begins.date()):
            found[indices[0]] = flights[0]
        elif flights:
            found |= _match_one_number({index: mentions[index] for index in indices}, flights)
    # A plan from before a number repeated has no dates, but its other flights show which days it is about.
    if days := {flight.begins.date() for flight in found.values()}:
        first, last = min(days), max(days)
        for number, (index, *others) in by_number.items():
            if index not in found and not others and not mentions[index].day:
                flights = [each for each in schedule.by_number.get(number, []) if first <= each.begins.date() <= last]
                if len(flights) == 1:
                    found[index] = flights[0]
    return [found.get(index) for index in range(len(mentions))]


def _match_one_number(mentions: dict[int, Mention], flights: list[Flight]) -> dict[int, Flight]:
    found: dict[int, Flight] = {}

    def pair(of_mention: Callable[[Mention], Hashable], of_flight: Callable[[Flight], Hashable]) -> None:
        """Of those left, pair the ones that agree. Several that agree are paired in order of time."""
        taken = {flight.name for flight in found.values()}
        groups: dict[Hashable, tuple[list[int], list[Flight]]] = defaultdict(lambda: ([], []))
        for index in mentions.keys() - found.keys():
            groups[of_mention(mentions[index])][0].append(index)
        for flight in flights:
            if flight.name not in taken:
                groups[of_flight(flight)][1].append(flight)
        for indices, candidates in groups.values():
            if len(indices) == len(candidates) and (len(indices) == 1 or all(mentions[i].departure for i in indices)):
                found.update(zip(sorted(indices, key=lambda index: mentions[index].spelt()), candidates, strict=True))

    # A departure with a UTC offset is compared as an instant, and one without as the clock shows it.
    pair(lambda mention: mention.departure, lambda flight: flight.begins)
    if len(found) < len(mentions):
        pair(lambda mention: mention.departure, lambda flight: flight.begins.replace(tzinfo=None))
    if len(found) < len(mentions):
        pair(Mention.spelt, lambda flight: flight.name)
        pair(lambda mention: mention.day, lambda flight: flight.begins.date())
    return found
