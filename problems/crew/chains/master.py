"""Chains as columns: one group, with a pricing problem for each task that a chain may begin with."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from salsa.kernel import compiled
from salsa.plugin import Column, Master, PathSpace, Prices

from .arrays import Successions


class ChainMaster(Master):
    cost_step = 1.0

    def __init__(self, tasks: Successions) -> None:
        self.tasks, count = tasks, len(tasks.start)
        self.open_costs, self.first_prices = np.full(count, np.inf), np.nan_to_num(tasks.cheapest_arrival, posinf=0)
        self.item_block = self.group_of = np.zeros(count, np.int64)
        self.group_block, self.least, self.most = (
            np.zeros(1, np.int64),
            np.array([tasks.crews]),
            np.array([tasks.crews]),
        )
        dearest = np.zeros(count)
        np.maximum.at(dearest, tasks.later, tasks.cost)
        self.greatest_cost = float(np.sort(dearest)[tasks.crews :].sum())

    def columns(self, values: Sequence[int]) -> list[Column]:
        chains = defaultdict(list)
        for task, crew in enumerate(values):
            chains[crew].append(task)
        return [
            Column(0, tuple(chain), sum(map(self.tasks.costs.__getitem__, pairwise(chain))))
            for chain in chains.values()
        ]

    def values(self, columns: Sequence[Column]) -> list[int]:
        crews = {task: crew for crew, column in enumerate(sorted(columns)) for task in column.items}
        return [crews[task] for task in range(len(crews))]


@compiled
class ChainPricing(PathSpace):
    """With its first task given, the limit on a chain's span only says which tasks are in the graph."""

    tasks: Successions

    def __init__(self, prices: Prices, tasks: Successions) -> None:
        super().__init__(prices, len(tasks.start) + 2, has_rules=False)
        self.tasks = tasks

    def build(self, problem: int) -> None:
        tasks, graph, deadline = self.tasks, self.graph, self.tasks.start[problem] + self.tasks.limit
        source, beyond = self.add_node(), problem
        while beyond < len(tasks.start) and (beyond == problem or tasks.start[beyond] < deadline):
            self.add_item(beyond, 0.0 if tasks.end[beyond] <= deadline else np.inf)
            beyond += 1
        sink = self.add_node()
        graph.add_edge(source, self.node_of[problem], 0.0)
        for task in range(problem, beyond):
            if self.is_in_graph(task):
                graph.add_edge(self.node_of[task], sink, 0.0)
                for step in range(tasks.first_departure[task], tasks.first_departure[task + 1]):
                    if tasks.later[step] >= beyond:
                        break
                    graph.add_edge(self.node_of[task], self.node_of[tasks.later[step]], tasks.cost[step])
