"""A different value for each variable, repaired as the domains shrink."""

import numpy as np

from salsa.kernel.bits import bit, lowest
from salsa.kernel.finite.domains import Domains
from salsa.kernel.jit import Ints, compiled

UNMATCHED = -1


@compiled
class Matching:
    """Between positions in `variables` and values. It stays valid on backtracking, so it needs no trail."""

    domains: Domains
    variables: Ints
    value_at: Ints
    holder: Ints
    unseen: Ints
    reached_from: Ints
    frontier: Ints

    def __init__(self, domains: Domains, variables: Ints, width: int) -> None:
        self.domains, self.variables = domains, variables
        self.value_at, self.holder = np.full(len(variables), UNMATCHED), np.full(64 * width, UNMATCHED)
        self.unseen, self.reached_from = np.zeros(width, np.int64), np.zeros(64 * width, np.int64)
        self.frontier = np.zeros(len(variables), np.int64)

    def repair(self) -> bool:
        for position in range(len(self.variables)):
            value = self.value_at[position]
            if value != UNMATCHED and not self.domains.has(self.variables[position], value):
                self.value_at[position] = self.holder[value] = UNMATCHED
        for position in range(len(self.variables)):
            if self.value_at[position] == UNMATCHED and not self.augment(position):
                return False
        return True

    def augment(self, start: int) -> bool:
        """Search breadth first for a free value."""
        for index in range(len(self.unseen)):
            self.unseen[index] = ~0
        self.frontier[0], head, tail = start, 0, 1
        while head < tail:
            position, head = self.frontier[head], head + 1
            for index in range(len(self.unseen)):
                fresh = self.domains.word(self.variables[position], index) & self.unseen[index]
                self.unseen[index] ^= fresh
                while fresh != 0:
                    value = 64 * index + lowest(fresh)
                    fresh ^= bit(value)
                    self.reached_from[value] = position
                    if self.holder[value] == UNMATCHED:
                        self.shift_toward(value)
                        return True
                    self.frontier[tail], tail = self.holder[value], tail + 1
            self.domains.work += 5 + len(self.unseen)
        return False

    def shift_toward(self, value: int) -> None:
        while value != UNMATCHED:
            position = self.reached_from[value]
            self.holder[value] = position
            value, self.value_at[position] = self.value_at[position], value
