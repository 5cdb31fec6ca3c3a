"""Plans in files: as tables, or in the standard formats."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from salsa.plugin import read_opening
from salsa.plugin.tables import Layout, TableOptions, read_table, write_table

from .check import cost, left_out, lost_prizes, without_noise
from .instance import Day, Plan
from .itineraries import Itinerary, itineraries
from .source import source_of
from .standard import solutions
from .tables.layouts import VEHICLE_TITLES, VISIT_TITLES, WORKBOOKS

PLAN = Layout(
    "plan",
    ("vehicle", "visit"),
    ("order", "arrival", "start", "departure", "load"),
    synonyms={"vehicle": f"{VEHICLE_TITLES}, route", "visit": VISIT_TITLES, "order": "sequence, position"},
)

Cells = tuple[str | float, ...]


def read_plan(day: Day, path: Path, options: TableOptions) -> Plan:
    """The plan may be for an earlier day. Whether the names exist is for the checker to say."""
    opening = "" if path.suffix.lower() in WORKBOOKS else read_opening(path)
    if solutions.begins_like_tour(opening):
        return solutions.read_tour(day, path)
    if solutions.begins_like_routes(opening):
        return solutions.read_routes(day, path)
    routes: dict[str, dict[float, str]] = {}
    layout = PLAN._replace(optional=tuple(dict.fromkeys([*PLAN.optional, *_load_titles(day)])))
    with read_table(path, layout, options, ("totals",)) as table:
        for row in table:
            visit = row.text("visit", needed=True)
            if vehicle := row.text("vehicle"):
                order, route = row.real("order") if "order" in table.columns else row.number, routes.get(vehicle, {})
                if order in route:
                    row.refuse("order", f"is there twice for vehicle {vehicle}")
                routes[vehicle], route[order] = route, visit
    return {vehicle: [route[order] for order in sorted(route)] for vehicle, route in routes.items()}


def write_plan(day: Day, plan: Plan, path: Path) -> None:
    """The name tells the format, also before a suffix such as .gz. Without a hint it is like the instance's."""
    suffixes = {suffix.lower() for suffix in path.suffixes[-2 if _is_compressed(path) else -1 :]}
    if ".tour" in suffixes:
        solutions.write_tour(day, plan, path)
    elif ".sol" in suffixes or (source_of(day).is_standard and suffixes.isdisjoint((".csv", ".tsv", *WORKBOOKS))):
        solutions.write_routes(day, plan, without_noise(cost(day, plan)), path)
    else:
        routes = itineraries(day, plan)
        write_table(path, PLAN.name, _plan_rows(day, plan, routes), totals=_total_rows(day, plan, routes))


def _is_compressed(path: Path) -> bool:
    return path.suffix.lower() in (".gz", ".bz2", ".xz", ".lzma")


def _load_titles(day: Day) -> list[str]:
    if day.dimensions == 1:
        return ["load"]
    return [f"load {name}" for name in source_of(day).dimensions or range(1, day.dimensions + 1)]


def _figure(number: float) -> float:
    number = round(number, 6)
    return int(number) if number % 1 == 0 else number


def _times(day: Day, *times: float) -> Cells:
    return tuple(map(source_of(day).time if source_of(day).has_clock else _figure, times))


def _plan_rows(day: Day, plan: Plan, routes: Sequence[Itinerary]) -> Iterator[Cells]:
    yield "vehicle", "order", "visit", "arrival", "start", "departure", *_load_titles(day)
    for route in routes:
        for order, stop in enumerate(route.stops, start=1):
            times = _times(day, stop.arrival, stop.start, stop.departure)
            yield route.vehicle, order, stop.visit, *times, *map(_figure, stop.load)
    for visit in left_out(day, plan):
        yield "", "", visit.name, *[""] * (3 + day.dimensions)


def _total_rows(day: Day, plan: Plan, routes: Sequence[Itinerary]) -> Iterator[Cells]:
    yield "vehicle", "visits", "departure", "end", "duration", "distance", *_load_titles(day), "cost"
    rows = [(route.end - route.departure, route.distance, *route.load, route.cost) for route in routes]
    for route, figures in zip(routes, rows, strict=True):
        yield route.vehicle, len(route.stops), *_times(day, route.departure, route.end), *map(_figure, figures)
    missing, lost = left_out(day, plan), lost_prizes(day, plan)
    if missing:
        yield "left out", len(missing), *[""] * (4 + day.dimensions), _figure(lost)
    nothing_driven = (*[0.0] * (2 + day.dimensions), lost)
    yield "total", len(day.visits), "", "", *(_figure(sum(each)) for each in zip(*rows, nothing_driven, strict=True))
