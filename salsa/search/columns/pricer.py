"""Running the pricing term, on a worker of its own whose solutions are columns."""

import math
from typing import NamedTuple

import numpy as np

from salsa.kernel import Floats
from salsa.plugin import Column, Prices
from salsa.search.columns.block import Block
from salsa.search.columns.highs import Stopped
from salsa.search.columns.restrictions import Restrictions
from salsa.search.parts import Step
from salsa.search.worker import NEVER, Worker

# A column must beat its limit by this much, which is above the LP's tolerance.
MARGIN = 2e-7
CALL_WORK = 15_000
MOST_DISJOINT = 10


class Round(NamedTuple):
    """For each group, a column's least cost net of prices: the least that was `found`, and what is `proved`."""

    columns: list[Column]
    found: Floats
    proved: Floats


class Pricer:
    def __init__(self, worker: Worker, prices: Prices, search: Step, columns: list[tuple[list[int], float]]) -> None:
        """The search's worker appends each solution, with its score, to `columns`."""
        self.worker, self.prices, self.search, self.solutions = worker, prices, search, columns

    def round(self, block: Block, node: Restrictions, item_prices: Floats, limits: Floats) -> Round:
        prices, master, columns = self.prices, block.master, list[Column]()
        prices.of_item[block.items] = item_prices
        prices.usable[:] = True
        prices.usable[list(node.settled)] = False
        prices.pairs.clear()
        for number in (number for pair in node.pairs for number in pair):
            prices.pairs.append(int(number))
        found, proved = limits.copy(), np.full(len(limits), math.inf)
        # Where one problem serves many members, more columns are sought among the items that are left.
        is_shared = len(block.problems) == len(block.groups)
        for problem in block.problems:
            group = int(master.group_of[problem])
            index, members = block.group_row[group] - len(block.items), master.most[group] - node.members_used[group]
            barred = list(node.barred(group) - node.settled)
            for attempt in range(min(members, MOST_DISJOINT if is_shared else 1)):
                prices.usable[barred] = False
                least = self._solve(problem, limits[index] - MARGIN)
                if attempt == 0:
                    proved[index] = min(proved[index], least)
                if not self.solutions:
                    break
                found[index] = min(found[index], -self.solutions[-1][1])
                columns += [
                    Column(group, tuple(items), prices.of_item[items].sum() - score)
                    for items, score in self.solutions[-2:]
                    if items
                ]
                barred += self.solutions[-1][0]
            prices.usable[barred] = True
        return Round(columns, found, proved)

    def _solve(self, problem: int, limit: float) -> float:
        """Gives what no column undercuts. An incomplete search proves only what its space's bound says."""
        worker, own, prices = self.worker, self.search.worker, self.prices
        prices.problem, prices.limit, prices.stamp = problem, limit, prices.stamp + 1
        own.branch_from(worker)
        own.current.forget()
        own.best.forget()
        own.floor, own.bound, own.proved, own.next_poll = -limit, math.inf, False, worker.next_poll
        own.solution_limit, own.target = NEVER, math.inf
        self.solutions.clear()
        self.search.run()
        worker.nodes, worker.backtracks = worker.nodes + own.nodes, worker.backtracks + own.backtracks
        worker.now, worker.stopped = own.now, own.stopped
        worker.spend(own.work - worker.work + CALL_WORK)
        if worker.must_stop():
            raise Stopped
        return min(limit, -own.bound)
