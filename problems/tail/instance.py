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

    @property
    def needs_checks(self) -> bool:
        return self.check_interval < math.inf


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
    If other flights have its number, that is its `shared_number`, and its `name` has the day as well.
    """

    name: str
    types: frozenset[str] = frozenset()
    tail: str = ""
    after: str = ""
    penalty: float = math.inf
    shared_number: str = ""

    def __str__(self) -> str:
        return f"flight {self.number} at {spell(self.begins)}"

    @property
    def number(self) -> str:
        return self.shared_number or self.name

    @property
    def hours(self) -> float:
        return (self.end - self.start) / 60

    @property
    def is_optional(self) -> bool:
        return self.penalty < math.inf and not self.tail

    def allows(self, type_: str) -> bool:
        return not self.types or type_ in self.types


@attrs.frozen
class Maintenance(Activity):
    tail: str

    def __str__(self) -> str:
        return f"its maintenance at {spell(self.begins)}"


@attrs.frozen
class Schedule:
    """`costs` has what a type pays for a flight besides its hourly cost. `timezones` is the table of airports."""

    aircraft: dict[str, Aircraft]
    flights: dict[str, Flight]
    maintenance: list[Maintenance] = attrs.Factory(list)
    costs: dict[tuple[str, str], float] = attrs.Factory(dict)
    remarks: list[str] = attrs.field(factory=list, eq=False)
    bases: list[Base] = attrs.Factory(list)
    timezones: dict[str, str] = attrs.Factory(dict)

    @cached_property
    def has_costs(self) -> bool:
        hourly = any(aircraft.hourly_cost for aircraft in self.aircraft.values())
        return bool(self.costs) or hourly or any(flight.is_optional for flight in self.flights.values())

    @cached_property
    def has_check_intervals(self) -> bool:
        return any(aircraft.needs_checks for aircraft in self.aircraft.values())

    @cached_property
    def has_repeats(self) -> bool:
        return any(flight.shared_number for flight in self.flights.values())

    @cached_property
    def by_number(self) -> dict[str, list[Flight]]:
        """The flights of each number, in order of time."""
        flights: dict[str, list[Flight]] = {}
        for flight in sorted(self.flights.values(), key=lambda flight: flight.start):
            flights.setdefault(flight.number, []).append(flight)
        return flights

    def check_durations(self, type_: str) -> dict[str, int]:
        """For each base of the type, the shortest stay that is a check."""
        longest_first = sorted(self.bases, key=lambda base: -base.duration)
        return {base.airport: base.duration for base in longest_first if base.type in ("", type_)}

    def routes(self, plan: Plan) -> dict[str, list[Flight | Maintenance]]:
        """What each aircraft does, in order."""
        routes: dict[str, list[Flight | Maintenance]] = {tail: [] for tail in self.aircraft}
        for stay in self.maintenance:
            routes[stay.tail].append(stay)
        for name, tail in plan.items():
            if tail:
                routes[tail].append(self.flights[name])
        return {
            tail: sorted(route, key=lambda step: (step.start, step.end, step.origin)) for tail, route in routes.items()
        }
