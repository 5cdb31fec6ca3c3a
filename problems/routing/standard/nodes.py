"""What the standard files have in common: numbered nodes, of which some are depots."""

import math
from collections.abc import Mapping, Sequence

import attrs

from salsa.plugin import Lines

from ..instance import Day, VehicleType, Visit
from ..source import Source
from ..travel import Travel
from ..validation import completed, faults, visit_faults

SOURCE = Source(is_standard=True)


@attrs.define
class Node:
    """`pickup` and `delivery` are the places of its partner, if it has one. `lines` says where each field stands."""

    place: int
    lines: dict[str, int] = attrs.field(factory=dict)
    demand: tuple[float, ...] = ()
    service: float = 0.0
    window: tuple[float, float] | None = None
    prize: float = math.inf
    pickup: int | None = None
    delivery: int | None = None
    vehicles: frozenset[str] = frozenset()

    def line(self, field: str) -> int:
        return self.lines.get(field) or self.lines.get("", 0)

    def visit(self) -> Visit:
        return Visit(
            name=str(self.place),
            place=self.place,
            demand=self.demand,
            service=self.service,
            windows=(self.window,) if self.window else (),
            vehicles=self.vehicles,
            prize=self.prize,
            pickup="" if self.pickup is None else str(self.pickup),
        )


def fleet_name(count: int) -> str:
    """For a fleet of one type, whose vehicles are then called 1, 2 and so on."""
    return "1" if count == 1 else ""


def check_depot(lines: Lines, depot: Node) -> None:
    if any(depot.demand):
        raise lines.error("a depot cannot have a demand", depot.line("demand"))
    if depot.service:
        raise lines.error("a service time at a depot is not supported", depot.line("service"))
    for field, cause in visit_faults(depot.visit(), SOURCE):
        raise lines.error(f"the depot's {field} {cause}", depot.line(field))


def assemble(
    lines: Lines, travel: Travel, clients: Sequence[Node], types: Sequence[VehicleType], fleet_lines: Mapping[str, int]
) -> Day:
    if not clients:
        raise lines.error("there is nothing to visit")
    _move_demands_to_deliveries(lines, clients)
    visits = [client.visit() for client in clients]
    for of_visit, number, (field, cause) in faults(visits, types, SOURCE):
        line = clients[number].line(field) if of_visit else fleet_lines.get(field, 0)
        raise lines.error(f"the {field.replace('_', ' ')} {cause}", line)
    return completed(travel, visits, types, SOURCE, lines.remarks)


def _move_demands_to_deliveries(lines: Lines, clients: Sequence[Node]) -> None:
    """In the files a pickup has the amount, and its delivery the negative of it."""
    at = {client.place: client for client in clients}
    for client in clients:
        line = client.line("pickup")
        if client.pickup is not None and (client.pickup not in at or at[client.pickup].delivery != client.place):
            raise lines.error("the pickup that this line names is missing, or has another delivery", line)
        if client.delivery is None:
            continue
        delivery = at.get(client.delivery)
        if delivery is None or delivery.pickup != client.place:
            raise lines.error("the delivery that this line names is missing, or has another pickup", line)
        if delivery.demand != tuple(-amount for amount in client.demand):
            raise lines.error("a delivery's demand must be the negative of its pickup's", delivery.line("demand"))
        delivery.demand, client.demand = client.demand, ()
