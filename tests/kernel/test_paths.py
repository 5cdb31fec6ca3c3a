"""The path constraint against the enumeration of all paths."""

import itertools
import math
import random

import pytest

from salsa.kernel import Trail
from salsa.kernel.paths import EXCLUDED, POSSIBLE, REQUIRED, Graph, PathConstraint
from salsa.kernel.routine import Routine


def random_case(rng):
    count = rng.randint(2, 8)
    graph, edges = Graph(count), {}
    costs = [0, *(rng.randint(-3, 3) for _ in range(count - 1))]
    for cost in costs:
        graph.add_node(cost)
    for tail, head in itertools.combinations(range(count), 2):
        if rng.random() < 0.65:
            edges[tail, head] = rng.randint(-4, 4)
            graph.add_edge(tail, head, edges[tail, head])
    constraint = PathConstraint(graph, Trail())
    states = {node: rng.choice([POSSIBLE] * 5 + [REQUIRED, EXCLUDED]) for node in range(1, count - 1)}
    paths = {}
    for flags in itertools.product(*({REQUIRED: [1], EXCLUDED: [0]}.get(state, [0, 1]) for state in states.values())):
        path = (0, *itertools.compress(states, flags), count - 1)
        if all(edge in edges for edge in itertools.pairwise(path)):
            paths[path] = sum(edges[edge] + costs[edge[1]] for edge in itertools.pairwise(path))
    for node, state in states.items():
        constraint.state[node] = state
    return constraint, paths


@pytest.mark.parametrize("compile_it", [False, True])
@pytest.mark.parametrize("rule", ["shortest", "longest"])
def test_the_three_rules_leave_exactly_what_the_paths_support(rule, compile_it):
    outcomes = set()
    for seed in range(400):
        rng = random.Random(seed)
        (constraint, paths), limit = random_case(rng), rng.randint(-8, 8)
        constraint.limit(*((-math.inf, limit) if rule == "shortest" else (limit, math.inf)))
        within = {path: cost for path, cost in paths.items() if constraint.least() <= cost <= constraint.most()}
        propagate = Routine(getattr(constraint, rule))
        if compile_it:
            propagate.compile(lambda: None)
        assert bool(propagate.call()) == bool(within)
        for node in range(constraint.graph.nodes if within else 0):
            uses = {node in path for path in within}
            assert constraint.state[node] == (POSSIBLE if len(uses) == 2 else REQUIRED if True in uses else EXCLUDED)
            outcomes.add(constraint.state[node])
        if within and rule == "shortest":
            assert constraint.least() == min(within.values()) == within[(0, *constraint.cheapest.to_list())]
        elif within:
            assert constraint.most() == max(within.values())
    assert len(outcomes) == 3


def test_a_shortest_path_is_intact_until_a_decision_touches_it():
    for seed in range(200):
        constraint, paths = random_case(random.Random(seed))
        constraint.limit(-math.inf, math.inf)
        for node in range(constraint.graph.nodes if constraint.shortest() else 0):
            for state in (REQUIRED, EXCLUDED) if constraint.state[node] == POSSIBLE else ():
                constraint.state[node] = state
                assert constraint.is_intact() == ((node in constraint.cheapest.to_list()) == (state == REQUIRED))
                constraint.state[node] = POSSIBLE
        assert bool(paths) == (constraint.least() < math.inf)
