"""What a call of a user's rule costs in machine code, beside the rule's own work."""

import time
from typing import NamedTuple

import numpy as np

from benchmarks.common import table
from salsa.kernel import Floats, Ints, compiled
from salsa.kernel.routine import Routine, compile_all
from salsa.plugin import Rule, Rules

VISITS = 10


class Route(NamedTuple):
    visits: Ints
    starts: Floats
    end: float


@compiled
class Scratch:
    visits: Ints
    starts: Floats
    count: int

    def __init__(self) -> None:
        self.visits, self.starts, self.count = np.arange(VISITS), np.ones(VISITS), VISITS

    def view(self) -> Route:
        return Route(self.visits[: self.count], self.starts[: self.count], 1.0)


@compiled
class Caller:
    rules: Rules
    calls: int
    total: float

    def __init__(self, rule: Rule, calls: int) -> None:
        self.rules, self.calls, self.total = Rules([rule], Scratch()), calls, 0.0

    def run(self) -> None:
        for _ in range(self.calls):
            self.total += self.rules.total()


def nothing(route: Route, due: Floats) -> float:
    return route.end


def loop(route: Route, due: Floats) -> float:
    cost = 0.0
    for place in range(len(route.visits)):
        cost += max(0.0, route.starts[place] - due[route.visits[place]]) ** 2
    return cost


def expression(route: Route, due: Floats) -> float:
    return (np.maximum(0.0, route.starts - due[route.visits]) ** 2).sum()


def calls() -> None:
    rows = []
    for function in (nothing, loop, expression):
        row = [function.__name__]
        for is_compiled, count in ((True, 1_000_000), (False, 5_000)):
            caller = Caller(Rule(function, {"due": np.zeros(VISITS)}), count)
            routine = Routine(caller.run)
            compile_all([routine, *(caller.rules.routines if is_compiled else ())], lambda: None)
            began = time.thread_time()
            routine.call()
            row.append(f"{(time.thread_time() - began) / count * 1e9:,.0f}")
        rows.append(row)
    table((f"rule, on {VISITS} visits", "ns compiled", "ns as Python"), rows)
