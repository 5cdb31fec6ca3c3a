"""Learning which search pays."""

import numpy as np

from salsa.kernel import Floats, Stream, compiled
from salsa.language import Sort, Term, Variadic, number, operator, subterms
from salsa.search.parts import Runner, Step
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Search

MEMORY = 0.998
EXPLORATION = 0.2


@operator
class ADAPT(Search, Variadic):
    """Applies one branch, favouring those that lately gained most per unit of work.

    It is a builder if every branch is.
    """

    branches: tuple[Search, ...] = subterms(Sort.IMPROVER, "O", "the branches", usual=("LNS",))
    focus: float | Term = number(
        "focus",
        "more than 1 favours the best more strongly; 0 gives each the same work",
        default=1,
        named=True,
        low=0,
        high=10,
        whole=False,
        drawn=False,
    )

    def derive_sort(self) -> Sort:
        return Sort.BUILDER if all(branch.sort is Sort.BUILDER for branch in self.branches) else Sort.IMPROVER

    def wire(self, scope: Scope) -> Runner:
        steps = [scope.step(branch, index) for index, branch in enumerate(self.branches)]
        return Adaptation(steps, scope.stream("branch"), fixed(self.focus)).run


@compiled
class Adaptation:
    """Shares out work, not calls: in proportion to gain per work, with a part spread evenly to keep learning."""

    branches: list[Step]
    stream: Stream
    focus: float
    rates: Floats
    calls: Floats
    gains: Floats
    works: Floats
    weights: Floats

    def __init__(self, branches: list[Step], stream: Stream, focus: float) -> None:
        self.branches, self.stream, self.focus = branches, stream, focus
        self.calls, self.gains, self.works, self.rates, self.weights = np.zeros((5, len(branches)))

    def run(self) -> bool:
        index = self.pick()
        worker = self.branches[index].worker
        had_solution, score, work = worker.current.exists(), worker.current.score, worker.work
        exhausted = self.branches[index].run()
        gain = max(0.0, worker.current.score - score) if had_solution else 0.0
        self.calls[index] = MEMORY * self.calls[index] + 1
        self.gains[index] = MEMORY * self.gains[index] + gain
        self.works[index] = MEMORY * self.works[index] + worker.work - work
        self.rates[index] = (self.gains[index] / self.works[index]) ** self.focus
        return exhausted and len(self.branches) == 1

    def pick(self) -> int:
        count, all_rates = len(self.branches), 0.0
        for index in range(count):
            if self.calls[index] == 0:
                return index
            all_rates += self.rates[index]
        total = 0.0
        for index in range(count):
            merit = self.rates[index] / all_rates if all_rates > 0 else 0.0
            total += (EXPLORATION / count + (1 - EXPLORATION) * merit) * self.calls[index] / self.works[index]
            self.weights[index] = total
        point = self.stream.uniform() * total
        for index in range(count - 1):
            if point < self.weights[index]:
                return index
        return count - 1
