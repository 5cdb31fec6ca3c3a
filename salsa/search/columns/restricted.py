"""The linear programme over the columns found so far, with each item's price held in a box (Marsten and others)."""

from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from salsa.kernel import Floats
from salsa.plugin import Column
from salsa.search.columns import highs
from salsa.search.columns.block import Block
from salsa.search.columns.restrictions import OPEN, Restrictions
from salsa.search.worker import Worker

NEGLIGIBLE = 1e-6
# With more columns for each row than the first number, the dearest go until there are as many as the second.
CROWDED, ROOMY = 7, 4


class Relaxed(NamedTuple):
    """`strain` is how far each row leans on the box: without any, the shares of the `used` columns are feasible."""

    cost: float
    item_prices: Floats
    group_prices: Floats
    used: list[tuple[Column, float]]
    strain: Floats


class RestrictedMaster:
    """Before the real columns come one to cover each row, and one to uncover each item. Their costs are the box."""

    def __init__(self, block: Block, worker: Worker) -> None:
        self.block, self.worker, items = block, worker, len(block.items)
        self.rows = items + len(block.groups)
        self.model = highs.new_model(
            np.ones(self.rows), np.ones(self.rows), presolve="off", simplex_strategy=highs.PRIMAL_SIMPLEX
        )
        self.artificials, self.columns, self.known = (
            self.rows + items,
            list[Column](),
            set[tuple[int, tuple[int, ...]]](),
        )
        rows, signs = np.r_[: self.rows, :items], np.repeat([1.0, -1.0], [self.rows, items])
        highs.add_columns(self.model, np.zeros(self.artificials), np.ones(self.artificials, np.int64), rows, signs)
        self.reduced_costs = np.zeros(0)
        self.restrict(Restrictions())

    def restrict(self, node: Restrictions) -> None:
        block, master = self.block, self.block.master
        self.is_due = np.isin(block.items, list(node.settled), invert=True)
        self.open_costs = np.where(np.isin(block.items, list(node.barred(OPEN))), np.inf, block.open_costs)
        used = [node.members_used[group] for group in block.groups.tolist()]
        self.least, self.most = np.maximum(0, master.least[block.groups] - used), master.most[block.groups] - used
        self.sunk_cost = sum(column.cost for column in node.fixed) + float(master.open_costs[node.opened].sum())
        lower, upper = (np.append(self.is_due, counts).astype(float) for counts in (self.least, self.most))
        lower[len(block.items) :][self.least == 0] = -np.inf
        self.model.changeRowsBounds(self.rows, np.arange(self.rows, dtype=np.int32), lower, upper)
        is_allowed = np.concatenate([self.is_due, self.least > 0, self.is_due, node.permitted(self.columns)])
        count = len(is_allowed)
        self.model.changeColsBounds(
            count, np.arange(count, dtype=np.int32), np.zeros(count), np.where(is_allowed, np.inf, 0)
        )
        highs.spend(self.worker, 1000 * count)

    def add(self, columns: list[Column]) -> int:
        """Gives the number of those that are new."""
        new = list({column[:2]: column for column in columns if column[:2] not in self.known}.values())
        self.known.update(column[:2] for column in new)
        self.columns += new
        add_columns(self.model, self.block, new)
        return len(new)

    def solve(self, lowest: Floats, highest: Floats) -> Relaxed | None:
        """With these limits on the prices: `highest` for each row, `lowest` for each item."""
        items = len(lowest)
        self._thin_out()
        costs = np.concatenate(
            [np.minimum(highest[:items], self.open_costs), highest[items:], -np.minimum(lowest, self.open_costs)]
        )
        self.model.changeColsCost(self.artificials, np.arange(self.artificials, dtype=np.int32), costs)
        if not highs.solve_lp(self.model, self.worker):
            return None
        solution = self.model.getSolution()
        shares, prices = np.array(solution.col_value), np.array(solution.row_dual)
        self.reduced_costs = np.where(shares > 0, -np.inf, solution.col_dual)[self.artificials :]
        strain = shares[: self.rows].copy()
        strain[:items] = strain[:items] * (highest[:items] < self.open_costs) + shares[self.rows : self.artificials]
        real = shares[self.artificials :]
        used = [(self.columns[index], float(real[index])) for index in np.flatnonzero(real > NEGLIGIBLE)]
        cost = self.sunk_cost + self.model.getInfo().objective_function_value
        return Relaxed(cost, prices[:items], prices[items:], used, strain * (strain > NEGLIGIBLE))

    def lagrangian(self, item_prices: Floats, least_net_costs: Floats) -> float:
        """A bound for any prices at all, if no column of a group costs less, net of these, than is given for it."""
        members = np.where(least_net_costs < 0, self.most, self.least)
        groups = (members[members > 0] * least_net_costs[members > 0]).sum()
        items = np.minimum(item_prices, self.open_costs)[self.is_due]
        rounding = 1e-12 * (np.abs(items).sum() + abs(self.sunk_cost))
        return float(self.sunk_cost + items.sum() + groups - rounding)

    def _thin_out(self) -> None:
        if len(self.reduced_costs) > CROWDED * self.rows + 1000:
            is_kept = np.ones(len(self.columns), np.bool_)
            limit = max(NEGLIGIBLE, np.partition(self.reduced_costs, ROOMY * self.rows)[ROOMY * self.rows])
            is_kept[: len(self.reduced_costs)] = self.reduced_costs <= limit
            dropped = np.flatnonzero(~is_kept)
            self.model.deleteCols(len(dropped), (self.artificials + dropped).astype(np.int32))
            self.columns, self.reduced_costs = list(compress(self.columns, is_kept)), np.zeros(0)
            self.known = {column[:2] for column in self.columns}


def add_columns(model: object, block: Block, columns: list[Column]) -> None:
    rows = [block.rows(column) for column in columns]
    costs, lengths = np.array([column.cost for column in columns]), np.array(list(map(len, rows)), np.int64)
    highs.add_columns(model, costs, lengths, np.fromiter(chain.from_iterable(rows), np.int64))
