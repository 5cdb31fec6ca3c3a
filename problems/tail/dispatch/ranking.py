"""Scoring the candidates for a trip."""

import math

import numpy as np

from salsa.kernel import Floats, compiled
from salsa.plugin import Choice

from .guide import SAFEST, Guide
from .planes import Planes

# In the family's spreads: the regret for each fault, and for sending a tired plane where a fresh one stands.
FAULT_REGRET, TIREDNESS_REGRET = 1.0, 0.05


@compiled
class Ranking:
    """A `burden` is what the network does not see of sending a plane. Under a flow it decides only within a group."""

    planes: Planes
    guide: Guide
    burdens: Floats
    least_burden: Floats

    def __init__(self, planes: Planes) -> None:
        self.planes, self.guide = planes, planes.guide
        self.burdens, self.least_burden = np.zeros((2, planes.nobody + 1))

    def offer(self, variables: Choice, values: Choice) -> None:
        candidates, least_regret = self.planes.candidates, math.inf
        self.weigh_burdens()
        for index in range(candidates.size):
            least_regret = min(least_regret, self.regret(candidates[index]))
        for index in range(candidates.size):
            candidate = candidates[index]
            if variables.heuristic <= SAFEST:
                score = self.odds(candidate)
            else:
                score = self.guide.score(self.regret(candidate) - least_regret, variables)
            variables.offer(candidate, score)
            if values.is_random:
                values.offer(candidate, score)

    def weigh_burdens(self) -> None:
        planes, task = self.planes, self.planes.network.task
        count = planes.candidates.size - (planes.candidates[planes.candidates.size - 1] == planes.nobody)
        for index in range(count):
            self.least_burden[task.group[planes.aircraft(planes.candidates[index])]] = math.inf
        for index in range(count):
            plane, group = planes.candidates[index], task.group[planes.aircraft(planes.candidates[index])]
            self.burdens[plane] = 0.0 if task.is_plain else self.burden(plane)
            self.least_burden[group] = min(self.least_burden[group], self.burdens[plane])

    def burden(self, plane: int) -> float:
        planes, logbook, task = self.planes, self.planes.logbook, self.planes.network.task
        aircraft, state, trip = planes.aircraft(plane), planes.states[plane], planes.trip()
        logbook.appraise(aircraft, state, trip, False)
        faults_by_staying = logbook.new_faults
        logbook.appraise(aircraft, state, trip, True)
        burden = FAULT_REGRET * (logbook.new_faults - faults_by_staying)
        burden += TIREDNESS_REGRET * (1 - logbook.freshness(aircraft, trip))
        return burden * self.guide.spread() + (max(0.0, logbook.cost - task.costs[state]) if task.is_merged else 0.0)

    def regret(self, candidate: int) -> float:
        planes = self.planes
        if candidate == planes.nobody:
            return planes.bound.rise_by_leaving(planes.trip())
        return self.guide.regret(planes.states[candidate], planes.trip()) + float(self.burdens[candidate])

    def odds(self, candidate: int) -> float:
        planes, flow = self.planes, self.guide.flow
        if candidate == planes.nobody:
            return flow.odds_of_leaving(planes.trip())
        state, least = (
            planes.states[candidate],
            self.least_burden[planes.network.task.group[planes.aircraft(candidate)]],
        )
        excess = (self.burdens[candidate] - least) / (TIREDNESS_REGRET * self.guide.spread())
        return float(planes.count_in(state) * flow.odds(state, planes.trip()) / (1 + excess))
