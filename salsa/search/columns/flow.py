"""Where each path is a column, the master's LP is a flow. One solve spares the many rounds that long paths need."""

from typing import NamedTuple

import numpy as np

from salsa.kernel import Floats, Ints
from salsa.kernel.paths import EXCLUDED, SOURCE
from salsa.plugin import NOTHING, Column, PathSpace
from salsa.search.columns import highs
from salsa.search.columns.block import Block
from salsa.search.columns.restricted import NEGLIGIBLE
from salsa.search.worker import Worker

MOST_ARCS = 150_000


class Arcs(NamedTuple):
    """Of one pricing problem. `items` has that of each arc's head."""

    group: int
    nodes: int
    tails: Ints
    heads: Ints
    items: Ints
    costs: Floats


def solve_flow(block: Block, space: PathSpace, worker: Worker) -> tuple[Floats, list[Column]] | None:
    """Optimal prices, and columns that reach the optimum. None if the network is too large, or has no flow."""
    networks: list[Arcs] = []
    for problem in block.problems:
        networks.append(_arcs(block, space, problem))
        highs.spend(worker, 500_000)
        if sum(len(arcs.tails) for arcs in networks) > MOST_ARCS:
            return None
    items = len(block.items)
    first_node = items + len(block.groups) + np.cumsum([0, *(arcs.nodes for arcs in networks)])
    balances = np.zeros(first_node[-1] - first_node[0])
    lower, upper = (np.append(limits, balances) for limits in block.row_limits())
    model = highs.new_model(lower, upper, simplex_strategy=highs.DUAL_SIMPLEX, presolve="off")
    for arcs, offset in zip(networks, first_node, strict=False):
        is_first = arcs.tails == SOURCE
        ends = np.where(is_first, block.group_row[arcs.group], offset + arcs.tails), offset + arcs.heads
        rows = np.column_stack([*ends, np.searchsorted(block.items, arcs.items)])
        entries = np.column_stack([np.where(is_first, 1.0, -1.0), arcs.heads < arcs.nodes - 1, arcs.items != NOTHING])
        highs.add_columns(model, arcs.costs, (entries != 0).sum(axis=1), rows[entries != 0], entries[entries != 0])
    optional = np.flatnonzero(np.isfinite(block.open_costs))
    highs.add_columns(model, block.open_costs[optional], np.ones(len(optional), np.int64), optional)
    if not highs.solve_lp(model, worker):
        return None
    solution = model.getSolution()
    flows = np.split(np.array(solution.col_value), np.cumsum([len(arcs.tails) for arcs in networks]))
    columns = [column for arcs, flow in zip(networks, flows, strict=False) for column in _paths(arcs, flow)]
    return np.array(solution.row_dual[:items]), columns


def _arcs(block: Block, space: PathSpace, problem: int) -> Arcs:
    """Those that are left after propagation, without prices."""
    prices, graph, path = space.prices, space.graph, space.path
    prices.of_item[:], prices.usable[:] = 0.0, True
    prices.pairs.clear()
    prices.problem, prices.limit, prices.stamp = problem, np.inf, prices.stamp + 1
    has_path = space.routines[0].call()
    count = graph.tails.size if has_path else 0
    tails, heads = graph.tails.items[:count], graph.heads.items[:count]
    is_live = (path.state.cells[tails] != EXCLUDED) & (path.state.cells[heads] != EXCLUDED)
    is_live &= heads <= path.next_required[tails]
    costs = graph.edge_costs.items[:count] + graph.node_cost[heads]
    group = int(block.master.group_of[problem])
    return Arcs(group, graph.nodes, tails[is_live], heads[is_live], space.item[heads[is_live]], costs[is_live])


def _paths(arcs: Arcs, flow: Floats) -> list[Column]:
    leaving: dict[int, list[int]] = {}
    for arc in np.flatnonzero(flow > NEGLIGIBLE).tolist():
        leaving.setdefault(int(arcs.tails[arc]), []).append(arc)
    columns = []
    while leaving.get(SOURCE):
        path, node = [], SOURCE
        while leaving.get(node):
            path.append(max(leaving[node], key=flow.__getitem__))
            node = int(arcs.heads[path[-1]])
        flow[path] -= flow[path].min()
        for arc in path:
            if flow[arc] <= NEGLIGIBLE:
                leaving[int(arcs.tails[arc])].remove(arc)
        if node == arcs.nodes - 1:
            items = arcs.items[path]
            columns.append(Column(arcs.group, tuple(items[items != NOTHING].tolist()), float(arcs.costs[path].sum())))
    return columns
