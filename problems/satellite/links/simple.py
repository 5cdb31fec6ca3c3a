"""Propagation without SCO: time windows follow from the possible neighbours alone (Caseau 2.2, rule 1)."""

import math

from salsa.kernel import IntList, compiled

from .chains import OUT, Chains
from .neighbours import Neighbours


@compiled
class SimpleRules:
    chains: Chains
    neighbours: Neighbours

    def __init__(self, neighbours: Neighbours) -> None:
        self.chains, self.neighbours = neighbours.chains, neighbours

    def link(self, task: int, successor: int) -> bool:
        self.chains.include(task)
        self.chains.include(successor)
        return self.chains.order(task, successor, 1)

    def propagate(self) -> bool:
        chains = self.chains
        if self.neighbours.closes_loop(chains.tasks.end, chains.tasks.start):
            for index in range(chains.loose.size):
                if not chains.drop(chains.loose[index]):
                    return False
            return chains.tails.size == 0
        for index in range(chains.heads.size + chains.loose.size):
            task = self.either(chains.heads, chains.loose, index)
            if chains.status[task] != OUT and not chains.push_after(task, self.soonest_arrival(task)):
                return False
        for index in range(chains.tails.size + chains.loose.size):
            task = self.either(chains.tails, chains.loose, index)
            if chains.status[task] != OUT and not chains.push_before(task, self.last_departure(task)):
                return False
        return True

    def soonest_arrival(self, task: int) -> float:
        chains, soonest = self.chains, math.inf
        for index in range(chains.tails.size + chains.loose.size):
            other = self.either(chains.tails, chains.loose, index)
            arrival = chains.tasks.arrival(other, chains.earliest[other], task)
            if arrival < soonest and chains.status[other] != OUT and self.neighbours.may_follow(other, task):
                soonest = arrival
                if soonest <= chains.earliest[task]:
                    break
            chains.work += 4
        return soonest

    def last_departure(self, task: int) -> float:
        chains, last = self.chains, -math.inf
        for index in range(chains.heads.size + chains.loose.size - 1, -1, -1):
            other = self.either(chains.loose, chains.heads, index)
            departure = chains.tasks.departure(task, other, chains.latest[other])
            if departure > last and self.neighbours.may_follow(task, other):
                last = departure
                if last >= chains.latest[task]:
                    break
            chains.work += 4
        return last

    def either(self, first: IntList, second: IntList, index: int) -> int:
        """Reads two lists as one."""
        return first[index] if index < first.size else second[index - first.size]
