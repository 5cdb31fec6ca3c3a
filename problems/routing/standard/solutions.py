"""CVRPLIB's solutions, and TSPLIB's tours."""

import re
from pathlib import Path

from salsa.errors import InputError, InvalidSolution, quote
from salsa.plugin import Lines

from ..instance import MOST_VEHICLES, MOST_VISITS, Day, Plan
from ..source import source_of
from .sections import Sections

MOST_MEGABYTES = 20

_ROUTE = re.compile(r"Route\s*+#?\s*+(\d+)\s*+:(.*)", re.IGNORECASE)
# What solvers say beside the routes, such as `Cost 27591` or `Time: 3.2`.
_FIGURE = re.compile(r"(?!route)[a-z][a-z _]*+(:.*|[-+\d.e]+)|Solution", re.IGNORECASE)
_OPENING = re.compile(r"^[ \t]*(Route\s*+#?\s*+\d+\s*+:|Cost:?[ \t]+[-\d.e+]+\s*$)", re.IGNORECASE | re.MULTILINE)
_TOUR = re.compile(r"^[ \t]*(TOUR_SECTION|TYPE[ \t]*:[ \t]*TOUR)", re.IGNORECASE | re.MULTILINE)


def begins_like_routes(opening: str) -> bool:
    return bool(_OPENING.search(opening))


def begins_like_tour(opening: str) -> bool:
    return bool(_TOUR.search(opening))


def _labels(day: Day) -> dict[str, int]:
    """In a standard file the nodes count from 0, depots included. Other visits count from 1."""
    is_standard = source_of(day).is_standard
    return {visit.name: visit.place if is_standard else number for number, visit in enumerate(day.visits, start=1)}


def read_routes(day: Day, path: Path) -> Plan:
    """Whether the numbers exist is for the checker to say."""
    lines, routes = Lines(path, MOST_MEGABYTES), dict[int, list[str]]()
    names = {label: name for name, label in _labels(day).items()}
    for line in lines:
        if route := _ROUTE.fullmatch(line):
            number = lines.whole(route[1], "the number of a route")
            if number in routes:
                raise lines.error(f"route {number} is there twice")
            labels = [lines.whole(word, "a visit") for word in route[2].split()]
            routes[number] = [names.get(label) or _unknown(str(label), day) for label in labels]
        elif not _FIGURE.fullmatch(line):
            raise lines.error(f"a line such as `Route #1: 5 3 8` should stand here, not {quote(line)}")
    vehicles = dict(enumerate(day.vehicles, start=1))
    routes = {number: route for number, route in routes.items() if route}
    if len(day.types) == 1 and not routes.keys() <= vehicles.keys():
        routes = dict(enumerate(routes.values(), start=1))
    return {vehicles.get(number, f"#{number}"): route for number, route in routes.items()}


def _unknown(label: str, day: Day) -> str:
    """A number that no visit has must not pass for a name."""
    return f"#{label}" if label in day.numbers else label


def write_routes(day: Day, plan: Plan, cost: float, path: Path) -> None:
    """In a mixed fleet each vehicle has a line, since PyVRP tells them by their position."""
    labels = _labels(day)
    lines = [
        " ".join([f"Route #{number}:", *(str(labels[name]) for name in plan.get(vehicle, ()))])
        for number, vehicle in enumerate(day.vehicles, start=1)
        if plan.get(vehicle) or len(day.types) > 1
    ]
    path.write_text("\n".join([*lines, f"Cost {cost:.15g}", ""]), encoding="utf-8")


def _check_is_tour(day: Day, path: Path) -> None:
    if not source_of(day).is_standard or len(day.vehicles) > 1:
        raise InputError(f"{path}: a tour is a solution only for a TSPLIB file; others have routes")


def read_tour(day: Day, path: Path) -> Plan:
    _check_is_tour(day, path)
    file = Sections(Lines(path, MOST_MEGABYTES), ("NAME", "COMMENT", "TYPE", "DIMENSION", "TOUR_SECTION"))
    tour, start = file.listed("TOUR_SECTION", "city", MOST_VISITS + MOST_VEHICLES), day.types[0].start
    if tour.count(start) != 1:
        raise InvalidSolution(f"the tour has city {start + 1} {tour.count(start)} times")
    first = tour.index(start)
    return {next(iter(day.vehicles)): [str(place) for place in tour[first + 1 :] + tour[:first]]}


def write_tour(day: Day, plan: Plan, path: Path) -> None:
    _check_is_tour(day, path)
    tour = [day.types[0].start, *(int(name) for route in plan.values() for name in route)]
    lines = [
        "TYPE : TOUR",
        f"DIMENSION : {len(tour)}",
        "TOUR_SECTION",
        *(str(place + 1) for place in tour),
        "-1",
        "EOF",
    ]
    path.write_text("\n".join([*lines, ""]), encoding="utf-8")
