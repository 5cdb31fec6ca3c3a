"""In which order the jobs are inserted (Christiaens and Vanden Berghe, 2020)."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, Ints, compiled
from salsa.plugin import Choice, Heuristic

from ..arrays import Network

VARIABLES = (
    Heuristic(
        "mixed", "one of the orders from random to prize that suit the instance, drawn for each search", steady=False
    ),
    Heuristic("random", "the jobs in a random order", steady=False),
    Heuristic("large", "the largest demand first"),
    Heuristic("far", "the farthest from the vehicles' starts first"),
    Heuristic("near", "the nearest to the vehicles' starts first"),
    Heuristic("tight", "the narrowest time window first"),
    Heuristic("early", "the window that opens first"),
    Heuristic("late", "the window that closes last"),
    Heuristic("prize", "the highest prize first"),
    Heuristic("absent", "the job that was left out most often first; for a tight fleet", steady=False),
    Heuristic("former", "in a re-plan, the order of the old plan"),
)
MIXED, RANDOM, LARGE, FAR, NEAR, TIGHT, EARLY, LATE, PRIZE, ABSENT, FORMER = range(11)
# A draw is among so many of the next jobs.
MOST_DRAWN = 8


@compiled
class Orders:
    """In each order the least of its `keys` comes first. `mixture` lists each as often as it is to be drawn."""

    network: Network
    keys: Floats
    mixture: Ints

    def __init__(self, network: Network) -> None:
        self.network, windows, prize = network, network.windows, network.tariff.prize
        capacity = np.nan_to_num(network.fleet.capacity, posinf=1e300).max(axis=0, initial=1e-9)
        size = ((network.loaded + network.carried) / capacity).max(axis=1)
        self.keys = np.zeros((len(VARIABLES), network.visits))
        self.keys[LARGE], self.keys[FAR], self.keys[NEAR] = -size, -network.remoteness, network.remoteness
        self.keys[TIGHT], self.keys[EARLY], self.keys[LATE] = (
            windows.closes - windows.opens,
            windows.opens,
            -windows.closes,
        )
        self.keys[PRIZE], self.keys[FORMER] = -prize, network.tariff.former_rank
        weights = {RANDOM: 4, LARGE: 4, FAR: 2, NEAR: 1, TIGHT: 1, EARLY: 1, LATE: 1, PRIZE: 4}
        useful = [order for order in weights if order == RANDOM or len(np.unique(self.keys[order])) > 1]
        self.mixture = np.repeat(useful, [weights[order] for order in useful])

    def sort(self, jobs: IntList, variables: Choice) -> None:
        order, stream = variables.heuristic, variables.stream
        if order == MIXED:
            order = self.mixture[stream.below(len(self.mixture))]
        for index in range(jobs.size - 1 if order != LARGE and variables.heuristic in (MIXED, RANDOM, ABSENT) else 0):
            other = index + stream.below(jobs.size - index)
            jobs[index], jobs[other] = jobs[other], jobs[index]
        if order != RANDOM:
            jobs.sort_by(self.keys[order])

    def draw_next(self, jobs: IntList, done: int, variables: Choice) -> None:
        for rank in range(min(MOST_DRAWN, jobs.size - done)):
            variables.offer_cost(done + rank, 1.0 + rank)
        drawn = variables.pick()
        jobs[done], jobs[drawn] = jobs[drawn], jobs[done]

    def note_absence(self, job: int) -> None:
        if self.network.tariff.prize[job] == math.inf:
            self.keys[ABSENT, job] -= 1
