"""The travelling salesman in plain Python. A plan lists the cities in the order of the tour, from city 0."""

from pathlib import Path

import numpy as np

from salsa.kernel import IntList, Ints
from salsa.plugin import NOTHING, SOLVED, Choice, Fragment, Heuristic, Model, Solution, TrailedSpace

from .tsplib import TsplibProblem


class Tours(TrailedSpace):
    """A tour through some of the cities. The decision `city * count + other` inserts a city after another."""

    def __init__(self, distance: Ints) -> None:
        super().__init__()
        self.distance, self.count = distance, len(distance)
        self.following, self.is_freed = self.trail.ints(self.count, NOTHING), self.trail.ints(self.count)
        self.is_refuted, self.following[0] = self.trail.ints(self.count**2), 0
        self.least_length = float(np.sort(distance)[:, 1].sum())  # If each city led to its nearest.

    def reset(self) -> bool:
        self.rewind()
        return True

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.rewind()
        for index in range(fragment.items.size):
            self.is_freed[fragment.items[index]] = 1
        for index in range(self.count - 1, 0, -1):  # Backwards, each goes straight after city 0.
            if not self.is_freed[solution.values[index]]:
                self.post(solution.values[index] * self.count)
        return True

    def choose(self, variables: Choice, values: Choice) -> int:
        for city in range(self.count):
            if self.following[city] == NOTHING:
                variables.offer(city, variables.stream.uniform() if variables.heuristic else self.distance[0, city])
        city, distance = variables.pick(), self.distance
        if city == NOTHING:
            return SOLVED
        for other in range(self.count):
            after, decision = self.following[other], city * self.count + other
            if after != NOTHING and not self.is_refuted[decision]:
                detour = distance[other, city] + distance[city, after] - distance[other, after]
                values.offer_cost(decision, max(0, detour))
        decision = values.pick()  # If there was no offer, this is a dead end.
        variables.closeness = values.closeness
        return decision

    def post(self, decision: int) -> bool:
        city, other = divmod(decision, self.count)
        self.following[city], self.following[other] = self.following[other], city
        return True

    def refute(self, decision: int) -> bool:
        self.is_refuted[decision] = 1
        return True

    def bound(self) -> float:
        return -self.least_length

    def score(self) -> float:
        return -float(sum([self.distance[city, self.following[city]] for city in range(self.count)]))

    def store(self, values: IntList) -> None:
        values.append(0)
        while values.size < self.count:
            values.append(self.following[values[values.size - 1]])


class Neighbours:
    def __init__(self, distance: Ints) -> None:
        self.nearest = np.argsort(distance, kind="stable")

    def select(self, solution: Solution, fragment: Fragment) -> int:
        centre = fragment.places.below(len(self.nearest))
        for rank in range(fragment.wanted(len(self.nearest))):
            fragment.items.append(self.nearest[centre, rank])
        return 0


class Tsp(TsplibProblem):
    """Visit each city once, by the shortest round trip (travelling salesman)."""

    name = "tsp"
    maximise = False
    models = (Model(Tours, (Heuristic("far", "the city farthest from the first"), Heuristic("any", "a random city"))),)
    fragments = (Heuristic("near", "the N cities nearest to a random one"),)
    terms = Path(__file__).parent / "terms"

    def fragmenter(self, distance: Ints) -> Neighbours:
        return Neighbours(distance)
