"""Tiny schedules with every kind of rule, and all their plans by brute force."""

import itertools
import math
import random
from contextlib import suppress
from datetime import datetime, timedelta

import attrs

from salsa import Instance, InvalidSolution
from salsa.problems.tail import Tail, check
from salsa.problems.tail.airline import Airline
from salsa.problems.tail.instance import Aircraft, Base, Flight, Maintenance, Schedule


def at(minutes):
    return datetime(2026, 3, 1, 5) + timedelta(minutes=minutes)


def tiny(seed, flights=6, aircraft=3):
    """Flown by its aircraft, but with slips, so that about half have no plan."""
    rng = random.Random(seed)
    airports, schedule, places = "AB" + "C" * rng.randint(0, 1), Schedule({}, {}), {}
    for number in range(aircraft):
        plane = Aircraft(
            f"t{number}",
            rng.choice("xxyz"),
            rng.choice(airports),
            rng.choice((0, 20, 20, 30)),
            rng.choice((0, 60, 60, 90)),
        )
        schedule.aircraft[plane.tail], places[plane.tail] = plane, (plane.airport, 0, "")
    types = sorted({plane.type for plane in schedule.aircraft.values()})
    while len(schedule.flights) < flights:
        plane = rng.choice(list(schedule.aircraft.values()))
        airport, free, previous = places[plane.tail]
        if rng.random() < 0.15:
            start = free + rng.choice((0, 10, 40))
            end = start + rng.choice((0, 10, 50))
            schedule.maintenance.append(Maintenance(airport, airport, at(start), at(end), plane.tail))
            places[plane.tail] = airport, end, ""
            continue
        name, after = f"f{len(schedule.flights)}", previous if rng.random() < 0.15 else ""
        start = free + max(0, plane.turn * bool(previous and not after) + rng.choice((-10, 0, 0, 0, 0, 10, 10, 30, 60)))
        end, destination = start + rng.choice((10, 30, 50)), rng.choice(airports)
        allowed = frozenset(
            rng.choice(((), (), (plane.type,), (plane.type, rng.choice(types)), rng.choices(types, k=2)))
        )
        tail = plane.tail if rng.random() < 0.1 else ""
        after = rng.choice([*schedule.flights, name]) if rng.random() < 0.01 else after
        schedule.flights[name] = Flight(airport, destination, at(start), at(end), name, allowed, tail, after)
        schedule.costs[name, rng.choice(types)] = rng.randint(-20, 60) / 2
        places[plane.tail] = destination, end, name
    return Instance(Tail(), Airline(schedule))


def planned(seed, flights=5, aircraft=3):
    """With check intervals, or flights that may stay uncovered, or both. Its through flights are consistent."""
    rng, schedule = random.Random(f"rules {seed}"), tiny(seed, flights, aircraft).data.schedule
    has_checks, optional = rng.choice([(True, 0), (True, 0), (False, 1), (False, 0.5), (True, 0.5), (True, 1)])
    for tail, plane in schedule.aircraft.items() if has_checks else ():
        interval, used = rng.choice((math.inf, 50, 60, 60, 90, 90, 120)) / 60, rng.choice((0, 0, 0, 20, 40, 70)) / 60
        schedule.aircraft[tail] = attrs.evolve(plane, check_interval=interval, hours_since_check=used)
    for _ in range(rng.randint(0, 3) * has_checks):
        schedule.bases.append(Base(rng.choice("AB"), rng.choice((0, 20, 30, 60)), rng.choice(("", "", "x"))))
    continued = set()
    for name, flight in schedule.flights.items():
        earlier = schedule.flights.get(flight.after)
        is_sound = earlier and earlier.destination == flight.origin and earlier.end <= flight.start
        after = flight.after if is_sound and flight.after not in continued else ""
        continued.add(after)
        penalty = rng.choice((0, 20, 55.5, 1000, 1000)) if rng.random() < optional else math.inf
        schedule.flights[name] = attrs.evolve(flight, after=after, penalty=penalty)
    return Instance(Tail(), Airline(attrs.evolve(schedule)))


def all_plans(schedule):
    """Each valid plan with its cost, found with the checker alone."""
    plans = []
    fleet = schedule.aircraft.values()
    allowed = [
        [plane.tail for plane in fleet if flight.allows(plane.type)] + [""] * flight.is_optional
        for flight in schedule.flights.values()
    ]
    for tails in itertools.product(*allowed):
        plan = dict(zip(schedule.flights, tails, strict=True))
        with suppress(InvalidSolution):
            plans.append((plan, check.cost(schedule, plan)))
    return plans
