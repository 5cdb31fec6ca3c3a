"""The tasks as arrays, numbered from 0 in the order of time."""

import numpy as np

from salsa.kernel import Floats, Ints, compiled

from .orlib import Tasks


@compiled
class Successions:
    """They are sorted by their `earlier` task; `arrivals` has their numbers by their `later` one."""

    crews: int
    limit: int
    start: Ints
    end: Ints
    earlier: Ints
    later: Ints
    cost: Floats
    first_departure: Ints
    first_arrival: Ints
    arrivals: Ints
    cheapest_arrival: Floats

    def __init__(self, tasks: Tasks) -> None:
        self.order = tasks.in_order()
        self.crews, self.limit, place = tasks.crews, tasks.limit, {task: n for n, task in enumerate(self.order)}
        self.start, self.end = np.array([tasks.times[task] for task in self.order], np.int64).T.copy()
        self.costs = {(place[one], place[other]): cost for (one, other), cost in tasks.costs.items()}
        rows = np.array(sorted((*pair, cost) for pair, cost in self.costs.items()), np.int64).reshape(-1, 3)
        self.earlier, self.later, self.cost = rows[:, 0].copy(), rows[:, 1].copy(), rows[:, 2].astype(float)
        self.arrivals, numbers = np.argsort(self.later, kind="stable"), np.arange(len(self.order) + 1)
        self.first_departure = np.searchsorted(self.earlier, numbers)
        self.first_arrival = np.searchsorted(self.later[self.arrivals], numbers)
        self.cheapest_arrival = np.full(len(self.order), np.inf)
        np.minimum.at(self.cheapest_arrival, self.later, self.cost)
