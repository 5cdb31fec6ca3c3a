"""The rules, stated on the schedule itself and independently of the search."""

import math
from datetime import datetime
from typing import NamedTuple

from salsa.errors import InvalidSolution, quote

from .instance import Aircraft, Flight, Maintenance, Plan, Schedule, spell

# Hours may add up to this much more than an interval, since sixtieths are not exact.
LEEWAY = 1e-9


class Check(NamedTuple):
    """`position` is the place in the route of the maintenance, or of the flight that ends the stay at a base."""

    position: int
    airport: str
    begins: datetime
    ends: datetime

    def __str__(self) -> str:
        return f"check at {self.airport} between {spell(self.begins)} and {spell(self.ends)}"


def cost(schedule: Schedule, plan: Plan) -> float:
    """Raises `InvalidSolution` for a broken rule."""
    _check_assignments(schedule, plan)
    for tail, route in schedule.routes(plan).items():
        _check_route(schedule.aircraft[tail], route)
        _check_hours(schedule, schedule.aircraft[tail], route)
    return math.fsum(flight_cost(schedule, schedule.flights[name], tail) for name, tail in plan.items())


def flight_cost(schedule: Schedule, flight: Flight, tail: str) -> float:
    if not tail:
        return flight.penalty
    aircraft = schedule.aircraft[tail]
    return aircraft.hourly_cost * (flight.end - flight.start) / 60 + schedule.costs.get((flight.name, aircraft.type), 0)


def checks(schedule: Schedule, aircraft: Aircraft, route: list[Flight | Maintenance]) -> list[Check]:
    """Each maintenance, and each long enough stay at a base between two flights.

    A stay next to a maintenance adds nothing to it. The stay before the first activity has no known length.
    """
    durations, found = schedule.check_durations(aircraft.type), []
    for position, activity in enumerate(route):
        previous = route[position - 1] if position else None
        if isinstance(activity, Maintenance):
            found.append(Check(position, activity.origin, activity.begins, activity.ends))
        elif isinstance(previous, Flight) and activity.start - previous.end >= durations.get(activity.origin, math.inf):
            found.append(Check(position, activity.origin, previous.ends, activity.begins))
    return found


def _check_hours(schedule: Schedule, aircraft: Aircraft, route: list[Flight | Maintenance]) -> None:
    """Only flying breaks the rule, so an aircraft that is over its interval may stand still."""
    if not aircraft.needs_checks:
        return
    hours, checked = aircraft.hours_since_check, {check.position for check in checks(schedule, aircraft, route)}
    for position, activity in enumerate(route):
        if position in checked:
            hours = 0.0
        if isinstance(activity, Flight) and (hours := hours + activity.hours) > aircraft.check_interval + LEEWAY:
            raise InvalidSolution(
                f"after {activity}, {aircraft.tail} has flown {round(hours, 2):g} h since its last check,"
                f" but its check interval is {aircraft.check_interval:g} h"
            )


def _check_assignments(schedule: Schedule, plan: Plan) -> None:
    for name in plan:
        if name not in schedule.flights and name in schedule.by_number:
            example = schedule.by_number[name][0].name
            raise InvalidSolution(f"several flights have the number {quote(name)}; say which, as in {quote(example)}")
        if name not in schedule.flights:
            raise InvalidSolution(f"there is no flight {quote(name)}")
    for name, flight in schedule.flights.items():
        if flight.is_optional and name not in plan:
            raise InvalidSolution(f"{flight} is not in the plan; if it is not flown, list it with an empty tail")
        if flight.is_optional and not plan[name]:
            continue
        if not plan.get(name):
            raise InvalidSolution(f"{flight} has no aircraft")
        aircraft = schedule.aircraft.get(plan[name])
        if aircraft is None:
            raise InvalidSolution(f"{flight} has the unknown tail {quote(plan[name])}")
        if not flight.allows(aircraft.type):
            raise InvalidSolution(f"{flight} does not allow {aircraft.tail}, which is of type {aircraft.type}")
        if flight.tail not in ("", aircraft.tail):
            raise InvalidSolution(f"{flight} is preassigned to {flight.tail}, not to {aircraft.tail}")


def _check_route(aircraft: Aircraft, route: list[Flight | Maintenance]) -> None:
    previous: Flight | Maintenance | None = None
    for activity in route:
        airport = previous.destination if previous else aircraft.airport
        if airport != activity.origin:
            raise InvalidSolution(f"{aircraft.tail} is at {airport}, but must be at {activity.origin} for {activity}")
        turn = 0
        if isinstance(activity, Flight) and activity.after:
            if not (isinstance(previous, Flight) and previous.name == activity.after):
                raise InvalidSolution(f"{activity} must directly follow flight {activity.after} on the same aircraft")
        elif isinstance(activity, Flight) and isinstance(previous, Flight):
            turn = aircraft.turn
        if previous and (lacking := previous.end + turn - activity.start) > 0:
            raise InvalidSolution(f"{aircraft.tail} is ready {lacking} min too late for {activity}, after {previous}")
        previous = activity
