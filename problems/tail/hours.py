"""Checks by flight hours, in whole minutes."""

import math
from collections.abc import Mapping

import numpy as np

from salsa.kernel import Ints, compiled

from .check import LEEWAY
from .instance import Aircraft, Schedule
from .legs import Leg

ENDLESS = 1 << 50


def _minutes(hours: float) -> int:
    return max(0, math.floor(min(60 * (hours + LEEWAY), ENDLESS)))


@compiled
class Checks:
    """A leg's parts are its flights, or its maintenance. `stay` is how long a check takes, by type and place.

    After an activity an aircraft is on the ground from `landed` on. That is unknown at its start.
    """

    exist: bool
    interval: Ints
    first_left: Ints
    type: Ints
    stay: Ints
    landed: Ints
    first_part: Ints
    part_place: Ints
    part_start: Ints
    part_end: Ints
    part_minutes: Ints

    def __init__(self, schedule: Schedule, legs: list[Leg], fleet: list[Aircraft], airports: Mapping[str, int]) -> None:
        self.exist = schedule.has_check_intervals
        self.interval = np.array([_minutes(one.check_interval) for one in fleet], np.int64)
        self.first_left = np.array([_minutes(one.check_interval - one.hours_since_check) for one in fleet], np.int64)
        self.landed = np.array([leg.last.end for leg in legs] + [ENDLESS] * len(fleet), np.int64)
        self.first_part = np.cumsum([0, *(len(leg.flights) or 1 for leg in legs)], dtype=np.int64)
        # A through flight may stop where no leg begins or ends.
        places = dict(airports)
        parts = [
            (
                places.setdefault(part.origin, len(places)),
                part.start,
                part.end,
                (part.end - part.start) * bool(leg.flights),
            )
            for leg in legs
            for part in leg.flights or [leg.first]
        ]
        columns = np.array(parts, np.int64).reshape(-1, 4).T.copy()
        self.part_place, self.part_start, self.part_end, self.part_minutes = columns
        types = {type_: number for number, type_ in enumerate(dict.fromkeys(one.type for one in fleet))}
        self.type = np.array([types[one.type] for one in fleet], np.int64)
        self.stay = np.full((len(types), len(places)), ENDLESS)
        for type_, number in types.items():
            for airport, duration in schedule.check_durations(type_).items():
                if airport in places:
                    self.stay[number, places[airport]] = duration

    def are_due(self, aircraft: int) -> bool:
        return bool(self.interval[aircraft] < ENDLESS)

    def is_check(self, aircraft: int, place: int, landed: int, leaving: int) -> bool:
        return bool(leaving - landed >= self.stay[self.type[aircraft], place])


@compiled
class Meter:
    """Follows one aircraft along legs. It has `left` minutes until a check, and has flown `overrun` too many.

    `first_run` is what it flew before its first check, or all if it `has_checked` none.
    """

    checks: Checks
    aircraft: int
    left: int
    landed: int
    overrun: int
    first_run: int
    has_checked: bool

    def __init__(self, checks: Checks) -> None:
        self.checks = checks
        self.begin(0, 0, 0)

    def begin(self, aircraft: int, left: int, landed: int) -> None:
        self.aircraft, self.left, self.landed = aircraft, left, landed
        self.overrun, self.first_run, self.has_checked = 0, 0, False

    def take(self, leg: int) -> None:
        checks = self.checks
        for part in range(checks.first_part[leg], checks.first_part[leg + 1]):
            minutes, place = checks.part_minutes[part], checks.part_place[part]
            if minutes == 0 or checks.is_check(self.aircraft, place, self.landed, checks.part_start[part]):
                self.left, self.has_checked = checks.interval[self.aircraft], True
            if not self.has_checked:
                self.first_run += minutes
            self.overrun += max(0, minutes - self.left)
            self.left, self.landed = max(0, self.left - minutes), checks.part_end[part]
