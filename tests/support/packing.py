"""A small component: a builder, own rules, and a compiled space that calls them."""

import math
from typing import NamedTuple

import numpy as np

from salsa import InputError, Instance, InvalidSolution
from salsa.kernel import Ints, compiled
from salsa.plugin import DEAD_END, NOTHING, SOLVED, Heuristic, Model, Problem, Rule, Rules

FREE, TAKEN, LEFT = range(3)


class Load(NamedTuple):
    items: Ints
    weight: int


class Goods(NamedTuple):
    profits: tuple
    weights: tuple
    capacity: int
    labels: frozenset
    rules: tuple


@compiled
class Scratch:
    items: Ints
    count: int
    weight: int

    def __init__(self, items):
        self.items, self.count, self.weight = np.array(items, np.int64), len(items), 0

    def view(self):
        return Load(self.items[: self.count], self.weight)


@compiled
class PackingSpace:
    profits: Ints
    weights: Ints
    capacity: int
    states: Ints
    level: int
    work: int
    scratch: Scratch
    rules: Rules

    def __init__(self, goods):
        self.profits, self.weights = np.array(goods.profits, np.int64), np.array(goods.weights, np.int64)
        self.states = np.zeros((len(goods.profits) + 2, len(goods.profits)), np.int64)
        self.capacity, self.level, self.work = goods.capacity, 0, 0
        self.scratch = Scratch(self.profits)
        self.rules = Rules(goods.rules, self.scratch)
        self.routines = self.rules.routines

    def reset(self):
        self.level = 0
        for item in range(len(self.profits)):
            self.states[0, item] = FREE
        return True

    def load(self, solution, fragment):
        return self.reset()

    def choose(self, variables, values):
        for item in range(len(self.profits)):
            if self.states[self.level, item] == FREE:
                variables.offer(item, float(self.profits[item]))
        item = variables.pick()
        if item != NOTHING:
            return item
        return SOLVED if self.score() > -math.inf else DEAD_END

    def post(self, item):
        self.states[self.level, item] = TAKEN
        return True

    def refute(self, item):
        self.states[self.level, item] = LEFT
        return True

    def save(self):
        for item in range(len(self.profits)):
            self.states[self.level + 1, item] = self.states[self.level, item]
        self.level += 1

    def restore(self):
        self.level -= 1

    def bound(self):
        for item in range(len(self.profits)):
            if self.states[self.level, item] == FREE:
                return math.inf
        return self.score()

    def score(self):
        scratch, profit = self.scratch, 0.0
        scratch.count = scratch.weight = 0
        for item in range(len(self.profits)):
            if self.states[self.level, item] == TAKEN:
                scratch.items[scratch.count] = item
                scratch.count += 1
                scratch.weight += self.weights[item]
                profit += self.profits[item]
        return profit - self.rules.total() if scratch.weight <= self.capacity else -math.inf

    def store(self, values):
        for item in range(len(self.profits)):
            if self.states[self.level, item] == TAKEN:
                values.append(item)


class PackingProblem(Problem):
    """Pack the items with the most profit, less what the rules cost."""

    name = "packing"
    maximise = True
    models = (Model(PackingSpace, (Heuristic("profit", "the most profitable item"),), absolute=True),)

    def read(self, path, options):
        raise InputError(f"{path}: the packing problem has no format of its own")

    def read_solution(self, data, path):
        return [int(word) for word in path.read_text().split()]

    def write_solution(self, data, plan, path):
        path.write_text(" ".join(map(str, plan)) + "\n")

    def check(self, goods, plan):
        load = Load(np.array(plan, np.int64), sum(goods.weights[item] for item in plan))
        if load.weight > goods.capacity:
            raise InvalidSolution("the load is too heavy")
        cost = 0.0
        for rule in goods.rules:
            if (cost := cost + rule(load)) == math.inf:
                raise InvalidSolution(f"the rule {rule.name} forbids the load")
        return sum(goods.profits[item] for item in plan) - cost


class Packing:
    def __init__(self, capacity, labels=()):
        self.capacity, self.labels, self.items, self.rules = capacity, frozenset(labels), [], []

    def item(self, profit, weight):
        if weight < 0:
            raise InputError(f"a weight must be 0 or more, not {weight}")
        self.items.append((profit, weight))

    def rule(self, **arrays):
        def add(function):
            self.rules.append(Rule(function, arrays))
            return function

        return add

    def as_instance(self):
        if not self.items:
            raise InputError("there is no item")
        profits, weights = zip(*self.items, strict=True)
        return Instance(PackingProblem(), Goods(profits, weights, self.capacity, self.labels, tuple(self.rules)))


def packing(function=None, **arrays):
    model = Packing(12, labels="abcdefgh")
    for profit, weight in ((9, 5), (8, 4), (7, 4), (4, 3), (3, 1)):
        model.item(profit, weight)
    if function:
        model.rule(**arrays)(function)
    return model
