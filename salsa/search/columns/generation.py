"""Generating columns for one node, until its linear programme is solved."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from salsa.kernel import Floats
from salsa.search.columns.block import Block
from salsa.search.columns.pricer import Pricer
from salsa.search.columns.restricted import Relaxed, RestrictedMaster
from salsa.search.columns.restrictions import Restrictions

# Of the box around a price: its first width as a share of the spread of prices, and its change after a move.
FIRST_WIDTH, WIDENING, NARROWING = 0.1, 2.0, 0.8
# The search gives up on a node whose prices press on a box this wide. HiGHS takes 1e20 for infinite.
LARGEST_WIDTH = 1e17


class Solved(NamedTuple):
    """`bound` is proved; `relaxed` is None if the LP failed."""

    bound: float
    relaxed: Relaxed | None
    prices: Floats


class Generation:
    def __init__(self, block: Block, pricer: Pricer, on_round: Callable[[float], None]) -> None:
        self.block, self.pricer, self.on_round = block, pricer, on_round
        self.lp = RestrictedMaster(block, pricer.worker)
        guess = block.master.first_prices[block.items]
        self.first_width = max(FIRST_WIDTH * float(guess.std()), 1e-3 * float(np.abs(guess).mean()), 0.01)

    def bound_at(self, prices: Floats) -> float:
        """Of the whole block. It also gives the programme its first columns."""
        limits = np.where(self.lp.least > 0, self.block.master.greatest_cost + np.abs(prices).sum() + 1, 0.0)
        found = self.pricer.round(self.block, Restrictions(), prices, limits)
        self.lp.add(found.columns)
        return self.lp.lagrangian(prices, found.proved)

    def solve(
        self,
        node: Restrictions,
        centre: Floats,
        bound: float,
        on_bound: Callable[[float], None],
        rounds: float = math.inf,
    ) -> Solved:
        """The box moves to any prices that seem better than its centre, and widens where they press on it."""
        block, lp, items = self.block, self.lp, len(centre)
        lp.restrict(node)
        widths, at_centre = np.full(lp.rows, self.first_width), -math.inf
        widths[items:] = abs(block.master.greatest_cost) + np.abs(centre).sum() + 1
        while True:
            relaxed = lp.solve(centre - widths[:items], np.append(centre, np.zeros(len(block.groups))) + widths)
            if relaxed is None:
                return Solved(bound, None, centre)
            is_strained = relaxed.strain > 0
            block.offer([*node.fixed, *(column for column, share in relaxed.used if share > 0.5)])
            if block.rules_out(bound) or (not is_strained.any() and block.rounded(bound) >= relaxed.cost - 1e-6):
                return Solved(bound, relaxed, centre)
            found = self.pricer.round(block, node, relaxed.item_prices, relaxed.group_prices)
            bound, rounds = max(bound, lp.lagrangian(relaxed.item_prices, found.proved)), rounds - 1
            self.on_round(relaxed.cost)
            on_bound(bound)
            is_stalled, estimate = lp.add(found.columns) == 0, lp.lagrangian(relaxed.item_prices, found.found)
            if is_stalled or estimate > at_centre:
                centre, at_centre = relaxed.item_prices, estimate
                narrowed = np.maximum(self.first_width, NARROWING * widths)
                # While there is no solution, all prices may have to grow together until they prove that.
                widths = np.where(
                    is_strained | (is_stalled and block.best is None),
                    WIDENING * widths,
                    widths if is_stalled else narrowed,
                ).clip(max=LARGEST_WIDTH)
            is_stuck = (is_stalled and not is_strained.any()) or (widths[is_strained] == LARGEST_WIDTH).any()
            if rounds <= 0 or block.rules_out(bound) or is_stuck:
                return Solved(bound, relaxed, centre)
