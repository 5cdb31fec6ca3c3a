"""Tiny routing instances with every feature, and all their plans by brute force."""

import math
import random
from contextlib import suppress
from functools import cache
from itertools import permutations

import attrs
import numpy as np

from salsa import InvalidSolution
from salsa.plugin import Rule
from salsa.problems.routing import check
from salsa.problems.routing.instance import VehicleType, Visit
from salsa.problems.routing.source import Source
from salsa.problems.routing.travel import Travel
from salsa.problems.routing.validation import completed, faults, rounded

FEATURES = (
    *("matrix", "times", "rounding", "globe", "depots", "types", "capacity", "dimensions", "shifts", "fixed cost"),
    *("time cost", "max duration", "open ends", "window", "windows", "allowed", "prizes", "pairs", "zeros"),
    *("fractions", "rules"),
)


def squared_lateness(route, numbers):
    total = 0.0
    for position in range(len(route.visits)):
        total += max(0.0, route.starts[position] - 5 * numbers[route.visits[position]]) ** 2 / 20
    return total


def odd_and_even_apart(route, numbers):
    for visit in route.visits:
        if numbers[visit] % 2 != numbers[route.visits[0]] % 2:
            return math.inf
    return 0.0


def weighted_legs(route, numbers):
    total = route.legs[-1] * route.vehicle
    for position in range(len(route.visits)):
        total += route.legs[position] * numbers[route.visits[position]] / 4
    return total


def reward_for_the_first(route, numbers):
    return -9.0 * numbers[route.visits[0]]


def never_alone(route, numbers):
    """A route that is forbidden becomes allowed with one more visit."""
    return math.inf if len(route.visits) == 1 and numbers[route.visits[0]] > 1 else 0.0


def even_lengths_pay(route, numbers):
    return 25.0 if len(route.visits) % 2 else -10.0


def late_departure_pays(route, numbers):
    return (route.end - 3 * route.departure) / 2


RULES = (
    *(squared_lateness, odd_and_even_apart, weighted_legs),
    *(reward_for_the_first, never_alone, even_lengths_pay, late_departure_pays),
)


def features_of(seed):
    """Each feature in turn for a third of the seeds, and a mixture for the others."""
    if seed % 3 == 0:
        return {FEATURES[seed // 3 % len(FEATURES)]}
    rng = random.Random(-seed)
    return {feature for feature in FEATURES if rng.random() < (0.25 if seed % 3 == 1 else 0.5)}


def tiny_day(seed, features=None):
    """With 1 to 6 visits and 1 to 3 vehicles. About a quarter have no plan."""
    rng, has = random.Random(seed), features_of(seed) if features is None else set(features)

    def number(low, high):
        if "zeros" in has and rng.random() < 0.2:
            return 0.0
        return round(rng.uniform(low, high), 1) if "fractions" in has else float(rng.randint(low, high))

    count, depots = rng.choice([1, 2, 3, 3, 4, 4, 4, 5, 5, 6]), rng.randint(2, 3) if "depots" in has else 1
    dimensions = rng.randint(2, 3) if "dimensions" in has else int(bool(has & {"capacity", "pairs", "types"}))
    types = _types(rng, has, number, depots, dimensions)
    visits = [_visit(rng, has, number, index, depots, dimensions, types) for index in range(count)]
    free = rng.sample(range(count), count)
    while "pairs" in has and len(free) > 1 and (len(free) == count or rng.random() < 0.5):
        pickup, delivery = free.pop(), free.pop()
        visits[pickup] = attrs.evolve(visits[pickup], demand=(), prize=math.inf)
        visits[delivery] = attrs.evolve(visits[delivery], pickup=visits[pickup].name)
    assert not list(faults(visits, types, Source()))
    day = completed(_travel(rng, has, number, depots + count), visits, types, Source())
    functions = rng.sample(RULES, rng.choice([1, 1, 2])) if "rules" in has else ()
    rules = (Rule(each, {"numbers": np.array([rng.randint(0, 5) for _ in visits])}) for each in functions)
    return attrs.evolve(day, rules=tuple(rules))


def _travel(rng, has, number, places):
    def matrix():
        """Asymmetric, and a detour is often shorter than the direct way."""
        cells = [[number(1, rng.choice([6, 15, 45])) for _ in range(places)] for _ in range(places)]
        return rounded(np.array(cells), "none")

    times = matrix() if "times" in has else None
    speed = rng.choice([0.8, 1.0, 2.0]) if "fractions" in has else 1.0
    if "matrix" in has:
        return Travel(matrix=matrix(), times=times, speed=speed)
    points = np.array([[number(0, 20), number(0, 20)] for _ in range(places)])
    rounding = rng.choice(["nearest", "up", "down", "dimacs"]) if "rounding" in has else "none"
    if "globe" in has:
        return Travel(points=points * 4, radius=15.0, stretch=1.25, times=times, rounding=rounding, speed=speed)
    return Travel(points=points, times=times, rounding=rounding, speed=speed)


def _types(rng, has, number, depots, dimensions):
    differ = has & {"types", "depots", "allowed"}
    counts = rng.choice([(1, 1), (2, 1), (1, 2), (1, 1, 1)] if differ else [(1,), (2,), (2,), (3,)])
    types = []
    for name, count in zip("abc", counts, strict=False):
        start, opens = rng.randrange(depots), number(0, 20)
        end = rng.choice([start, rng.randrange(depots)])
        types.append(
            VehicleType(
                name=name,
                count=count,
                start=start,
                end=None if "open ends" in has and rng.random() < 0.7 else end,
                capacity=tuple(math.inf if rng.random() < 0.1 else number(5, 16) for _ in range(dimensions)),
                shift=(opens, opens + number(30, 110)) if "shifts" in has else (0.0, math.inf),
                fixed_cost=number(1, 40) if "fixed cost" in has else 0.0,
                distance_cost=number(1, 3) if has & {"types", "time cost"} else 1.0,
                time_cost=number(1, 3) if "time cost" in has else 0.0,
                max_duration=number(25, 70) if "max duration" in has and rng.random() < 0.8 else math.inf,
            )
        )
    return types


def _visit(rng, has, number, index, depots, dimensions, types):
    windows, now = [], 0.0
    for _ in range(rng.randint(0, 3) if "windows" in has else int("window" in has and rng.random() < 0.85)):
        opens = now + number(1, 30 if "windows" in has else 60)
        now = opens + number(2, 15 if "windows" in has else 30)
        windows.append((opens, now))
    is_timed = has & {"window", "windows", "shifts", "time cost", "max duration", "rules"}
    allowed = rng.sample(types, rng.randint(1, len(types))) if "allowed" in has and rng.random() < 0.6 else ()
    return Visit(
        name=f"v{index}",
        place=rng.randrange(depots + index + 1) if "zeros" in has and rng.random() < 0.3 else depots + index,
        demand=tuple(number(1, 7) for _ in range(dimensions)),
        service=number(0, 6) if is_timed else 0.0,
        windows=tuple(windows),
        vehicles=frozenset(type_.name for type_ in allowed),
        prize=number(1, 50) if "prizes" in has and rng.random() < 0.6 else math.inf,
    )


def all_plans(day):
    """Each valid plan with its cost, as (cost, plan). Vehicles of one type count as different."""
    vehicles = list(day.vehicles)
    first_of_type = {type_: name for name, type_ in reversed(day.vehicles.items())}

    @cache
    def valid_routes(type_):
        routes = []
        for length in range(1, len(day.visits) + 1):
            for route in permutations(range(len(day.visits)), length):
                with suppress(InvalidSolution):
                    cost = check.route_cost(day, first_of_type[type_], route)
                    routes.append((cost, sum(1 << visit for visit in route), [day.visits[v].name for v in route]))
        return routes

    @cache
    def without(type_, served):
        return [route for route in valid_routes(type_) if not route[1] & served]

    def extend(position, served, cost, plan):
        if position == len(vehicles):
            with suppress(InvalidSolution):
                yield cost + check.lost_prizes(day, plan), plan
            return
        yield from extend(position + 1, served, cost, plan)
        for extra, visits, names in without(day.vehicles[vehicles[position]], served):
            yield from extend(position + 1, served | visits, cost + extra, plan | {vehicles[position]: names})

    return list(extend(0, 0, 0.0, {}))


def best_cost(day):
    """None if there is no plan."""
    return min((cost for cost, _ in all_plans(day)), default=None)
