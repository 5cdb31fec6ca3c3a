"""The files of Solomon and of Gehring and Homberger, and those of Li and Lim, which add pairs."""

import re
from collections.abc import Iterable

import numpy as np

from salsa.errors import quote
from salsa.plugin import Lines

from ..instance import MOST_VEHICLES, MOST_VISITS, Day, VehicleType
from ..travel import Travel
from .nodes import Node, assemble, check_depot, fleet_name

_SOLOMON = re.compile(r"\s*+(.*\n\s*+)?VEHICLES?\s*\n\s*NUMBER\b", re.IGNORECASE)
_LI_LIM = re.compile(r"\s*+\d+[ \t]+[\d.]+[ \t]+[\d.]+[ \t]*\n\s*+0([ \t]+-?[\d.]+){6}([ \t]+0){2}[ \t]*\n")
_COLUMNS = "number, x, y, demand, ready time, due date, service time"


def begins_like_solomon(opening: str) -> bool:
    return bool(_SOLOMON.match(opening))


def begins_like_li_lim(opening: str) -> bool:
    return bool(_LI_LIM.match(opening))


def read_solomon(lines: Lines, rounding: str) -> Day:
    next(line for line in lines if line.upper() in ("VEHICLE", "VEHICLES"))
    next(iter(lines))
    fleet = _fleet(lines, lines.take("the fleet", "number, capacity"))
    for title in ("CUSTOMER", "CUST"):
        line = next(iter(lines), None)
        if line is None:
            raise lines.error("the file ends before the customers")
        if not line.upper().startswith(title):
            raise lines.error(f"a heading that begins with {title} should stand here, not {quote(line)}")
    return _day(lines, fleet, _COLUMNS, "dimacs" if rounding == "auto" else rounding)


def read_li_lim(lines: Lines, rounding: str) -> Day:
    words = lines.take("the fleet", "number, capacity, speed")
    # Some of the published files say 0, and mean 1.
    lines.whole(words[2], "the speed", among=(0, 1))
    return _day(
        lines, _fleet(lines, words), f"{_COLUMNS}, pickup, delivery", "none" if rounding == "auto" else rounding
    )


def _fleet(lines: Lines, words: list[str]) -> tuple[int, float]:
    return lines.whole(words[0], "the number of vehicles", 1, MOST_VEHICLES), lines.real(words[1], "the capacity", 0)


def _day(lines: Lines, fleet: tuple[int, float], columns: str, rounding: str) -> Day:
    nodes, points = list[Node](), []
    for line in _without_end(lines):
        words = lines.split(line, "a customer", columns)
        if lines.whole(words[0], "the customer's number", high=MOST_VISITS) != len(nodes):
            raise lines.error(f"customer {len(nodes)} should come next, not {quote(words[0])}")
        x, y, demand, ready, due, service = map(lines.real, words[1:7], columns.split(", ")[1:])
        node = Node(len(nodes), {"": lines.number}, demand=(demand,), service=service, window=(ready, due))
        if words[7:]:
            node.pickup = lines.whole(words[7], "the pickup") or None
            node.delivery = lines.whole(words[8], "the delivery") or None
        nodes.append(node)
        points.append((x, y))
    if not nodes:
        raise lines.error("the file ends before the depot")
    (count, capacity), depot = fleet, nodes[0]
    check_depot(lines, depot)
    assert depot.window
    type_ = VehicleType(name=fleet_name(count), count=count, capacity=(capacity,), shift=depot.window)
    return assemble(lines, Travel(points=np.array(points), rounding=rounding), nodes[1:], [type_], {})


def _without_end(lines: Lines) -> Iterable[str]:
    for line in lines:
        if line == "EOF":
            lines.finish()
        else:
            yield line
