"""A valid plan with its times and loads, as users read it."""

from typing import Any

import attrs
import numpy as np

from .check import loads, numbered, places, route_cost, schedule
from .instance import Day, Plan


@attrs.frozen(kw_only=True)
class Stop:
    """Service runs from `start` to `departure`, and `load` is what is then aboard."""

    visit: Any
    arrival: float
    start: float
    departure: float
    load: Any
    is_pickup: bool


@attrs.frozen(kw_only=True)
class Itinerary:
    """One vehicle's route. It sets out at `departure` with `load`. The `cost` includes that of the rules."""

    vehicle: str
    stops: tuple[Stop, ...]
    departure: float
    end: float
    load: Any
    distance: float
    cost: float

    @property
    def visits(self) -> list[Any]:
        return [stop.visit for stop in self.stops]


def itineraries(day: Day, plan: Plan) -> list[Itinerary]:
    """In the fleet's order. A visit is its name, and a load has an amount for each dimension."""
    routes = numbered(day, plan)
    return [_itinerary(day, vehicle, routes[vehicle]) for vehicle in day.vehicles if vehicle in routes]


def _itinerary(day: Day, vehicle: str, numbers: list[int]) -> Itinerary:
    route, visits = schedule(day, vehicle, numbers), [day.visits[number] for number in numbers]
    path, aboard = np.array(places(day, vehicle, numbers)), loads(day, visits)

    def load(position: int) -> tuple[float, ...]:
        return tuple(round(amounts[position], 9) + 0.0 for amounts in aboard)

    stops, now = list[Stop](), route.departure
    for visit, time, start in zip(visits, day.travel.time(path[:-1], path[1:]), route.starts.tolist(), strict=False):
        arrival, now = min(start, now + float(time)), start + visit.service
        stops.append(
            Stop(
                visit=visit.name,
                arrival=arrival,
                start=start,
                departure=now,
                load=load(len(stops) + 1),
                is_pickup=visit.name in day.deliveries,
            )
        )
    return Itinerary(
        vehicle=vehicle,
        stops=tuple(stops),
        departure=route.departure,
        end=route.end,
        load=load(0),
        distance=float(route.legs.sum()),
        cost=route_cost(day, vehicle, numbers),
    )
