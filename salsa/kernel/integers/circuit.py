"""Successors that form at most one cycle, apart from the nodes that are their own."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.family import COSTLY, Family
from salsa.kernel.jit import Ints, compiled


@compiled
class Circuit(Family):
    """A path of fixed successors may not close while a node that must be visited lies outside it.

    Its number is the first node. Declare the successors `Distinct` too.
    """

    COST = COSTLY

    @staticmethod
    def declare(model: Blueprint, successors: Sequence[int], first: int) -> None:
        for successor in successors:
            model.restrict(successor, ((first, first + len(successors) - 1),))
        model.need_scratch(len(successors))
        model.add(Circuit, successors, CHANGE, [first], ())

    def propagate(self) -> bool:
        domains, marks, successors, first = (
            self.domains,
            self.store.marks,
            self.store.scope(),
            self.store.own_numbers()[0],
        )
        entered, walked, required = self.store.new_mark(), self.store.new_mark(), 0
        domains.work += 10 * len(successors)
        for node in range(len(successors)):
            required += not domains.has(successors[node], first + node)
            if domains.is_fixed(successors[node]):
                if marks[domains.low(successors[node]) - first] == entered:
                    return False
                marks[domains.low(successors[node]) - first] = entered
        for start in range(len(successors)):
            if marks[start] < entered and domains.is_fixed(successors[start]):
                end, visited = start, 0
                while domains.is_fixed(successors[end]):
                    end, visited = domains.low(successors[end]) - first, visited + 1
                    marks[end] = walked
                visited += not domains.has(successors[end], first + end)
                if visited < required and domains.has(successors[end], first + start):
                    if not domains.remove(successors[end], first + start):
                        return False
                    if domains.is_fixed(successors[end]):
                        return True  # The paths have changed. It hears of that, and begins again.
        for node in range(len(successors)):
            if marks[node] == entered and domains.low(successors[node]) != first + node:
                return self.close(successors, first, node)
        return True

    def close(self, successors: Ints, first: int, node: int) -> bool:
        """The node lies on a cycle, so all others stay out."""
        marks, on_cycle = self.store.marks, self.store.new_mark()
        while marks[node] != on_cycle:
            marks[node], node = on_cycle, self.domains.low(successors[node]) - first
        for other in range(len(successors)):
            if marks[other] != on_cycle and not self.domains.fix(successors[other], first + other):
                return False
        return True
