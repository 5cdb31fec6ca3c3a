"""A pricing space whose columns are paths (Junker and others, 3.2)."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedInts
from salsa.kernel.paths import EXCLUDED, POSSIBLE, REQUIRED, SOURCE, Graph, PathConstraint
from salsa.kernel.routine import Routine
from salsa.plugin.choice import NOTHING, Choice
from salsa.plugin.master import Prices
from salsa.plugin.problem import Heuristic
from salsa.plugin.space import DEAD_END, SOLVED, Fragment, Solution


class PathSpace:
    """Branches on whether a node is in the path. Subclass it with `@compiled`, and give its `VARIABLES` to the `Model`.

    A subclass defines `build`, and for rules that the graph does not express `take` and `may_take`. Unless it
    `uses_costs`, the path constraint knows only the graph, and the reduced cost is a plain sum over the nodes.
    """

    VARIABLES = (
        Heuristic("path_best", "inside COLGEN: the node of the shortest path that lowers the reduced cost most"),
        Heuristic("path_first", "inside COLGEN: the first open node of the shortest path"),
    )

    prices: Prices
    trail: Trail
    graph: Graph
    path: PathConstraint
    item: Ints
    node_of: Ints
    is_taken: TrailedInts
    has_rules: bool
    uses_costs: bool
    built_stamp: int
    is_measured: bool
    limit: float
    work: int

    def __init__(self, prices: Prices, most_nodes: int, has_rules: bool, uses_costs: bool = True) -> None:
        self.prices, self.trail, self.graph = prices, Trail(), Graph(most_nodes)
        self.path, self.is_taken = PathConstraint(self.graph, self.trail), self.trail.ints(most_nodes)
        self.item, self.node_of = np.full(most_nodes, NOTHING), np.zeros(len(prices.of_item), np.int64)
        self.has_rules, self.uses_costs = has_rules, uses_costs
        self.built_stamp, self.is_measured, self.limit, self.work = NOTHING, False, 0.0, 0
        # For Python to reset it in machine code.
        self.routines = [Routine(self.reset)]

    def build(self, problem: int) -> None:
        """Make the graph with `add_node`, `add_item` and `graph.add_edge`."""
        raise NotImplementedError

    def take(self, item: int) -> None:
        """The item is now in the column. Keep what follows on the `trail`."""

    def may_take(self, item: int) -> bool:
        """Beside those taken. Once false, it must stay so while more are taken."""
        return True

    def measure(self) -> bool:
        """Find `path.cheapest` and raise `path.least`. A subclass may go on to a path that keeps further rules."""
        return self.path.shortest()

    def add_node(self) -> int:
        node = self.graph.add_node(0.0)
        self.item[node], self.path.state[node] = NOTHING, POSSIBLE
        return node

    def add_item(self, item: int, cost: float, is_required: bool = False) -> int:
        """An infinite cost rules it out."""
        is_usable = self.prices.usable[item] and cost < math.inf
        node = self.graph.add_node(cost - self.prices.of_item[item] if is_usable else math.inf)
        self.item[node], self.node_of[item] = item, node
        self.path.state[node] = REQUIRED if is_required else POSSIBLE if is_usable else EXCLUDED
        return node

    def reset(self) -> bool:
        self.trail.restore_all()
        if self.built_stamp != self.prices.stamp:
            self.built_stamp = self.prices.stamp
            self.graph.clear()
            self.build(self.prices.problem)
            self.work += 10 * (self.graph.nodes + self.graph.tails.size)
        self.trail.save()
        self.limit, self.is_measured = self.prices.limit, False
        self.path.limit(-math.inf, math.inf)
        return self.propagate()

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        """Pricing has no fragments."""
        return self.reset()

    def propagate(self) -> bool:
        path = self.path
        while self.apply_rules() and self.apply_pairs():
            if not (self.is_measured and path.is_intact()):
                path.limit(path.least(), self.limit if self.uses_costs else math.inf)
                self.is_measured = self.measure()
                if not self.is_measured:
                    break
            elif (self.uses_costs or not self.prune_by_sum()) and self.is_settled():
                return self.least_cost() <= self.limit
        return False

    def is_settled(self) -> bool:
        for node in range(self.graph.nodes if self.has_rules else 0):
            if self.item[node] != NOTHING and self.path.state[node] == REQUIRED and not self.is_taken[node]:
                return False
        return True

    def apply_rules(self) -> bool:
        state, nodes, has_grown = self.path.state, self.graph.nodes if self.has_rules else 0, False
        for node in range(nodes):
            if self.item[node] != NOTHING and state[node] == REQUIRED and not self.is_taken[node]:
                if not self.may_take(self.item[node]):
                    return False
                self.take(self.item[node])
                self.is_taken[node], has_grown = 1, True
        for node in range(nodes * has_grown):
            if self.item[node] != NOTHING and state[node] == POSSIBLE and not self.may_take(self.item[node]):
                state[node] = EXCLUDED
        self.work += nodes * (2 + 10 * has_grown)
        return True

    def apply_pairs(self) -> bool:
        pairs, path, has_changed = self.prices.pairs, self.path, True
        while has_changed:
            has_changed = False
            for index in range(2 * (pairs.size // 3)):
                first, side = 3 * (index >> 1), index & 1
                own, other = self.state_of(pairs[first + side]), pairs[first + 1 - side]
                wanted = own if pairs[first + 2] else EXCLUDED if own == REQUIRED else POSSIBLE
                if wanted != POSSIBLE and self.state_of(other) != wanted:
                    if self.state_of(other) != POSSIBLE:
                        return False
                    path.state[self.node_of[other]], has_changed = wanted, True
        return True

    def state_of(self, item: int) -> int:
        node = self.node_of[item]
        return self.path.state[node] if node < self.graph.nodes and self.item[node] == item else EXCLUDED

    def is_in_graph(self, item: int) -> bool:
        """Whether it was added, and may be used."""
        return self.state_of(item) != EXCLUDED

    def least_cost(self) -> float:
        """The plain sum is for graphs whose edges cost nothing."""
        if self.uses_costs:
            return self.path.least()
        total = 0.0
        for node in range(self.graph.nodes):
            state, cost = self.path.state[node], self.graph.node_cost[node]
            total += cost if state == REQUIRED else min(cost, 0.0) if state == POSSIBLE else 0.0
        return total

    def prune_by_sum(self) -> bool:
        """Whether it changed anything."""
        room, has_changed = self.limit - self.least_cost(), False
        for node in range(self.graph.nodes if room >= 0 else 0):
            if self.path.state[node] == POSSIBLE and abs(self.graph.node_cost[node]) > room:
                self.path.state[node], has_changed = REQUIRED if self.graph.node_cost[node] < 0 else EXCLUDED, True
        return has_changed

    def choose(self, variables: Choice, values: Choice) -> int:
        path = self.path
        self.work += path.work
        path.work = 0
        if path.least() > self.limit and self.uses_costs:
            return DEAD_END
        if self.uses_costs and self.prices.pairs.size == 0 and self.is_shortest_path_legal():
            return SOLVED
        for index in range(path.cheapest.size if self.uses_costs else self.graph.nodes):
            node = path.cheapest[index] if self.uses_costs else index
            if self.item[node] != NOTHING and path.state[node] == POSSIBLE:
                cost = self.graph.node_cost[node]
                appeal = 1 - cost if cost < 0 else 1 / (1 + cost)
                variables.offer(node, appeal if variables.heuristic == 0 else 1 / (node - SOURCE))
        node = variables.pick()
        return SOLVED if node == NOTHING else node

    def is_shortest_path_legal(self) -> bool:
        is_legal = True
        self.trail.save()
        for index in range(self.path.cheapest.size if self.has_rules else 0):
            node = self.path.cheapest[index]
            if is_legal and self.item[node] != NOTHING and not self.is_taken[node]:
                is_legal = self.may_take(self.item[node])
                if is_legal:
                    self.take(self.item[node])
        self.trail.restore()
        return is_legal

    def post(self, decision: int) -> bool:
        return self.path.decide(decision, REQUIRED) and self.propagate()

    def refute(self, decision: int) -> bool:
        return self.path.decide(decision, EXCLUDED) and self.propagate()

    def save(self) -> None:
        self.trail.save()

    def restore(self) -> None:
        self.trail.restore()
        self.is_measured = False

    def bound(self) -> float:
        return -self.least_cost()

    def score(self) -> float:
        """From now on only a cheaper column is of use."""
        self.limit = min(self.limit, self.path.least())
        return -self.path.least()

    def store(self, values: IntList) -> None:
        for index in range(self.path.cheapest.size):
            if self.item[self.path.cheapest[index]] != NOTHING:
                values.append(self.item[self.path.cheapest[index]])
