"""Schedules as tables."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import attrs

from salsa.errors import InputError, quote
from salsa.plugin import option
from salsa.plugin.tables import Book, Layout, ReplanOptions, Row, Table, TableOptions, key, table_names, write_book

from . import plans
from .instance import DEFAULT_TURN, Aircraft, Base, Flight, Maintenance, Plan, Schedule, minute
from .names import Mention, shortest_names
from .titles import DEPARTURE_TITLES, FLIGHT_TITLES, TAIL_TITLES
from .zones import LOCAL, Zones

_TYPE = "aircraft type, ac type, fleet type, equipment"

AIRCRAFT = Layout(
    "aircraft",
    ("tail", "type", "airport"),
    ("turn", "hourly_cost", "hours_since_check", "check_interval"),
    synonyms={
        "tail": f"{TAIL_TITLES}, aircraft",
        "type": f"{_TYPE}, fleet, model",
        "airport": "station, location, position, start airport, initial airport, current airport, base",
        "turn": "turn time, turnaround, turnaround time, min turn, min turn time, minimum turn time, ground time, tat",
        "hourly_cost": "cost per hour, cost/hour, cost/h, hourly rate, cost per flight hour, cost per block hour",
        "hours_since_check": "hours since last check, flight hours since check, flight hours since last check,"
        " fh since check, time since check, time since last check",
        "check_interval": "hours between checks, flight hours between checks, max hours between checks,"
        " check interval hours, check interval fh, maintenance interval, inspection interval",
    },
    durations=("turn",),
)
FLIGHTS = Layout(
    "flights",
    ("flight", "from", "to", "departure", "arrival"),
    ("types", "tail", "after", "penalty"),
    synonyms={
        "flight": FLIGHT_TITLES,
        "from": "origin, orig, departure airport, dep airport, from airport, departure station, adep",
        "to": "destination, dest, arrival airport, arr airport, to airport, arrival station, ades",
        "departure": DEPARTURE_TITLES,
        "arrival": "sta, arr, arrives, arrival time, arr time, scheduled arrival",
        "types": "allowed types, aircraft types",
        "tail": "preassigned, preassigned tail, fixed tail",
        "after": "through flight, continues, follows",
        "penalty": "cancellation cost, cancellation penalty, cancel cost, uncovered cost, uncovered penalty",
    },
)
MAINTENANCE = Layout(
    "maintenance",
    ("tail", "airport", "start", "end"),
    needed=False,
    synonyms={
        "tail": f"{TAIL_TITLES}, aircraft",
        "airport": "station, location, base",
        "start": "begin, begins, starts, start time, start date, from",
        "end": "finish, ends, end time, end date, until, to",
    },
)
COSTS = Layout("costs", ("flight", "type", "cost"), needed=False, synonyms={"flight": FLIGHT_TITLES, "type": _TYPE})
BASES = Layout(
    "bases",
    ("airport", "duration"),
    ("type",),
    needed=False,
    synonyms={
        "airport": "base, station, location, maintenance base",
        "duration": "check duration, check time, ground time, min ground time, minimum ground time, minutes",
        "type": f"{_TYPE}, types, aircraft types, fleet",
    },
    durations=("duration",),
)
# A list of airports that is kept for another purpose may well have no zones.
AIRPORTS = Layout(
    "airports",
    ("airport",),
    ("timezone",),
    needed=False,
    synonyms={
        "airport": "airport code, code, station, iata, iata code, icao, icao code",
        "timezone": "tz, zone, tz name, time zone name, iana timezone, utc offset",
    },
)
LAYOUTS = (AIRCRAFT, FLIGHTS, MAINTENANCE, COSTS, BASES, AIRPORTS)

# In minutes. A turn or a check beyond these is likely to be in another unit.
USUAL_TURN = (10, 8 * 60)
USUAL_CHECK = (30, math.inf)
LARGEST_PENALTY = 1e12


@attrs.frozen
class Options(ReplanOptions):
    timezone: str = option("none", "of times without an offset: UTC, +01:00, Europe/Paris, or local for each airport's")
    uncovered: str = option("none", "the penalty for leaving a flight uncovered, for all that have none", kw_only=True)

    def __attrs_post_init__(self) -> None:
        _default_penalty(self)


def _default_penalty(options: TableOptions) -> float:
    text = str(options.uncovered) if isinstance(options, Options) else "none"
    if text.lower() == "none":
        return math.inf
    try:
        if 0 <= float(text) <= LARGEST_PENALTY:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"option uncovered must be a cost from 0 to {LARGEST_PENALTY:g}, or none, not {quote(text)}")


def read_schedule(path: Path, options: TableOptions) -> Schedule:
    """Where no aircraft needs checks, a table `bases` that cannot be read is about something else."""
    try:
        return _read_schedule(path, options, LAYOUTS)
    except InputError:
        with suppress(InputError, OSError):
            if BASES.name in map(key, table_names(path)):
                schedule = _read_schedule(path, options, [layout for layout in LAYOUTS if layout is not BASES])
                if not schedule.has_check_intervals:
                    return schedule
        raise


def _read_schedule(path: Path, options: TableOptions, layouts: Sequence[Layout]) -> Schedule:
    is_local = options.timezone.lower() == LOCAL
    with Book(path, layouts, attrs.evolve(options, timezone="none") if is_local else options) as book:
        aircraft = _read_aircraft(book[AIRCRAFT])
        fleet, types = {each.tail: each for each in aircraft}, dict.fromkeys(each.type for each in aircraft)
        zones = Zones(book[AIRPORTS], options.timezone)
        flights = _read_flights(book[FLIGHTS], fleet, types, zones, _default_penalty(options))
        maintenance = _read_maintenance(book[MAINTENANCE], fleet, zones)
        costs = _read_costs(book[COSTS], flights, types)
        bases = list(_read_bases(book[BASES], flights, types)) if BASES in layouts else []
    return Schedule(fleet, flights, maintenance, costs, book.remarks, bases, zones.listed)


def _read_aircraft(table: Table) -> list[Aircraft]:
    table.ignore_without_numbers("check_interval")
    if "check_interval" not in table.columns:
        table.ignore_without_numbers("hours_since_check")
    fleet, rows = [], dict[str, int]()
    for row in table:
        tail, type_, airport = row.new_name("tail", rows), row.label("type", "type"), row.label("airport", "airport")
        turn, cost = row.minutes("turn", DEFAULT_TURN, USUAL_TURN), row.real("hourly_cost", 0.0)
        hours, interval = _hours(row, "hours_since_check", 0.0), _hours(row, "check_interval", math.inf)
        fleet.append(Aircraft(tail, type_, airport, turn, cost, hours, interval))
    return fleet


def _hours(row: Row, column: str, default: float) -> float:
    """From 595.5, 595:30 or 595 h."""
    if not (text := row.text(column)):
        return default
    unit = row.table.units[row.table.columns[column]]
    if (unit or 0) > 60:
        row.refuse(column, "is in days, but checks go by flight hours")
    if unit or re.search("[:h]", text):
        return row.duration(column, usual=(0, math.inf)) / 60
    return row.real(column, low=0)


def _read_flights(
    table: Table, fleet: dict[str, Aircraft], types: dict[str, None], zones: Zones, penalty: float
) -> dict[str, Flight]:
    table.ignore_without_numbers("penalty")
    rows, mentions, spans = list(table), [], []
    for row in rows:
        number = row.text("flight", needed=True)
        spans.append(span := _span(row, zones))
        mentions.append(Mention(number, span[2].date(), span[2]))
    flights, taken, through = {}, dict[str, int](), []
    for row, span, mention, unique in zip(rows, spans, mentions, shortest_names(mentions), strict=True):
        # Flights of one number whose departures were refused are not the same flight.
        name = row.new_name("flight", taken, unique) if row.is_sound("departure") else unique
        allowed = (row.label("types", "type", type_) for type_ in row.items("types"))
        flights[name] = flight = Flight(
            *span,
            name,
            frozenset(row.known("types", types, "type of aircraft", type_) for type_ in allowed),
            row.text("tail") and row.known("tail", fleet, "tail"),
            penalty=_penalty(row, penalty),
            shared_number="" if name == mention.number else mention.number,
        )
        if row.text("after"):
            through.append((row, flight))
    if through:
        _link_through_flights(through, flights)
    return flights


def _penalty(row: Row, default: float) -> float:
    if row.says_nothing("penalty"):
        return math.inf if row.text("tail") else default
    return row.real("penalty", None, 0, LARGEST_PENALTY)


def _span(row: Row, zones: Zones) -> tuple[str, str, datetime, datetime]:
    origin, destination = row.label("from", "airport"), row.label("to", "airport")
    departure, arrival = zones.moment(row, "departure", origin), zones.moment(row, "arrival", destination)
    if row.is_sound("departure", "arrival") and minute(arrival) <= minute(departure):
        cause = f"is {'before' if arrival < departure else 'no later than'} the departure, {row.text('departure')}"
        if zones.are_local:
            cause += f", by the clocks at {destination} ({arrival.tzname()}) and {origin} ({departure.tzname()})"
        elif origin != destination and (zones.has_default or not arrival.tzinfo):
            cause += f"; if each time is local to its airport, use --set timezone={LOCAL}"
        row.refuse("arrival", cause)
    return origin, destination, departure, arrival


def _link_through_flights(through: list[tuple[Row, Flight]], flights: dict[str, Flight]) -> None:
    """Of several flights with the number in `after`, the last that leaves earlier is meant."""
    by_number = Schedule({}, flights).by_number
    names = by_number | flights
    for row, flight in through:
        after = row.known("after", names, "flight")
        if after and after not in flights:
            if earlier := bisect_left(by_number[after], flight.start, key=lambda each: each.start):
                after = by_number[after][earlier - 1].name
            elif row.is_sound("departure"):
                row.refuse("after", "is the number of several flights, but none of them leaves before this one")
        flights[flight.name] = attrs.evolve(flight, after=after)


def _read_costs(table: Table, flights: dict[str, Flight], types: dict[str, None]) -> dict[tuple[str, str], float]:
    """A cost for a number holds for all its flights, but for those that have their own."""
    shared: dict[str, list[str]] = {}
    for flight in flights.values():
        if flight.shared_number:
            shared.setdefault(flight.shared_number, []).append(flight.name)
    given = table.by_pair("cost", flight=(shared | flights, "flight"), type=(types, "type of aircraft"))
    for_all = {(name, type_): cost for (number, type_), cost in given.items() for name in shared.get(number, ())}
    return for_all | {pair: cost for pair, cost in given.items() if pair[0] in flights}


def _read_bases(table: Table, flights: dict[str, Flight], types: dict[str, None]) -> Iterator[Base]:
    served = {flight.origin for flight in flights.values()}
    for row in table:
        airport, duration = row.label("airport", "airport"), row.minutes("duration", usual=USUAL_CHECK)
        if airport not in served:
            row.note("airport", "is a base that no flight leaves from", topic=airport)
        named = [row.known("type", types, "type of aircraft", row.label("type", "type", t)) for t in row.items("type")]
        yield from (Base(airport, duration, type_) for type_ in named or [""])


def _read_maintenance(table: Table, fleet: dict[str, Aircraft], zones: Zones) -> list[Maintenance]:
    stays: list[tuple[Maintenance, Row]] = []
    for row in table:
        tail, airport = row.known("tail", fleet, "tail"), row.label("airport", "airport")
        start, end = zones.moment(row, "start", airport), zones.moment(row, "end", airport)
        stay = Maintenance(airport, airport, start, end, tail)
        if not row.is_sound("start", "end"):
            continue
        if stay.end < stay.start:
            row.refuse("end", f"is before the start, {row.text('start')}")
        elif stay.end == stay.start and ":" not in row.text("end"):
            row.refuse("end", "lacks a time of day, so the maintenance would take no time")
        elif tail:
            stays.append((stay, row))
    in_order = sorted(stays, key=lambda entry: (entry[0].tail, entry[0].start, entry[0].end))
    for (earlier, earlier_row), (later, row) in pairwise(in_order):
        if earlier.tail == later.tail and later.start < earlier.end:
            overlapped = f"in row {earlier_row.number}, which ends at {earlier_row.text('end')}"
            row.refuse("start", f"overlaps the maintenance of {later.tail} {overlapped}")
    return [stay for stay, _ in stays]


def write_schedule(schedule: Schedule, path: Path) -> None:
    """The columns for checks and penalties are left out of a schedule that has none."""

    def finite(number: float) -> float | str:
        return number if number < math.inf else ""

    fleet, flights = schedule.aircraft.values(), schedule.flights.values()
    rows: dict[Layout, Sequence[tuple[str | float | datetime, ...]]] = {
        AIRCRAFT: [
            (a.tail, a.type, a.airport, a.turn, a.hourly_cost, a.hours_since_check, finite(a.check_interval))
            for a in fleet
        ],
        FLIGHTS: [
            (f.number, f.origin, f.destination, f.begins, f.ends, types, f.tail, f.after, finite(f.penalty))
            for f, types in ((flight, "|".join(sorted(flight.types))) for flight in flights)
        ],
        MAINTENANCE: [(stay.tail, stay.origin, stay.begins, stay.ends) for stay in schedule.maintenance],
        COSTS: [(*pair, cost) for pair, cost in schedule.costs.items()],
        BASES: [(base.airport, base.duration, base.type) for base in schedule.bases],
        AIRPORTS: list(schedule.timezones.items()),
    }
    widths = {
        AIRCRAFT: None if any(each.needs_checks or each.hours_since_check for each in fleet) else -2,
        FLIGHTS: None if any(flight.penalty < math.inf for flight in flights) else -1,
    }
    tables = {
        layout.name: [row[: widths.get(layout)] for row in (layout.required + layout.optional, *rows[layout])]
        for layout in LAYOUTS
        if layout.needed or rows[layout]
    }
    write_book(path, tables)


# Programs still import these from here.
PLAN, write_plan = plans.PLAN, plans.write_plan


def read_plan(path: Path, options: TableOptions) -> Plan:
    """Without the schedule, which `plans.read_plan` needs to tell flights of one number apart."""
    return plans.read_plan(Schedule({}, {}), path, options)
