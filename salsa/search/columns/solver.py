"""Branch-and-price on one block, in stages."""

import heapq
import math
from collections.abc import Callable
from itertools import count

import attrs
import numpy as np

from salsa.plugin import Column, PathSpace
from salsa.search.columns import highs
from salsa.search.columns.block import Block
from salsa.search.columns.branching import children
from salsa.search.columns.flow import solve_flow
from salsa.search.columns.generation import Generation, Solved
from salsa.search.columns.pricer import Pricer
from salsa.search.columns.restricted import add_columns
from salsa.search.columns.restrictions import Restrictions

ROUNDS_IN_A_DIVE = 12
# A step of a dive fixes the whole columns, and one in so many of the others.
DIVE_PACE = 40
MIP_COLUMNS, MIP_NODES, MIP_ROWS = 1500, 200, 600


class Solver:
    def __init__(self, block: Block, pricer: Pricer, on_round: Callable[[float], None]) -> None:
        self.block, self.worker, self.generation = block, pricer.worker, Generation(block, pricer, on_round)
        self.root = Solved(-math.inf, None, block.master.first_prices[block.items])
        self.waiting: list[tuple[float, int, Restrictions, Solved]] = []
        self.order = count(0, -1)
        # The least bound of the nodes that could be neither closed nor split, as when pricing is incomplete.
        self.undecided = math.inf

    def estimate(self, network: PathSpace | None) -> None:
        block, generation = self.block, self.generation
        generation.lp.add(list(block.best or ()))
        if network and (flow := solve_flow(block, network, self.worker)):
            self.root = self.root._replace(prices=flow[0])
            generation.lp.add(flow[1])
        self.root = self.root._replace(bound=generation.bound_at(self.root.prices))
        block.raise_bound(self.root.bound)

    def solve_root(self) -> None:
        self.root = self.generation.solve(Restrictions(), self.root.prices, self.root.bound, self.block.raise_bound)
        self._split(Restrictions(), self.root)

    def dive(self) -> None:
        node, solved = Restrictions(), self.root
        while solved.relaxed and solved.relaxed.used and not self.block.rules_out(solved.bound):
            node = attrs.evolve(node, fixed=(*node.fixed, *self._surest(node, solved.relaxed.used)))
            self.block.offer(node.fixed)
            solved = self.generation.solve(node, solved.prices, solved.bound, lambda _: None, ROUNDS_IN_A_DIVE)

    def _surest(self, node: Restrictions, used: list[tuple[Column, float]]) -> list[Column]:
        ranked = sorted(used, key=lambda entry: -entry[1])
        whole = sum(share > 0.99 for _, share in ranked)
        chosen, taken, members = list[Column](), set[int](), node.members_used.copy()
        for column, share in ranked[: whole + 1 + (len(ranked) - whole) // DIVE_PACE]:
            has_room = members[column.group] < self.block.master.most[column.group]
            if has_room and taken.isdisjoint(column.items) and (share > 0.5 or not chosen):
                chosen.append(column)
                taken.update(column.items)
                members[column.group] += 1
        return chosen

    def solve_restricted_mip(self) -> None:
        """Over the columns that are cheapest at the root's prices. A large block would take too long."""
        block, relaxed = self.block, self.root.relaxed
        if relaxed is None or len(block.items) > MIP_ROWS:
            return
        prices, best = [*relaxed.item_prices, *relaxed.group_prices], list(block.best or ())
        reduced = {
            column: column.cost - sum(prices[row] for row in block.rows(column))
            for column in self.generation.lp.columns
        }
        useful = [
            column for column in sorted(reduced, key=reduced.__getitem__) if relaxed.cost + reduced[column] < block.cost
        ]
        columns, may_be_open = best + useful[:MIP_COLUMNS], np.flatnonzero(np.isfinite(block.open_costs))
        model = highs.new_model(*block.row_limits())
        add_columns(model, block, columns)
        highs.add_columns(model, block.open_costs[may_be_open], np.ones(len(may_be_open), np.int64), may_be_open)
        if (shares := highs.solve_mip(model, self.worker, MIP_NODES)) is not None:
            block.offer([column for column, share in zip(columns, shares, strict=False) if share > 0.5])
        highs.spend(self.worker, 0)

    def branch(self) -> None:
        """Solves the waiting node with the least bound; among equals, the newest."""
        _, _, node, parent = heapq.heappop(self.waiting)
        self.worker.nodes += 1
        if not self.block.rules_out(parent.bound):
            self._split(node, self.generation.solve(node, parent.prices, parent.bound, lambda _: None))
        self.block.raise_bound(min(self.undecided, self.block.cost, self.waiting[0][0] if self.waiting else math.inf))

    def _split(self, node: Restrictions, solved: Solved) -> None:
        if self.block.rules_out(solved.bound):
            return
        parts = children(node, solved.relaxed) if solved.relaxed and not solved.relaxed.strain.any() else []
        for part in reversed(parts):
            heapq.heappush(
                self.waiting, (self.block.rounded(solved.bound), next(self.order), part, solved._replace(relaxed=None))
            )
        if not parts:
            self.undecided = min(self.undecided, solved.bound)
