"""The checker. It shares no code with the search."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from salsa.errors import InvalidSolution, quote, suggest

from .instance import Day, Plan, Route, VehicleType, Visit
from .source import source_of


class _Timing(NamedTuple):
    """It has fewer `starts` than visits if one is reached too late, and `end` is then when."""

    departure: float
    starts: list[float]
    end: float


def cost(day: Day, plan: Plan) -> float:
    routes = numbered(day, plan)
    return math.fsum([lost_prizes(day, plan), *(route_cost(day, *route) for route in routes.items())])


def without_noise(cost: float) -> float:
    """Sums of decimals differ in their last digits with the order of adding."""
    return cost + 0.0 if cost % 1 == 0 else float(f"{round(cost, 9):.12g}") + 0.0


def lost_prizes(day: Day, plan: Plan) -> float:
    missing = [visit for visit in left_out(day, plan) if visit.name not in day.deliveries]
    if required := [visit for visit in missing if visit.prize == math.inf]:
        others = f", nor are {len(required) - 1:,} more" if len(required) > 1 else ""
        raise InvalidSolution(f"visit {required[0].name} is not served{others}; only one with a prize may be left out")
    return math.fsum(visit.prize for visit in missing)


def numbered(day: Day, plan: Plan) -> dict[str, list[int]]:
    """The routes that have visits, with their numbers."""
    served: dict[str, str] = {}
    for vehicle, names in plan.items():
        if names and vehicle not in day.vehicles:
            if (used := sum(map(bool, plan.values()))) > len(day.vehicles):
                raise InvalidSolution(f"the plan has {used:,} routes, but the fleet has only {len(day.vehicles):,}")
            raise InvalidSolution(f"there is no vehicle {quote(str(vehicle))}{suggest(str(vehicle), day.vehicles)}")
        for name in names:
            if name not in day.numbers:
                raise InvalidSolution(f"there is no visit {quote(str(name))}{suggest(str(name), day.numbers)}")
            if name in served:
                raise InvalidSolution(f"visit {name} is served twice, by vehicle {served[name]} and by {vehicle}")
            served[name] = vehicle
    return {vehicle: [day.numbers[name] for name in names] for vehicle, names in plan.items() if names}


def left_out(day: Day, plan: Plan) -> list[Visit]:
    served = {name for names in plan.values() for name in names}
    return [visit for visit in day.visits if visit.name not in served]


def route_cost(day: Day, vehicle: str, visit_numbers: Sequence[int]) -> float:
    """Of a route with at least one visit."""
    type_, visits = day.types[day.vehicles[vehicle]], [day.visits[number] for number in visit_numbers]
    for visit in visits:
        if visit.vehicles and type_.name not in visit.vehicles:
            allowed = " or ".join(sorted(visit.vehicles))
            raise InvalidSolution(f"vehicle {vehicle} may not serve visit {visit.name}, which needs {allowed}")
    _check_pairs(day, vehicle, visits)
    _check_loads(day, vehicle, visits)
    route = schedule(day, vehicle, visit_numbers)
    total = type_.fixed_cost + type_.distance_cost * math.fsum(route.legs)
    total += type_.time_cost * (route.end - route.departure)
    for rule in day.rules:
        if (extra := rule(route)) == math.inf:
            name = getattr(rule.function, "__name__", "of your own")
            raise InvalidSolution(f"the rule {name} forbids the route of vehicle {vehicle}")
        total += extra
    return total


def _check_pairs(day: Day, vehicle: str, visits: Sequence[Visit]) -> None:
    aboard: dict[str, str] = {}
    for visit in visits:
        if visit.name in day.deliveries:
            aboard[visit.name] = day.deliveries[visit.name].name
        elif visit.pickup and aboard.pop(visit.pickup, None) is None:
            raise InvalidSolution(
                f"vehicle {vehicle} serves visit {visit.name} without having been at its pickup {visit.pickup}"
            )
    for pickup, delivery in aboard.items():
        raise InvalidSolution(f"vehicle {vehicle} serves the pickup {pickup}, but not its delivery {delivery}")


def loads(day: Day, visits: Sequence[Visit]) -> list[list[float]]:
    """For each dimension, what is aboard on leaving the start, and then each visit."""

    def aboard(dimension: int) -> list[float]:
        first = math.fsum(visit.demand[dimension] for visit in visits if not visit.pickup)
        changes = (
            day.deliveries[visit.name].demand[dimension] if visit.name in day.deliveries else -visit.demand[dimension]
            for visit in visits
        )
        return list(accumulate(changes, initial=first))

    return [aboard(dimension) for dimension in range(day.dimensions)]


def _check_loads(day: Day, vehicle: str, visits: Sequence[Visit]) -> None:
    capacities = day.types[day.vehicles[vehicle]].capacity
    for dimension, (aboard, capacity) in enumerate(zip(loads(day, visits), capacities, strict=True)):
        if (most := max(aboard)) > capacity + day.load_leeway:
            position, unit = aboard.index(most), source_of(day).unit(dimension, day.dimensions)
            where = f"after visit {visits[position - 1].name}" if position else "when it sets out"
            raise InvalidSolution(
                f"vehicle {vehicle} carries {most:.12g}{unit} {where}, but its capacity is {capacity:.12g}"
            )


def places(day: Day, vehicle: str, visit_numbers: Sequence[int]) -> list[int]:
    """From the start to the end. An open route ends where it is."""
    type_, inner = day.types[day.vehicles[vehicle]], [day.visits[number].place for number in visit_numbers]
    return [type_.start, *inner, inner[-1] if type_.end is None else type_.end]


def schedule(day: Day, vehicle: str, visit_numbers: Sequence[int]) -> Route:
    """The times of a route with at least one visit. Raises `InvalidSolution` if it breaks a limit on time."""
    type_, visits = day.types[day.vehicles[vehicle]], [day.visits[number] for number in visit_numbers]
    path, leeway, clock = np.array(places(day, vehicle, visit_numbers)), day.time_leeway, source_of(day).time
    times = day.travel.time(path[:-1], path[1:]).tolist()
    best = _drive(visits, times, type_.shift[0], leeway)
    if len(best.starts) < len(visits):
        late = visits[len(best.starts)]
        raise InvalidSolution(
            f"vehicle {vehicle} reaches visit {late.name} at {clock(best.end)},"
            f" but service must start by {clock(late.windows[-1][1])}"
        )
    if best.end > type_.shift[1] + leeway:
        raise InvalidSolution(
            f"vehicle {vehicle} finishes at {clock(best.end)}, but its shift ends at {clock(type_.shift[1])}"
        )
    if type_.counts_duration:
        best = _shortest(type_, visits, times, best, leeway)
    departure = best.departure + (best.starts[0] - (best.departure + times[0]))
    if best.end - departure > type_.max_duration + leeway:
        raise InvalidSolution(
            f"the route of vehicle {vehicle} takes {best.end - departure:.12g},"
            f" but may take at most {type_.max_duration:.12g}"
        )
    return Route(
        visits=np.array(visit_numbers, np.int64),
        vehicle=day.vehicles[vehicle],
        starts=np.array(best.starts, float),
        legs=np.asarray(day.travel.distance(path[:-1], path[1:]), float),
        departure=float(departure),
        end=float(best.end),
    )


def _drive(visits: Sequence[Visit], times: Sequence[float], departure: float, leeway: float) -> _Timing:
    now, starts = departure, list[float]()
    for visit, time in zip(visits, times, strict=False):
        now += time
        for opens, closes in visit.windows:
            if now <= closes + leeway:
                now = max(now, opens)
                break
        else:
            if visit.windows:
                return _Timing(departure, starts, now)
        starts.append(now)
        now += visit.service
    return _Timing(departure, starts, now + times[-1])


def _shortest(
    type_: VehicleType, visits: Sequence[Visit], times: Sequence[float], first: _Timing, leeway: float
) -> _Timing:
    """Leaving later never ends earlier, so no departure after one that fails can work."""
    best = last = first
    without_waiting = math.fsum([*times, *(visit.service for visit in visits)])
    for departure in sorted(set(_departures(type_, visits, times))):
        to_beat = best.end - best.departure - leeway
        if without_waiting >= to_beat:
            break
        if not first.departure < departure < math.inf or last.end - departure >= to_beat:
            continue
        last = _drive(visits, times, departure, leeway)
        if len(last.starts) < len(visits) or last.end > type_.shift[1] + leeway:
            break
        if last.end - departure < to_beat:
            best = last
    return best


def _departures(type_: VehicleType, visits: Sequence[Visit], times: Sequence[float]) -> Iterator[float]:
    """Those that meet a limit exactly, without waiting. Of the visits with one window, only the tightest matter."""
    elapsed, earliest, latest = 0.0, -math.inf, math.inf
    for visit, time in zip(visits, times, strict=False):
        elapsed += time
        if len(visit.windows) == 1:
            earliest = max(earliest, visit.windows[0][0] - elapsed)
            latest = min(latest, visit.windows[0][1] - elapsed)
        else:
            yield from (limit - elapsed for window in visit.windows for limit in window)
        elapsed += visit.service
    yield from (earliest, latest, type_.shift[1] - elapsed - times[-1])
