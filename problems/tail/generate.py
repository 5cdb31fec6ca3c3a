"""Random hub-and-spoke schedules. Each is made by flying its aircraft, so a plan always exists."""

import math
import random
from datetime import datetime, timedelta
from itertools import pairwise

import attrs

from salsa.errors import InputError
from salsa.plugin import option

from .check import checks
from .instance import Aircraft, Base, Flight, Maintenance, Plan, Schedule

FIRST_DAY = datetime(2026, 3, 2)
DAWN, DUSK = 5 * 60, 23 * 60 + 30
# Days, aircraft, types and activities of the paper's instances (3.4).
SHAPES = {"1d17v": (1, 17, 1, 191), "1w17v": (7, 17, 1, 727), "1d30v": (1, 30, 3, 129), "3d74v": (3, 74, 9, 780)}
MOST_FLIGHTS_A_DAY = 14
# So many types can stand in for each other.
FAMILY = 3
TINY = {"aircraft": 3, "days": 1, "flights": 9, "maintenance": 0.3}


@attrs.frozen
class GeneratorOptions:
    shape: str = option("none", "one of the paper's, in place of the next four options", words=("none", *SHAPES))
    days: int = option(2, "how many days", low=1, high=366)
    aircraft: int = option(20, "how many aircraft", low=1, high=10_000)
    types: int = option(3, "how many types of aircraft", low=1, high=100)
    flights: int = option(0, "how many flights; if 0, 5 for each aircraft and day", high=1_000_000)
    restricted: float = option(0.1, "the share of flights that allow one type only, not its family of three", high=1)
    maintenance: float = option(0.03, "the share of nights that an aircraft spends in maintenance", high=1)
    through: float = option(0.02, "the share of flights that continue the one before", high=1)
    costs: bool = option(True, "whether aircraft have hourly costs")
    check_interval: int = option(0, "flight hours between checks, or more where a plan needs it; if 0, no checks")
    check_duration: int = option(300, "the minutes that a check takes at a hub", low=30, high=10_000)
    optional: float = option(0.0, "the share of flights that may be left uncovered", high=1)
    penalty: float = option(10_000.0, "what it costs to leave such a flight uncovered")


def generate(options: GeneratorOptions, seed: int) -> Schedule:
    return with_plan(options, seed)[0]


def with_plan(options: GeneratorOptions, seed: int) -> tuple[Schedule, Plan]:
    """The plan is the one that the schedule was made from."""
    if options.shape != "none":
        days, aircraft, types, activities = SHAPES[options.shape]
        # The paper counts each aircraft's start as an activity.
        options = attrs.evolve(options, days=days, aircraft=aircraft, types=types, flights=activities - aircraft)
    rotations = options.aircraft * options.days
    flights = options.flights or 5 * rotations
    if flights > min(1_000_000, MOST_FLIGHTS_A_DAY * rotations):
        raise InputError(
            f"{flights:,} flights are too many: at most {MOST_FLIGHTS_A_DAY} an aircraft and day, and a million in all"
        )
    world = _World(options, random.Random(seed))
    counts = [flights // rotations + (rotation < flights % rotations) for rotation in range(rotations)]
    world.rng.shuffle(counts)
    for number in range(options.aircraft):
        world.add_aircraft(number, counts[number * options.days : (number + 1) * options.days])
    # Checks and penalties are drawn last, so that the flights are the same with and without them.
    schedule, plan = world.numbered()
    if options.check_interval:
        schedule = attrs.evolve(schedule, bases=[Base(hub, options.check_duration) for hub in world.hubs])
        for tail, route in schedule.routes(plan).items():
            schedule.aircraft[tail] = _with_interval(schedule, tail, route, options.check_interval, world.rng)
    for name, flight in schedule.flights.items():
        if world.rng.random() < options.optional:
            schedule.flights[name] = attrs.evolve(flight, penalty=options.penalty)
    return schedule, plan


def _with_interval(
    schedule: Schedule, tail: str, route: list[Flight | Maintenance], interval: int, rng: random.Random
) -> Aircraft:
    """The aircraft has as long an interval, and as few hours behind it, as its route needs."""
    aircraft = schedule.aircraft[tail]
    cuts = [0, *(check.position for check in checks(schedule, aircraft, route)), len(route)]
    hours = [math.ceil(sum(step.hours for step in route[a:b] if isinstance(step, Flight))) for a, b in pairwise(cuts)]
    interval = max(interval, *hours)
    return attrs.evolve(aircraft, check_interval=interval, hours_since_check=rng.randint(0, interval - hours[0]))


class _World:
    def __init__(self, options: GeneratorOptions, rng: random.Random) -> None:
        self.options, self.rng = options, rng
        self.types = [f"T{number + 1}" for number in range(min(options.types, options.aircraft))]
        self.relatives = {
            type_: self.types[index - index % FAMILY :][:FAMILY] for index, type_ in enumerate(self.types)
        }
        self.hubs = [f"HUB{number + 1}" for number in range(1 + options.aircraft // 40)]
        self.spokes = [f"AP{number + 1}" for number in range(2 + round(1.5 * math.sqrt(options.aircraft)))]
        self.schedule = Schedule({}, {})
        self.plan: Plan = {}

    def add_aircraft(self, number: int, flights_by_day: list[int]) -> None:
        rng, size = self.rng, number % len(self.types)
        airport = rng.choice(rng.choice((self.hubs, self.spokes)))
        hourly_cost = (1500 + 150 * size) * self.options.costs
        aircraft = Aircraft(
            f"{self.types[size]}-{number + 1:03}", self.types[size], airport, 25 + 5 * (size % FAMILY), hourly_cost
        )
        self.schedule.aircraft[aircraft.tail] = aircraft
        for day, count in enumerate(flights_by_day):
            midnight = FIRST_DAY + timedelta(days=day)
            airport = self.fly_a_day(aircraft, airport, midnight, count)
            if rng.random() < self.options.maintenance:
                night = (midnight + timedelta(hours=hours) for hours in (24, 28))
                self.schedule.maintenance.append(Maintenance(airport, airport, next(night), next(night), aircraft.tail))

    def fly_a_day(self, aircraft: Aircraft, airport: str, midnight: datetime, count: int) -> str:
        """Each flight gets an equal slot of the day, with its turn time. Returns where the aircraft ends."""
        rng, slot, previous = self.rng, (DUSK - DAWN) // max(1, count) // 5, ""
        for position in range(count):
            room = slot - aircraft.turn // 5
            duration = rng.randint(min(8, room), min(36, room))
            start = midnight + timedelta(minutes=DAWN + 5 * (position * slot + rng.randint(0, room - duration)))
            destination = rng.choice(self.spokes if airport in self.hubs else self.hubs)
            relatives = rng.random() >= self.options.restricted
            types = frozenset(self.relatives[aircraft.type] if relatives else [aircraft.type])
            name, after = str(len(self.schedule.flights)), previous if rng.random() < self.options.through else ""
            end = start + timedelta(minutes=5 * duration)
            self.schedule.flights[name] = Flight(airport, destination, start, end, name, types, after=after)
            airport, previous, self.plan[name] = destination, name, aircraft.tail
        return airport

    def numbered(self) -> tuple[Schedule, Plan]:
        """By departure, so that neither names nor rows give the routes away."""
        flights = sorted(self.schedule.flights.values(), key=lambda flight: (flight.begins, self.rng.random()))
        names = {flight.name: f"F{number}" for number, flight in enumerate(flights, start=1)} | {"": ""}
        renamed = [attrs.evolve(flight, name=names[flight.name], after=names[flight.after]) for flight in flights]
        schedule = attrs.evolve(self.schedule, flights={flight.name: flight for flight in renamed})
        return schedule, {names[flight.name]: self.plan[flight.name] for flight in flights}
