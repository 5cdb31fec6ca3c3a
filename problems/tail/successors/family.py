"""The variables of one family, and their first domains."""

from collections.abc import Iterator

import numpy as np

from salsa.errors import InputError
from salsa.kernel import Flags, Ints

from ..timetable import NONE, Timetable

# The domains take a bit for each pair of activities, and a search trails each bit that it clears.
MOST_ACTIVITIES = 10_000


class Family:
    """Its activities count from 0: the legs, then the starts. A route's last activity is followed by its start.

    An uncovered leg is followed by itself, and its vehicle means nothing.

    All successors are numbered first, as a search branches on these alone. Predecessors and vehicles follow.
    """

    def __init__(self, timetable: Timetable, number: int) -> None:
        self.timetable = timetable
        self.legs = np.arange(*timetable.first_leg[number : number + 2])
        self.fleet = np.arange(*timetable.first_aircraft[number : number + 2])
        self.activities: Ints = np.concatenate([self.legs, timetable.leg_count + self.fleet])
        if len(self.activities) > MOST_ACTIVITIES:
            raise InputError(
                f"the successor model takes {MOST_ACTIVITIES:,} flights and aircraft that can mix, and here are"
                f" {len(self.activities):,}; use a heuristic of the dispatch model, such as safest"
            )
        first, total = int(timetable.first_leg[number] + timetable.first_aircraft[number]), len(timetable.start)
        self.successors, self.predecessors, self.vehicles = (
            range(first + row * total, first + row * total + len(self.activities)) for row in range(3)
        )

    def allowed_vehicles(self) -> Flags:
        timetable = self.timetable
        costs = timetable.costs[timetable.first_cost[self.legs, None] + timetable.kind[self.fleet]]
        owners = timetable.owner[self.legs, None]
        allowed = np.isfinite(costs) & ((owners == NONE) | (owners == self.fleet))
        return np.concatenate([allowed, np.eye(len(self.fleet), dtype=np.bool_)])

    def vehicle_domains(self) -> Flags:
        allowed = self.allowed_vehicles()
        allowed[:, :1] |= ~allowed.any(axis=1, keepdims=True)
        return allowed

    def connections(self) -> Flags:
        """Whether some vehicle could do the column's activity right after the row's."""
        timetable, legs, vehicles = self.timetable, self.legs, self.allowed_vehicles()
        turns = timetable.turn[self.fleet]
        quickest = np.where(vehicles, turns, turns.max()).min(axis=1)
        distinct, likeness = np.unique(vehicles, axis=0, return_inverse=True)
        shares_a_vehicle = distinct.astype(np.float32) @ distinct.T.astype(np.float32) > 0
        possible = np.zeros((len(vehicles), len(vehicles)), np.bool_)
        possible[:, len(legs) :] = vehicles
        for row, activity in enumerate(self.activities):
            later = np.flatnonzero(timetable.origin[legs] == timetable.destination[activity])
            later = later[later > row] if row < len(legs) else later
            later = later[~timetable.continues[legs[later]] | (legs[later] == activity + 1)]
            needs_turn = (
                timetable.is_flown[activity] & timetable.is_flown[legs[later]] & ~timetable.continues[legs[later]]
            )
            ready = timetable.end[activity] + needs_turn * np.maximum(quickest[row], quickest[later])
            possible[row, later] = (timetable.start[legs[later]] >= ready) & shares_a_vehicle[
                likeness[row], likeness[later]
            ]
        optional = np.flatnonzero(np.isfinite(timetable.penalty[legs]))
        possible[optional, optional] = True
        return possible

    def overlaps(self) -> Iterator[list[int]]:
        """The vehicles of required legs that are under way together, at as few times as it takes to meet every leg."""
        starts, ends = self.timetable.start[self.legs], self.timetable.end[self.legs]
        ends, moment = np.where(np.isfinite(self.timetable.penalty[self.legs]), starts, ends), -np.inf
        for leg in np.argsort(ends, kind="stable"):
            if moment < starts[leg] < ends[leg]:
                moment = ends[leg] - 1
                together = np.flatnonzero((starts <= moment) & (moment < ends))
                if len(together) > 1:
                    yield [self.vehicles[position] for position in together]
