"""The rules, stated on the schedule itself and independently of the search."""

import math

from salsa.errors import InvalidSolution, quote

from .instance import Aircraft, Flight, Maintenance, Plan, Schedule


def cost(schedule: Schedule, plan: Plan) -> float:
    """Raises `InvalidSolution` for a broken rule."""
    _check_assignments(schedule, plan)
    for tail, route in schedule.routes(plan).items():
        _check_route(schedule.aircraft[tail], route)
    pairs = ((schedule.flights[name], schedule.aircraft[tail]) for name, tail in plan.items())
    return math.fsum(
        aircraft.hourly_cost * (flight.end - flight.start) / 60 + schedule.costs.get((flight.name, aircraft.type), 0)
        for flight, aircraft in pairs
    )


def _check_assignments(schedule: Schedule, plan: Plan) -> None:
    for name in plan:
        if name not in schedule.flights:
            raise InvalidSolution(f"there is no flight {quote(name)}")
    for name, flight in schedule.flights.items():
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
