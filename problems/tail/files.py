"""Schedules and plans as tables."""

from datetime import datetime
from itertools import pairwise
from pathlib import Path

from salsa.plugin.tables import Book, Layout, Row, Table, TableOptions, read_table, write_book, write_table

from .instance import DEFAULT_TURN, Aircraft, Flight, Maintenance, Plan, Schedule, minute

AIRCRAFT = Layout("aircraft", ("tail", "type", "airport"), ("turn", "hourly_cost"))
FLIGHTS = Layout("flights", ("flight", "from", "to", "departure", "arrival"), ("types", "tail", "after"))
MAINTENANCE = Layout("maintenance", ("tail", "airport", "start", "end"), needed=False)
COSTS = Layout("costs", ("flight", "type", "cost"), needed=False)
LAYOUTS = (AIRCRAFT, FLIGHTS, MAINTENANCE, COSTS)
PLAN = Layout("plan", ("flight", "tail"))


def read_schedule(path: Path, options: TableOptions) -> Schedule:
    book = Book(path, LAYOUTS, options)
    fleet = _read_aircraft(book[AIRCRAFT])
    types = dict.fromkeys(aircraft.type for aircraft in fleet.values())
    flights = _read_flights(book[FLIGHTS], fleet, types)
    maintenance = _read_maintenance(book[MAINTENANCE], fleet)
    costs = book[COSTS].by_pair("cost", flight=(flights, "flight"), type=(types, "type of aircraft"))
    return Schedule(fleet, flights, maintenance, costs, book.remarks)


def _read_aircraft(table: Table) -> dict[str, Aircraft]:
    fleet, rows = {}, dict[str, int]()
    for row in table:
        tail, type_, airport = row.new_name("tail", rows), row.label("type", "type"), row.label("airport", "airport")
        fleet[tail] = Aircraft(tail, type_, airport, row.whole("turn", DEFAULT_TURN), row.real("hourly_cost", 0.0))
    return fleet


def _read_flights(table: Table, fleet: dict[str, Aircraft], types: dict[str, None]) -> dict[str, Flight]:
    flights, rows = {}, dict[str, int]()
    names = dict.fromkeys(row.new_name("flight", rows) for row in table)
    for name, row in zip(names, table, strict=True):
        departure, arrival = row.moment("departure"), row.moment("arrival")
        if minute(arrival) <= minute(departure):
            when = "before" if arrival < departure else "no later than"
            raise row.error("arrival", f"is {when} the departure, {row.text('departure')}")
        allowed = (row.label("types", "type", type_) for type_ in row.items("types"))
        flights[name] = Flight(
            row.label("from", "airport"),
            row.label("to", "airport"),
            departure,
            arrival,
            name,
            frozenset(row.known("types", types, "type of aircraft", type_) for type_ in allowed),
            row.text("tail") and row.known("tail", fleet, "tail"),
            row.text("after") and row.known("after", names, "flight"),
        )
    return flights


def _read_maintenance(table: Table, fleet: dict[str, Aircraft]) -> list[Maintenance]:
    stays: list[tuple[Maintenance, Row]] = []
    for row in table:
        tail, airport = row.known("tail", fleet, "tail"), row.label("airport", "airport")
        stay = Maintenance(airport, airport, row.moment("start"), row.moment("end"), tail)
        if stay.end < stay.start:
            raise row.error("end", f"is before the start, {row.text('start')}")
        if stay.end == stay.start and ":" not in row.text("end"):
            raise row.error("end", "lacks a time of day, so the maintenance would take no time")
        stays.append((stay, row))
    in_order = sorted(stays, key=lambda entry: (entry[0].tail, entry[0].start, entry[0].end))
    for (earlier, earlier_row), (later, row) in pairwise(in_order):
        if earlier.tail == later.tail and later.start < earlier.end:
            overlapped = f"in row {earlier_row.number}, which ends at {earlier_row.text('end')}"
            raise row.error("start", f"overlaps the maintenance of {later.tail} {overlapped}")
    return [stay for stay, _ in stays]


def write_schedule(schedule: Schedule, path: Path) -> None:
    rows: dict[Layout, list[tuple[str | float | datetime, ...]]] = {
        AIRCRAFT: [(a.tail, a.type, a.airport, a.turn, a.hourly_cost) for a in schedule.aircraft.values()],
        FLIGHTS: [
            (f.name, f.origin, f.destination, f.begins, f.ends, "|".join(sorted(f.types)), f.tail, f.after)
            for f in schedule.flights.values()
        ],
        MAINTENANCE: [(stay.tail, stay.origin, stay.begins, stay.ends) for stay in schedule.maintenance],
        COSTS: [(*pair, cost) for pair, cost in schedule.costs.items()],
    }
    present = [layout for layout in LAYOUTS if layout.needed or rows[layout]]
    write_book(path, {layout.name: [layout.required + layout.optional, *rows[layout]] for layout in present})


def read_plan(path: Path, options: TableOptions) -> Plan:
    """Whether the names exist is for the checker to say."""
    rows: dict[str, int] = {}
    return {row.new_name("flight", rows): row.text("tail") for row in read_table(path, PLAN, options)}


def write_plan(schedule: Schedule, plan: Plan, path: Path) -> None:
    write_table(path, PLAN.name, [PLAN.required, *((name, plan[name]) for name in schedule.flights)])
