"""The ways to pick a candidate at random (Gomes, Selman and Kautz; Otten 3.1 and 3.2)."""

import math

from salsa.kernel import IntList, Stream, compiled
from salsa.kernel.lists import FloatList

NEVER_DRAWN, AMONG_TIES, BY_SHORTFALL, BY_RANK = range(4)


@compiled
class Lottery:
    """`strength` is the rule's one number: a share for ties, a base for shortfalls, a ratio for ranks."""

    rule: int
    strength: float
    stream: Stream
    candidates: IntList
    costs: FloatList
    order: IntList

    def __init__(self, rule: int, strength: float, stream: Stream) -> None:
        self.rule, self.strength, self.stream = rule, strength, stream
        self.candidates, self.costs, self.order = IntList(), FloatList(), IntList()

    def enter(self, candidate: int, cost: float) -> None:
        self.candidates.append(candidate)
        self.costs.append(cost)

    def admits(self, cost: float, least: float) -> bool:
        return self.rule != AMONG_TIES or cost <= least or cost <= least + self.strength * abs(least)

    def draw(self, least: float, unit: float) -> int:
        """One of the candidates, which then all leave. A shortfall from the `least` cost counts in `unit`s."""
        index = self.draw_by_rank() if self.rule == BY_RANK else self.draw_by_weight(least, unit)
        winner = self.candidates[index]
        self.candidates.size = self.costs.size = 0
        return winner

    def draw_by_weight(self, least: float, unit: float) -> int:
        costs, total = self.costs.items, 0.0
        for index in range(self.costs.size):
            if costs[index] == least or (self.rule == AMONG_TIES and self.admits(costs[index], least)):
                total += 1.0
            elif self.rule == BY_SHORTFALL and unit < math.inf:
                total += self.strength ** ((least - costs[index]) / unit)
            costs[index] = total
        point, index = self.stream.uniform() * total, 0
        while costs[index] <= point:
            index += 1
        return index

    def draw_by_rank(self) -> int:
        costs, count = self.costs.items, self.costs.size
        if self.strength == 1:
            return self.stream.below(count)
        self.order.clear()
        for index in range(count):
            self.order.append(index)
        self.order.sort_by(costs)
        rank = self.draw_rank(count)
        cost = costs[self.order[rank]]
        # Equals rank in the order in which they came, which the sort does not keep.
        for index in range(count):
            rank -= costs[index] < cost
        index = -1
        while rank >= 0:
            index += 1
            rank -= costs[index] == cost
        return index

    def draw_rank(self, count: int) -> int:
        """From a geometric distribution that is cut off at `count`."""
        if self.strength == 0:
            return 0
        ratio = min(self.strength, 1 / self.strength)
        rank = min(count - 1, int(math.log(1 - self.stream.uniform() * (1 - ratio ** float(count))) / math.log(ratio)))
        return rank if self.strength < 1 else count - 1 - rank
