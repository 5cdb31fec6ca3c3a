"""Random months. The paper names an instance by its crew members, preassignments and pairings, as in 65-165-250."""

import random
from datetime import datetime

import attrs

from salsa.errors import InputError
from salsa.plugin import option

from .month import Duty, Member, Month, minutes

DAY, FIRST_DAY = 24 * 60, minutes(datetime(2026, 3, 1))
REST, MONTHLY_CREDIT, WEEKLY_CREDIT = 720, 5100, 1800
QUALIFICATION = frozenset(["ETOPS"])
TRIES = 100
TINY = {"crew": 2, "preassigned": 1, "pairings": 7, "days": 7, "wishes": 3}


@attrs.frozen
class GeneratorOptions:
    crew: int = option(20, "how many crew members", low=1, high=2000)
    preassigned: int = option(20, "how many preassigned activities", high=20_000)
    pairings: int = option(120, "how many pairings", high=10_000)
    days: int = option(28, "how many days", low=7, high=366)
    bases: int = option(1, "how many bases", low=1, high=100)
    wishes: int = option(8, "how many pairings each crew member wishes for", high=200)


def generate(options: GeneratorOptions, seed: int) -> Month:
    rng, bases = random.Random(seed), [f"B{number + 1}" for number in range(min(options.bases, options.crew))]
    limits = REST, MONTHLY_CREDIT * options.days // 28, WEEKLY_CREDIT
    crew = [
        Member(
            f"E{number + 1:03}",
            bases[number % len(bases)],
            *limits,
            QUALIFICATION if rng.random() < 0.7 else frozenset(),
        )
        for number in range(options.crew)
    ]
    for _ in range(options.preassigned):
        _preassign(crew, options.days, rng)
    pairings = [
        _pairing(f"P{number + 1}", rng.choice(crew).base, options.days, rng) for number in range(options.pairings)
    ]
    of_base = {base: [pairing.name for pairing in pairings if pairing.base == base] for base in bases}
    costs = {
        (member.name, name): -100.0 * rng.randint(1, 5)
        for member in crew
        for name in rng.sample(of_base[member.base], min(options.wishes, len(of_base[member.base])))
    }
    return Month({member.name: member for member in crew}, {pairing.name: pairing for pairing in pairings}, costs)


def _preassign(crew: list[Member], days: int, rng: random.Random) -> None:
    """Days off, or training that earns credit."""
    for _ in range(TRIES):
        who, start = rng.randrange(len(crew)), FIRST_DAY + DAY * rng.randrange(days)
        duty = Duty(start, start + DAY * rng.randint(1, 3), rng.choice([0, 0, 300]))
        busier = attrs.evolve(crew[who], preassigned=(*crew[who].preassigned, duty))
        if not busier.fault([]):
            crew[who] = busier
            return
    raise InputError("there is no room for so many preassigned activities")


def _pairing(name: str, base: str, days: int, rng: random.Random) -> Duty:
    nights = rng.choice([0, 0, 1, 1, 2, 3])
    start = FIRST_DAY + DAY * rng.randrange(days - nights) + rng.randrange(5 * 60, 14 * 60, 5)
    credit = sum(rng.randint(200, 440) for _ in range(nights + 1))
    requires = QUALIFICATION if rng.random() < 0.15 else frozenset()
    return Duty(start, start + DAY * nights + rng.randrange(8 * 60, 11 * 60, 5), credit, name, base, requires)
