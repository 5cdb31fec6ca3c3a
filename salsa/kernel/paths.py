"""A set variable that must be a path through an acyclic graph, at a cost within limits (Junker and others, 4)."""

import math

import numpy as np

from salsa.kernel.jit import Floats, Ints, compiled
from salsa.kernel.lists import FloatList, IntList
from salsa.kernel.trail import Trail, TrailedFloats, TrailedInts

POSSIBLE, REQUIRED, EXCLUDED = range(3)
SOURCE = 0


@compiled
class Graph:
    """Nodes are added in topological order, from the source to the sink, and edges in the order of their tails."""

    nodes: int
    node_cost: Floats
    tails: IntList
    heads: IntList
    edge_costs: FloatList

    def __init__(self, most_nodes: int) -> None:
        self.nodes, self.node_cost = 0, np.zeros(most_nodes)
        self.tails, self.heads, self.edge_costs = IntList(), IntList(), FloatList()

    def clear(self) -> None:
        self.nodes = self.tails.size = self.heads.size = self.edge_costs.size = 0

    def add_node(self, cost: float) -> int:
        self.node_cost[self.nodes] = cost
        self.nodes += 1
        return self.nodes - 1

    def add_edge(self, tail: int, head: int, cost: float) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.edge_costs.append(cost)

    def cost(self, edge: int) -> float:
        """With that of its head."""
        return float(self.edge_costs.items[edge] + self.node_cost[self.heads[edge]])


@compiled
class PathConstraint:
    """`state` is the set variable, and `least` and `most` bound its cost.

    After `shortest`, the nodes of a shortest admissible path are `cheapest`. While no change touches that path it stays
    the shortest, so `is_intact` tells when a search may save itself the propagation.
    """

    graph: Graph
    state: TrailedInts
    limits: TrailedFloats
    cheapest: IntList
    next_required: Ints
    before: Floats
    after: Floats
    following: Ints
    bypasses: Ints
    work: int

    def __init__(self, graph: Graph, trail: Trail) -> None:
        size = len(graph.node_cost)
        self.graph, self.state, self.limits = graph, trail.ints(size, POSSIBLE), trail.floats(2)
        self.next_required, self.following, self.bypasses = np.zeros((3, size + 1), np.int64)
        self.before, self.after = np.zeros((2, size))
        self.cheapest, self.work = IntList(), 0

    def least(self) -> float:
        return self.limits[0]

    def most(self) -> float:
        return self.limits[1]

    def limit(self, least: float, most: float) -> None:
        self.limits[0], self.limits[1] = least, most

    def decide(self, node: int, state: int) -> bool:
        if self.state[node] == POSSIBLE:
            self.state[node] = state
        return self.state[node] == state

    def shortest(self) -> bool:
        """Rule 1 raises `least`; rules 2 and 3 prune with `most`."""
        cost = self.apply_rules(1.0, self.most())
        self.limits[0] = max(self.least(), cost)
        self.cheapest.clear()
        node = SOURCE
        while cost < math.inf and node != self.graph.nodes - 1:
            node = self.following[node]
            self.cheapest.append(node)
        return cost < math.inf

    def longest(self) -> bool:
        """The same on negated costs."""
        cost = -self.apply_rules(-1.0, -self.least())
        self.limits[1] = min(self.most(), cost)
        return cost > -math.inf

    def is_intact(self) -> bool:
        """Whether the last shortest path is still admissible. It says nothing after a `restore`."""
        position = 0
        for node in range(SOURCE + 1, self.graph.nodes):
            is_on_path = self.cheapest[position] == node
            position += is_on_path
            if self.state[node] == (EXCLUDED if is_on_path else REQUIRED):
                return False
        self.work += self.graph.nodes
        return True

    def apply_rules(self, sign: float, most: float) -> float:
        """Gives the cost of the shortest path, or infinity if none is within the limit."""
        graph, before, after = self.graph, self.before, self.after
        self.measure(sign)
        self.work += 8 * (graph.nodes + graph.tails.size)
        if after[SOURCE] > most or after[SOURCE] == math.inf:
            return math.inf
        # Sums in another order differ by rounding, which must not cut a path that is within the limit.
        most = min(most + 1e-9 * (1 + abs(most)), 1e300)
        for edge in range(graph.tails.size):
            tail, head = graph.tails[edge], graph.heads[edge]
            if self.admits(tail, head) and before[tail] + sign * graph.cost(edge) + after[head] <= most:
                self.bypasses[tail + 1] += 1
                self.bypasses[head] -= 1
        bypasses = 0
        for node in range(graph.nodes):
            bypasses += self.bypasses[node]
            if before[node] + after[node] > most:
                self.decide(node, EXCLUDED)  # Rule 2.
            elif bypasses == 0:
                self.decide(node, REQUIRED)  # Rule 3: in topological order, a cut node is one that no edge passes.
        return float(after[SOURCE])

    def measure(self, sign: float) -> None:
        graph, before, after, required = self.graph, self.before, self.after, self.graph.nodes - 1
        for node in range(graph.nodes - 1, -1, -1):
            before[node], after[node], self.bypasses[node], self.next_required[node] = math.inf, math.inf, 0, required
            if self.state[node] == REQUIRED:
                required = node
        before[SOURCE] = after[graph.nodes - 1] = 0.0
        for edge in range(graph.tails.size):
            tail, head = graph.tails[edge], graph.heads[edge]
            if self.admits(tail, head):
                before[head] = min(before[head], before[tail] + sign * graph.cost(edge))
        for edge in range(graph.tails.size - 1, -1, -1):
            tail, head = graph.tails[edge], graph.heads[edge]
            if self.admits(tail, head) and after[head] + sign * graph.cost(edge) < after[tail]:
                after[tail], self.following[tail] = after[head] + sign * graph.cost(edge), head

    def admits(self, tail: int, head: int) -> bool:
        return bool(head <= self.next_required[tail]) and self.state[head] != EXCLUDED
