"""What it costs to leave a job out, and in a re-plan to give a visit to another vehicle."""

import math

import numpy as np

from salsa.kernel import Flags, Floats, Ints, compiled
from salsa.plugin import Baseline

from .instance import LARGEST_NUMBER, Day
from .roads import NONE

# In place of a visit's former vehicle: the old plan does not serve the visit, or the vehicle has gone.
NEW, GONE = -2, -3
# In a re-plan a rule may give a route so many times what all else can cost. Beyond, it could outweigh a change.
RULE_HEADROOM = 10


@compiled
class Tariff:
    """A job's `prize` stands at its first visit, and is infinite if the job is required.

    `former` has each visit's vehicle in the old plan, and such a vehicle `is_named`. A visit that the old plan
    does not serve may stay out for its prize alone.
    """

    prize: Floats
    former: Ints
    former_rank: Floats
    is_named: Flags
    change_weight: float
    open_weight: float
    most_rule_cost: float

    def __init__(self, day: Day, baseline: Baseline | None) -> None:
        vehicles = {name: number for number, name in enumerate(day.vehicles)}
        old = {visit: vehicles.get(vehicle, GONE) for visit, vehicle in baseline.rows} if baseline else {}
        self.former = np.array([old.get(visit.name, NEW) for visit in day.visits], np.int64)
        ranks = {visit: rank for rank, visit in enumerate(baseline.order if baseline else ()) if visit in old}
        self.former_rank = np.array([ranks.get(visit.name, math.inf) for visit in day.visits], float)
        self.former_rank[self.former < 0] = math.inf
        self.is_named = np.isin(np.arange(len(day.vehicles)), self.former)
        self.change_weight, self.open_weight, self.most_rule_cost = 0.0, 0.0, LARGEST_NUMBER
        if baseline:
            most = _most_cost(day)
            self.most_rule_cost = min(LARGEST_NUMBER, RULE_HEADROOM * (most + 1))
            routes = min(len(day.vehicles), len(day.visits))
            self.change_weight, self.open_weight = baseline.weights(
                most + 2 * self.most_rule_cost * routes * len(day.rules)
            )
        jobs = np.array([day.numbers[visit.pickup or visit.name] for visit in day.visits], np.int64)
        self.prize = np.array([visit.prize for visit in day.visits], float)
        deliveries = np.flatnonzero(jobs != np.arange(len(jobs)))
        self.prize[jobs[deliveries]] = self.prize[deliveries]
        np.add.at(self.prize, jobs, [self.weight(visit, NONE) for visit in range(len(jobs))] if baseline else 0.0)

    def weight(self, visit: int, vehicle: int) -> float:
        """What a re-plan adds for giving the visit to the vehicle, or with NONE for leaving it out."""
        former = self.former[visit]
        if former in (NEW, vehicle):
            return 0.0
        return self.change_weight + (self.open_weight if vehicle == NONE else 0.0)


def _most_cost(day: Day) -> float:
    """No plan costs more, without its rules."""
    distance, time = day.travel.longest()
    routes = min(len(day.vehicles), len(day.visits))
    last_opening = max((visit.windows[-1][0] for visit in day.visits if visit.windows), default=0.0)
    busy = (len(day.visits) + routes) * time + math.fsum(visit.service for visit in day.visits)
    return (
        max((one.distance_cost for one in day.types), default=0.0) * (len(day.visits) + routes) * distance
        + max((one.time_cost for one in day.types), default=0.0) * (busy + routes * last_opening)
        + max((one.fixed_cost for one in day.types), default=0.0) * routes
        + math.fsum(visit.prize for visit in day.visits if visit.prize < math.inf)
    )
