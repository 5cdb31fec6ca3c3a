"""A schedule as the planner gives it."""

from datetime import UTC, datetime
from functools import cached_property

import attrs

DEFAULT_TURN = 30
ORIGIN = datetime(2000, 1, 1)

# The tail of each flight.
Plan = dict[str, str]


def minute(moment: datetime) -> int:
    return round((moment - ORIGIN.replace(tzinfo=UTC if moment.tzinfo else None)).total_seconds() / 60)


def spell(moment: datetime) -> str:
    return f"{moment:%H:%M} on {moment.date()}"


@attrs.frozen
class Aircraft:
    tail: str
    type: str
    airport: str
    turn: int = DEFAULT_TURN
    hourly_cost: float = 0.0


@attrs.frozen
class Activity:
    """`start` and `end` are in minutes, on one scale for all time zones."""

    origin: str
    destination: str
    begins: datetime
    ends: datetime

    @cached_property
    def start(self) -> int:
        return minute(self.begins)

    @cached_property
    def end(self) -> int:
        return minute(self.ends)


@attrs.frozen
class Flight(Activity):
    """Without `types`, any type may fly it. `after` names the flight that it continues."""

    name: str
    types: frozenset[str] = frozenset()
    tail: str = ""
    after: str = ""

    def __str__(self) -> str:
        return f"flight {self.name} at {spell(self.begins)}"

    def allows(self, type_: str) -> bool:
        return not self.types or type_ in self.types


@attrs.frozen
class Maintenance(Activity):
    tail: str

    def __str__(self) -> str:
        return f"its maintenance at {spell(self.begins)}"


@attrs.frozen
class Schedule:
    """`costs` has what a type pays for a flight besides its hourly cost."""

    aircraft: dict[str, Aircraft]
    flights: dict[str, Flight]
    maintenance: list[Maintenance] = attrs.Factory(list)
    costs: dict[tuple[str, str], float] = attrs.Factory(dict)
    remarks: list[str] = attrs.field(factory=list, eq=False)

    @cached_property
    def has_costs(self) -> bool:
        return bool(self.costs) or any(aircraft.hourly_cost for aircraft in self.aircraft.values())

    def routes(self, plan: Plan) -> dict[str, list[Flight | Maintenance]]:
        """What each aircraft does, in order."""
        routes: dict[str, list[Flight | Maintenance]] = {tail: [] for tail in self.aircraft}
        for stay in self.maintenance:
            routes[stay.tail].append(stay)
        for name, tail in plan.items():
            routes[tail].append(self.flights[name])
        return {
            tail: sorted(route, key=lambda step: (step.start, step.end, step.origin)) for tail, route in routes.items()
        }
