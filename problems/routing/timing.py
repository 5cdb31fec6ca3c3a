"""One whole route, timed from end to end: for its duration, and for the user's rules."""

import math
from collections.abc import Sequence

import numpy as np

from salsa.kernel import Floats, Ints, compiled
from salsa.plugin import Rule, Rules

from .arrays import Network
from .instance import Route


@compiled
class Timetable:
    """Fill it with `begin`, `add` and `close`. `drives` has the time of each leg, and `window` the one in use."""

    network: Network
    type: int
    last: int
    count: int
    visits: Ints
    legs: Floats
    drives: Floats
    starts: Floats
    window: Ints
    departure: float
    end: float

    waited: float
    slack: float
    blocking: int

    def __init__(self, network: Network) -> None:
        self.network, self.departure, self.end, self.waited, self.slack = network, 0.0, 0.0, 0.0, 0.0
        self.type = self.last = self.count = self.blocking = 0
        self.visits, self.window = np.zeros((2, network.visits + 1), np.int64)
        self.legs, self.drives, self.starts = np.zeros((3, network.visits + 1))

    def begin(self, vehicle: int) -> None:
        self.type, self.last, self.count = self.network.fleet.type[vehicle], self.network.visits + vehicle, 0

    def add(self, visit: int, distance: float) -> None:
        self.close(visit, distance)
        self.visits[self.count], self.last = visit, visit
        self.count += 1

    def close(self, node: int, distance: float) -> None:
        self.legs[self.count], self.drives[self.count] = distance, self.network.roads.time(self.last, node, distance)

    def view(self) -> Route:
        count = self.count
        return Route(
            self.visits[:count], self.type, self.starts[:count], self.legs[: count + 1], self.departure, self.end
        )

    def schedule(self) -> bool:
        """Finds the times that `Route` defines. False if it breaks a window, the shift or the longest duration."""
        fleet = self.network.fleet
        departure = self.best_departure() if fleet.counts_duration[self.type] else float(fleet.shift_start[self.type])
        time, windows, is_timed = departure, self.network.windows, self.network.is_timed
        for index in range(self.count):
            time += self.drives[index]
            self.starts[index] = time = windows.earliest_start(self.visits[index], time) if is_timed else time
            time += windows.service[self.visits[index]]
        self.departure, self.end = max(departure, self.starts[0] - self.drives[0]), time + self.drives[self.count]
        if self.end == math.inf or self.end > fleet.shift_end[self.type]:
            return False
        return bool(self.end - self.departure <= fleet.max_duration[self.type])

    def best_departure(self) -> float:
        """Leave later while that saves waiting. Where a window's close prevents it, try that visit's next window."""
        windows = self.network.windows
        best = departure = float(self.network.fleet.shift_start[self.type])
        shortest = math.inf
        for index in range(self.count):
            self.window[index] = windows.first[self.visits[index]]
        while self.drive(departure):
            delay = min(self.slack, self.waited)
            if self.end - departure - delay < shortest - windows.leeway:
                best, shortest = departure + delay, self.end - departure - delay
            if self.waited <= self.slack:
                break
            departure += self.slack
            self.window[self.blocking] += 1
        return best

    def drive(self, departure: float) -> bool:
        """In these windows or later ones. Leaving later by more than `slack` would make the `blocking` visit late."""
        windows, time = self.network.windows, departure
        self.waited, self.slack = 0.0, math.inf
        for index in range(self.count):
            visit, window = self.visits[index], self.window[index]
            time += self.drives[index]
            while window < windows.first[visit + 1] and time > windows.closing[window] + windows.leeway:
                window += 1
            if window == windows.first[visit + 1]:
                return False
            self.window[index], start = window, max(time, windows.opening[window])
            self.waited += start - time
            slack = self.waited + max(0.0, windows.closing[window] - start)
            if slack < self.slack:
                self.slack, self.blocking = slack, index
            time = start + windows.service[visit]
        self.end = time + self.drives[self.count]
        return bool(self.end <= self.network.fleet.shift_end[self.type])


@compiled
class Audit:
    """What cannot be told in constant time. It `is_needed` if durations count, or there are rules."""

    timetable: Timetable
    rules: Rules
    is_needed: bool

    def __init__(self, network: Network, rules: Sequence[Rule]) -> None:
        self.timetable = Timetable(network)
        self.rules = Rules(rules, self.timetable, most=network.tariff.most_rule_cost)
        self.is_needed = bool(rules) or network.counts_duration

    def cost(self) -> float:
        """Of the timetable's route: its time and its rules. Infinite if it is not legal."""
        timetable = self.timetable
        if timetable.count == 0:
            return 0.0
        if not timetable.schedule():
            return math.inf
        cost = float(timetable.network.fleet.time_cost[timetable.type]) * (timetable.end - timetable.departure)
        return cost + self.rules.total() if self.rules.exist else cost
