"""A schedule as the planner gives it."""

import math
from datetime import UTC, datetime
from functools import cached_property

import attrs

DEFAULT_TURN = 30
ORIGIN = datetime(2000, 1, 1)

# The tail of each flight, which is "" if the flight is left uncovered.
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
    hours_since_check: float = 0.0
    check_interval: float = math.inf


@attrs.frozen
class Base:
    """A stay of `duration` minutes here is a check. Without a `type`, it is one for any type."""

    airport: str
    duration: int
    type: str = ""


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
    """Without `types`, any type may fly it. `after` names the flight that it continues.

    With a finite `penalty` it may be left uncovered, unless it has a `tail`.
    """

    name: str
    types: frozenset[str] = frozenset()
    tail: str = ""
    after: str = ""
    penalty: float = math.inf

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
    bases: list[Base] = attrs.Factory(list)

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
