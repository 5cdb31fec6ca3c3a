"""Rosters as columns: each crew member is a group with one pricing problem, and each base a block."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from salsa.kernel import IntList, compiled
from salsa.plugin import Column, Master, PathSpace, Prices, common_step

from ..common import NONE
from .arrays import Duties
from .rules import Rosters


class RosterMaster(Master):
    def __init__(self, duties: Duties, cost_step: float | None = None) -> None:
        self.duties, crew = duties, len(duties.rest)
        self.open_costs, self.item_block, self.group_block = duties.penalty, duties.base, duties.crew_base
        self.first_prices = np.minimum(duties.penalty, duties.cost.min(axis=1, initial=math.inf))
        self.group_of, self.least, self.most = np.arange(crew), np.zeros(crew, np.int64), np.ones(crew, np.int64)
        self.greatest_cost = float(np.maximum(duties.penalty, 0).sum())
        self.cost_step = cost_step or common_step(np.append(duties.cost[duties.cost != 0], duties.penalty))

    def columns(self, values: Sequence[int]) -> list[Column]:
        rosters = defaultdict(list)
        for pairing, member in enumerate(values):
            if member != NONE:
                rosters[member].append(pairing)
        return [Column(who, tuple(items), self.duties.cost[items, who].sum()) for who, items in rosters.items()]

    def values(self, columns: Sequence[Column]) -> list[int]:
        holders = {pairing: member for member, pairings, _ in columns for pairing in pairings}
        return [holders.get(pairing, NONE) for pairing in range(self.duties.pairings)]


@compiled
class RosterPricing(PathSpace):
    """Each pairing has a node, and before it one for being rested by its start. These form a chain.

    A roster stays legal without any of its pairings, so those that gain nothing at these prices are left out.
    """

    duties: Duties
    rosters: Rosters
    gainful: IntList

    def __init__(self, prices: Prices, duties: Duties, uses_costs: bool) -> None:
        super().__init__(prices, 2 * duties.pairings + 3, has_rules=True, uses_costs=uses_costs)
        self.duties, self.rosters, self.gainful = duties, Rosters(duties, self.trail), IntList()

    def build(self, problem: int) -> None:
        duties, gainful, graph = self.duties, self.gainful, self.graph
        gainful.clear()
        for pairing in range(duties.pairings):
            gains = duties.cost[pairing, problem] < self.prices.of_item[pairing] and self.prices.usable[pairing]
            if gains and self.may_take(pairing):
                gainful.append(pairing)
        self.work += 3 * duties.pairings
        for index in range(gainful.size):
            self.add_node()
            self.add_item(gainful[index], duties.cost[gainful[index], problem])
        self.add_node()
        for index in range(gainful.size):
            graph.add_edge(2 * index, 2 * index + 1, 0.0)
            graph.add_edge(2 * index, 2 * index + 2, 0.0)
            later = index + 1
            while later < gainful.size and not self.rosters.rests(gainful[index], gainful[later], problem):
                later += 1
            graph.add_edge(2 * index + 1, 2 * later, 0.0)

    def take(self, item: int) -> None:
        self.rosters.give(item, self.prices.problem)

    def may_take(self, item: int) -> bool:
        return self.rosters.fits(item, self.prices.problem)
