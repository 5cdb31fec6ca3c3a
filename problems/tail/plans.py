"""Plans as tables, and what a planner is told about them."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import attrs

from salsa.errors import listed
from salsa.plugin.tables import Layout, Row, TableOptions, read_table, write_table

from .check import Check, checks, flight_cost
from .instance import Aircraft, Flight, Maintenance, Plan, Schedule
from .names import Mention, match, mention_in
from .titles import DEPARTURE_TITLES, FLIGHT_TITLES, TAIL_TITLES

PLAN = Layout(
    "plan",
    ("flight", "tail"),
    ("departure", "check_before"),
    synonyms={
        "flight": FLIGHT_TITLES,
        "tail": f"{TAIL_TITLES}, aircraft",
        "departure": f"{DEPARTURE_TITLES}, date, flight date, departure date",
    },
)
MOST_NAMED = 10

Cells = tuple[str | float | datetime, ...]


def read_plan(schedule: Schedule, path: Path, options: TableOptions) -> Plan:
    """The plan may be for an earlier schedule. Whether the names exist is for the checker to say."""
    # Departures stand as the clock shows them, so they need no zone.
    with read_table(path, PLAN, attrs.evolve(options, timezone="none"), ("routes", "totals", "uncovered")) as table:
        table.conventions.expected_days = {flight.begins.date() for flight in schedule.flights.values()}
        rows, plan, taken = list(table), {}, dict[str, int]()
        # Where no number repeats, departures say nothing more, however they are spelt.
        needs_days = schedule.has_repeats or len({row.text("flight") for row in rows}) < len(rows)
        mentions = [_mention(row, schedule, needs_days) for row in rows]
        for row, mention, flight in zip(rows, mentions, match(schedule, mentions), strict=True):
            _note_doubts(row, mention, flight, schedule)
            plan[row.new_name("flight", taken, flight.name if flight else mention.spelt())] = row.text("tail")
    return plan


def _mention(row: Row, schedule: Schedule, needs_days: bool) -> Mention:
    number = row.text("flight", needed=True)
    if not (needs_days and row.text("departure")):
        return mention_in(number, schedule)
    when = row.day_or_moment("departure")
    return Mention(number, when.date(), when) if isinstance(when, datetime) else Mention(number, when)


def _note_doubts(row: Row, mention: Mention, flight: Flight | None, schedule: Schedule) -> None:
    advice = "a column departure would say which is meant"
    if not mention.day and len(schedule.by_number.get(mention.number, ())) > 1:
        if flight:
            guess = f"was read as {flight}, in the days of the plan's other flights, and any such row likewise"
            row.note("flight", f"{guess}; {advice}", topic="guessed")
        else:
            row.note("flight", f"is the number of several flights, so no such row counts; {advice}", topic="unclear")
    elif flight and mention.departure and mention.departure not in (flight.begins, _clock(flight.begins)):
        row.note("departure", f"was read as {flight}, and any other retimed flight likewise", topic="retimed")


def write_plan(schedule: Schedule, plan: Plan, path: Path) -> None:
    """A workbook also has each aircraft's route and totals, and the flights that are not flown."""
    sheets = {"routes": _route_rows(schedule, plan), "totals": _total_rows(schedule, plan)}
    if not all(plan.values()):
        sheets["uncovered"] = _uncovered_rows(schedule, plan)
    write_table(path, PLAN.name, _plan_rows(schedule, plan), **sheets)


def _plan_rows(schedule: Schedule, plan: Plan) -> list[Cells]:
    flights = schedule.flights.values()
    columns: dict[str, list[str] | list[datetime]] = {
        "flight": [flight.number for flight in flights],
        "tail": [plan[flight.name] for flight in flights],
    }
    if schedule.has_repeats:
        columns["departure"] = [_clock(flight.begins) for flight in flights]
    if schedule.has_check_intervals:
        airports = {}
        for _, route, done in _routes_with_checks(schedule, plan):
            for check in done:
                if following := next((step for step in route[check.position :] if isinstance(step, Flight)), None):
                    airports[following.name] = check.airport
        columns["check_before"] = [airports.get(flight.name, "") for flight in flights]
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _routes_with_checks(
    schedule: Schedule, plan: Plan
) -> Iterator[tuple[Aircraft, list[Flight | Maintenance], list[Check]]]:
    """Checks are shown only for aircraft that need them."""
    for tail, route in schedule.routes(plan).items():
        aircraft = schedule.aircraft[tail]
        yield aircraft, route, checks(schedule, aircraft, route) if aircraft.needs_checks else []


def _route_rows(schedule: Schedule, plan: Plan) -> Iterator[Cells]:
    counts_hours = schedule.has_check_intervals
    yield "tail", "activity", "flight", "from", "to", "start", "end", "hours", *["hours since check"] * counts_hours
    for aircraft, route, done in _routes_with_checks(schedule, plan):
        before, hours = {check.position: check for check in done}, aircraft.hours_since_check
        for position, step in enumerate(route):
            if check := before.get(position):
                hours, span = 0.0, (_clock(check.begins), _clock(check.ends))
                if isinstance(step, Flight):
                    yield aircraft.tail, "check", "", check.airport, check.airport, *span, "", 0
            where = step.origin, step.destination, _clock(step.begins), _clock(step.ends)
            if isinstance(step, Flight):
                hours += step.hours
                cells: Cells = aircraft.tail, "flight", step.number, *where, round(step.hours, 2)
            else:
                cells = aircraft.tail, "maintenance", "", *where, ""
            yield *cells, *[round(hours, 2)] * aircraft.needs_checks


def _total_rows(schedule: Schedule, plan: Plan) -> Iterator[Cells]:
    has_checks, has_costs = schedule.has_check_intervals, schedule.has_costs

    def figures(flights: int, hours: float, done: int, cost: float) -> Cells:
        return flights, round(hours, 2), *[done] * has_checks, *[round(cost, 2)] * has_costs

    yield "tail", "type", "starts at", "ends at", "flights", "hours", *["checks"] * has_checks, *["cost"] * has_costs
    totals = [(0, 0.0, 0, 0.0)]
    for aircraft, route, done in _routes_with_checks(schedule, plan):
        flights = [step for step in route if isinstance(step, Flight)]
        cost = sum(flight_cost(schedule, flight, aircraft.tail) for flight in flights)
        totals.append((len(flights), sum(flight.hours for flight in flights), len(done), cost))
        end = route[-1].destination if route else aircraft.airport
        yield aircraft.tail, aircraft.type, aircraft.airport, end, *figures(*totals[-1])
    if flights := _uncovered(schedule, plan):
        totals.append((len(flights), sum(each.hours for each in flights), 0, sum(each.penalty for each in flights)))
        yield "uncovered", "", "", "", *figures(*totals[-1])
    yield "total", "", "", "", *figures(*map(sum, zip(*totals, strict=True)))


def _uncovered_rows(schedule: Schedule, plan: Plan) -> Iterator[Cells]:
    yield "flight", "from", "to", "departure", "arrival", "penalty"
    for flight in _uncovered(schedule, plan):
        yield (
            flight.number,
            flight.origin,
            flight.destination,
            _clock(flight.begins),
            _clock(flight.ends),
            flight.penalty,
        )


def _uncovered(schedule: Schedule, plan: Plan) -> list[Flight]:
    return sorted((each for name, each in schedule.flights.items() if not plan[name]), key=lambda each: each.start)


def _clock(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)


def notes(schedule: Schedule, plan: Plan) -> list[str]:
    """What is not flown, and where the checks happen."""
    flights = _uncovered(schedule, plan)
    lines = [f"{flight} from {flight.origin} to {flight.destination} is not flown" for flight in flights[:MOST_NAMED]]
    if len(flights) > MOST_NAMED:
        lines.append(f"{len(flights):,} flights in all are not flown; the plan has them without a tail")
    if not schedule.has_check_intervals:
        return lines
    done = [(aircraft, check) for aircraft, _, each in _routes_with_checks(schedule, plan) for check in each]
    if len(done) <= MOST_NAMED:
        return lines + [f"{aircraft.tail} has a {check}" for aircraft, check in done]
    counts = Counter(check.airport for _, check in done).most_common()
    places = [f"{count:,} at {airport}" for airport, count in counts[:MOST_NAMED]]
    if elsewhere := sum(count for _, count in counts[MOST_NAMED:]):
        places.append(f"{elsewhere:,} elsewhere")
    return [*lines, f"{len(done):,} stays count as checks, {listed(places)}; the plan's column check_before has them"]
