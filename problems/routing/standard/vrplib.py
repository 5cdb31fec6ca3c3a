"""TSPLIB's files, and VRPLIB's with the sections that PyVRP's instances add."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import attrs

from salsa.plugin import Lines

from ..instance import MOST_VEHICLES, MOST_VISITS, Day, VehicleType
from .nodes import Node, assemble, check_depot, fleet_name
from .sections import Sections
from .weights import read_travel

_TOURS = ("TSP", "ATSP", "TSPTW")
_TYPES = (
    *_TOURS,
    *("VRP", "CVRP", "ACVRP", "DCVRP", "OVRP", "VRPTW", "CVRPTW", "OVRPTW", "PCVRP", "PCVRPTW"),
    *("MDVRP", "MDVRPTW", "HVRP", "HFVRP", "HFVRPTW", "SDVRPTW", "PDPTW"),
)
# Each is a key for the whole fleet, or a section with a line for each vehicle.
_FLEET = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_duration",
    "DISTANCE": "max_duration",
}
_SECTIONS = (
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "SERVICE_TIME", "TIME_WINDOW", "PRIZE", "DEPOT"),
    *("PICKUP_AND_DELIVERY", "VEHICLES_DEPOT", "VEHICLES_ALLOWED_CLIENTS", *_FLEET),
)
_KNOWN = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "SERVICE_TIME", *_FLEET),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *(f"{name}_SECTION" for name in _SECTIONS),
}
_PAIRS, _ALLOWED = "PICKUP_AND_DELIVERY_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"
_RIVALS = (
    *((key, f"{key}_SECTION") for key in ("SERVICE_TIME", *_FLEET)),
    *((_PAIRS, key) for key in ("DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME", "SERVICE_TIME_SECTION")),
    (_PAIRS, "PRIZE_SECTION"),
)


def read(lines: Lines, rounding: str) -> Day:
    file = Sections(lines, _KNOWN)
    has_fleet = any(key.startswith(("CAPACITY", "VEHICLES", "DEMAND", "DEPOT")) for key in file.entries)
    kind = file.word("TYPE", _TYPES, default="VRP" if has_fleet else "TSP")
    count = file.whole("DIMENSION", MOST_VISITS + MOST_VEHICLES)
    travel = read_travel(file, count, rounding, has_windows="TIME_WINDOW_SECTION" in file or _PAIRS in file)
    nodes = _nodes(file, count)
    _check_sections(file, kind)
    depots = file.listed("DEPOT_SECTION", "depot", count) if "DEPOT_SECTION" in file else [0]
    for depot in depots:
        check_depot(lines, nodes[depot])
    clients = [nodes[place] for place in sorted(set(range(count)).difference(depots))]
    if "SERVICE_TIME" in file:
        service = file.real("SERVICE_TIME")
        for client in clients:
            client.service = service
    if any(client.prize == 0 for client in clients):
        lines.remarks.append(f"{lines.path}: a client whose prize is 0 may be left out for nothing")
    types = _types(file, kind, nodes, depots, clients)
    fleet_lines = {field: entry.line for key, entry in file.entries.items() if (field := _field_of(key))}
    return assemble(lines, travel, clients, types, fleet_lines)


def _field_of(key: str) -> str | None:
    return _FLEET.get(key.removesuffix("_SECTION"))


def _check_sections(file: Sections, kind: str) -> None:
    """A file that was cut off between two sections must not pass for an easier problem."""
    for first, second in _RIVALS:
        if first in file and second in file:
            raise file.error(second, f"{second} cannot stand beside {first}")
    if kind == "PDPTW":
        file.need(_PAIRS, f", which TYPE {kind} needs")
    elif _PAIRS not in file:
        if "CAPACITY" in file or "CAPACITY_SECTION" in file:
            file.need("DEMAND_SECTION", ", which a capacity needs")
        if kind.endswith("TW"):
            file.need("TIME_WINDOW_SECTION", f", which TYPE {kind} needs")
    if kind.startswith("PC"):
        file.need("PRIZE_SECTION", f", which TYPE {kind} needs")
    if kind.startswith("SD"):
        file.need(_ALLOWED, f", which TYPE {kind} needs")
    if "DEMAND_SECTION" in file and "CAPACITY_SECTION" not in file:
        file.need("CAPACITY", ", which demands need")
    if kind not in _TOURS and not file.has_end:
        file.need("DEPOT_SECTION", " or EOF")


def _nodes(file: Sections, count: int) -> list[Node]:
    nodes, lines = [Node(place) for place in range(count)], file.lines

    def rows(key: str, fields: str, *stated: str) -> list[tuple[Node, list[float]]]:
        found = []
        for place, words in file.rows(key, count, "node", fields) if key in file else ():
            nodes[place].lines.update(dict.fromkeys(stated, lines.number))
            found.append((nodes[place], [*map(lines.real, words, (f"the {name}" for name in fields.split(", ")))]))
        return found

    dimensions = max(1, file.width("DEMAND_SECTION")) if "DEMAND_SECTION" in file else 1
    for node, demand in rows("DEMAND_SECTION", ", ".join(["demand"] * dimensions), "demand"):
        node.demand = tuple(demand)
    for node, (service,) in rows("SERVICE_TIME_SECTION", "service time", "service"):
        node.service = service
    for node, (opens, closes) in rows("TIME_WINDOW_SECTION", "earliest time, latest time", "window"):
        node.window = opens, closes
    for node, (prize,) in rows("PRIZE_SECTION", "prize", "prize"):
        node.prize = prize
    for node, row in rows(_PAIRS, "demand, earliest time, latest time, service time, pickup, delivery", ""):
        if row[4] % 1 or row[5] % 1:
            raise lines.error("the pickup and the delivery must be numbers of nodes, or 0", node.line(""))
        node.demand, node.window, node.service = (row[0],), (row[1], row[2]), row[3]
        node.pickup, node.delivery = (int(number) - 1 if number else None for number in row[4:])
    return nodes


def _types(
    file: Sections, kind: str, nodes: Sequence[Node], depots: Sequence[int], clients: Sequence[Node]
) -> list[VehicleType]:
    """Vehicles that are alike and follow each other make a type, so all keep their numbers."""
    is_listed = any(key.endswith("_SECTION") and (_field_of(key) or key.startswith("VEHICLES")) for key in file.entries)
    if is_listed:
        file.need("VEHICLES", ", which a section about vehicles needs")
    count = file.whole("VEHICLES", MOST_VEHICLES) if "VEHICLES" in file else 1 if kind in _TOURS else len(clients)
    count = min(count, MOST_VEHICLES)
    vehicles = _vehicles(file, count if is_listed else 1, clients)
    for vehicle, depot in zip(vehicles, _homes(file, len(vehicles), depots, len(nodes)), strict=True):
        end, shift = None if kind.startswith("O") else depot, nodes[depot].window or (0.0, math.inf)
        vehicle.update(start=depot, end=end, shift=shift)
    allowed = _allowed(file, len(vehicles), len(nodes))
    groups = [(alike, len(list(group))) for alike, group in groupby(zip(vehicles, allowed, strict=True))]
    types = [
        VehicleType(name=f"type{number}", count=size, **fields)  # type: ignore[arg-type]
        for number, ((fields, _), size) in enumerate(groups, start=1)
    ]
    if len(types) == 1:
        types = [attrs.evolve(types[0], name=fleet_name(count), count=count)]
    if _ALLOWED in file:
        _restrict(file, clients, {type_.name: places for type_, ((_, places), _) in zip(types, groups, strict=True)})
    return types


def _vehicles(file: Sections, count: int, clients: Sequence[Node]) -> list[dict[str, object]]:
    vehicles, limits = [dict[str, object]() for _ in range(count)], list[str]()
    for key in file.entries:
        if not (field := _field_of(key)):
            continue
        if field == "max_duration":
            _check_limit(file, key, limits, clients)
        if not key.endswith("_SECTION"):
            amount = file.real(key)
            for vehicle in vehicles:
                vehicle[field] = (amount,) if field == "capacity" else amount
            continue
        fields = ", ".join([field] * (max(1, file.width(key)) if field == "capacity" else 1))
        for number, words in file.rows(key, count, "vehicle", fields):
            amounts = tuple(file.lines.real(word, f"the {field.replace('_', ' ')}", low=0) for word in words)
            vehicles[number][field] = amounts if field == "capacity" else amounts[0]
    return vehicles


def _check_limit(file: Sections, key: str, earlier: list[str], clients: Sequence[Node]) -> None:
    """The model limits only durations. CVRPLIB's DISTANCE includes service times, and PyVRP's limit does not."""
    if earlier:
        raise file.error(key, f"{key} is not supported beside {earlier[0]}")
    earlier.append(key)
    if "DISTANCE" in key and any(client.window for client in clients):
        raise file.error(key, f"{key} is not supported with time windows; VEHICLES_MAX_DURATION is")
    if "MAX_DISTANCE" in key and any(client.service for client in clients):
        raise file.error(key, f"{key} is not supported with service times; VEHICLES_MAX_DURATION is")


def _homes(file: Sections, count: int, depots: Sequence[int], nodes: int) -> list[int]:
    homes = [depots[0]] * count
    if len(depots) > 1 or "VEHICLES_DEPOT_SECTION" in file:
        file.need("VEHICLES_DEPOT_SECTION", ", which several depots need")
        known = set(depots)
        for vehicle, (word,) in file.rows("VEHICLES_DEPOT_SECTION", count, "vehicle", "depot"):
            homes[vehicle] = file.lines.whole(word, "the depot", 1, nodes) - 1
            if homes[vehicle] not in known:
                raise file.lines.error(f"node {word} is not in DEPOT_SECTION")
    return homes


def _allowed(file: Sections, count: int, nodes: int) -> list[frozenset[int]]:
    allowed = [frozenset[int]()] * count
    for vehicle, words in file.rows(_ALLOWED, count, "vehicle") if _ALLOWED in file else ():
        allowed[vehicle] = frozenset(file.lines.whole(word, "a client", 1, nodes) - 1 for word in words)
    return allowed


def _restrict(file: Sections, clients: Sequence[Node], allowed: dict[str, frozenset[int]]) -> None:
    servers = defaultdict[int, set[str]](set)
    for name, places in allowed.items():
        for place in places:
            servers[place].add(name)
    for client in clients:
        if not servers[client.place]:
            raise file.error(_ALLOWED, f"no vehicle is allowed at node {client.place + 1}")
        if len(servers[client.place]) < len(allowed):
            client.vehicles = frozenset(servers[client.place])
