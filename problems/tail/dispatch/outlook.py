"""How long an aircraft must still fly before it can have a check."""

import math

import numpy as np

from salsa.kernel import Ints, compiled

from ..hours import ENDLESS
from .network import Network


@compiled
class Outlook:
    """For each state, the `least_run` in minutes if the aircraft has no check where it stands, and when it must leave
    there at the `latest`. Both allow only the moves that pruning has left.
    """

    network: Network
    least_run: Ints
    latest: Ints

    def __init__(self, network: Network) -> None:
        self.network = network
        self.least_run, self.latest = np.zeros((2, network.timetable.most_pairs), np.int64)

    def compute(self) -> None:
        network, task, groups = self.network, self.network.task, self.network.groups
        for state in range(network.retired * groups, network.blocked * groups):
            self.least_run[state], self.least_run[state + groups] = 0, ENDLESS
            self.latest[state], self.latest[state + groups] = 0, -ENDLESS
        for trip in range(network.retired - 1, -1, -1):
            for group in range(groups):
                state, aircraft = trip * groups + group, task.delegates[group]
                run, latest = self.least_run[network.stay[state]], self.latest[network.stay[state]]
                if network.is_open(network.fly[state]) and task.costs[state] < math.inf:
                    task.measure(trip, aircraft, ENDLESS, ENDLESS)
                    onward = (
                        0 if task.meter.has_checked else self.run_from(network.fly[state], aircraft, task.foot[trip])
                    )
                    run = min(run, task.meter.first_run + onward)
                    latest = max(latest, network.timetable.start[task.heads[trip]])
                self.least_run[state], self.latest[state] = run, latest
        network.work += 25 * network.retired * groups

    def run_from(self, state: int, aircraft: int, last: int) -> int:
        """The least that the aircraft flies before a check, if it is in this state after its `last` activity."""
        timetable = self.network.timetable
        can_rest = timetable.checks.is_check(
            aircraft, timetable.destination[last], timetable.checks.landed[last], self.latest[state]
        )
        return 0 if can_rest else int(self.least_run[state])
