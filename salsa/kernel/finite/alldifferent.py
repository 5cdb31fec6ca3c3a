"""All different, to domain consistency (Régin)."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel.bits import bit, lowest
from salsa.kernel.finite.domains import NO_VALUE, Domains
from salsa.kernel.finite.matching import Matching
from salsa.kernel.finite.propagator import Propagator
from salsa.kernel.jit import Ints, compiled


@compiled
class AllDifferent(Propagator):
    """All variables have the same number of flags.

    A matched value points to the other values of its holder. A variable may take another's value if both lie in
    one strongly connected component, or if that holder can make way toward a free value. The components are
    found depth first, a word of values at a time.
    """

    COSTLY = IDEMPOTENT = True

    matching: Matching
    width: int
    unvisited: Ints
    vacatable: Ints
    pending: Ints
    pending_before: Ints
    reach: Ints

    def __init__(self, domains: Domains, variables: Sequence[int]) -> None:
        super().__init__(domains, variables)
        self.width = max(map(domains.width, variables), default=0)
        self.matching = Matching(domains, self.variables, self.width)
        self.unvisited, self.vacatable, self.pending = np.zeros((3, self.width), np.int64)
        # For each depth: the values without a component before this one came, and what its subtree points to.
        self.pending_before, self.reach = np.zeros((2, len(variables), self.width), np.int64)

    def propagate(self) -> bool:
        if not self.matching.repair():
            return False
        self.sort_values()
        for index in range(self.width):
            while self.unvisited[index] != 0:
                self.explore(64 * index + lowest(self.unvisited[index]))
        self.domains.work += 5 * len(self.variables)
        return True

    def sort_values(self) -> None:
        """The value of a fixed variable is a component that needs no search."""
        for index in range(self.width):
            self.unvisited[index], self.vacatable[index] = 0, ~0
        for position in range(len(self.variables)):
            value = self.matching.value_at[position]
            self.vacatable[value >> 6] ^= bit(value)
            if not self.domains.is_fixed(self.variables[position]):
                self.unvisited[value >> 6] |= bit(value)

    def explore(self, root: int) -> None:
        depth = 0
        self.visit(root, depth)
        while depth >= 0:
            value = self.first_common(self.reach[depth], self.unvisited)
            if value != NO_VALUE:
                depth += 1
                self.visit(value, depth)
                continue
            if self.first_common(self.reach[depth], self.pending_before[depth]) == NO_VALUE:
                self.close_component(depth)
            else:
                for index in range(self.width):
                    self.reach[depth - 1, index] |= self.reach[depth, index]
            depth -= 1

    def visit(self, value: int, depth: int) -> None:
        variable = self.variables[self.matching.holder[value]]
        for index in range(self.width):
            self.reach[depth, index] = self.domains.word(variable, index)
            self.pending_before[depth, index] = self.pending[index]
        self.unvisited[value >> 6] ^= bit(value)
        self.pending[value >> 6] |= bit(value)
        self.domains.work += 25 + 4 * self.width

    def close_component(self, depth: int) -> None:
        component, can_make_way = self.reach[depth], self.first_common(self.reach[depth], self.vacatable) != NO_VALUE
        for index in range(self.width):
            component[index] = self.pending[index] ^ self.pending_before[depth, index]
            self.pending[index] ^= component[index]
            if can_make_way:
                self.vacatable[index] |= component[index]
        for index in range(self.width):
            members = component[index]
            while members != 0:
                value = 64 * index + lowest(members)
                members ^= bit(value)
                variable = self.variables[self.matching.holder[value]]
                for place in range(self.width):
                    self.domains.keep(variable, place, component[place] | self.vacatable[place])

    def first_common(self, one: Ints, other: Ints) -> int:
        for index in range(self.width):
            if one[index] & other[index] != 0:
                return 64 * index + lowest(one[index] & other[index])
        return NO_VALUE
