"""How often each value is taken."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel.bits import lowest
from salsa.kernel.finite.domains import Domains, packed
from salsa.kernel.finite.propagator import Propagator
from salsa.kernel.jit import Ints, compiled


@compiled
class Cardinality(Propagator):
    """Each of the first so many `values` is taken by `least` to `most` of the variables.

    It counts, a word of values at a time, and finds no matching: so it is cheap where `most` is small.
    """

    least: int
    most: int
    values: Ints
    taken: Ints
    possible: Ints

    def __init__(self, domains: Domains, variables: Sequence[int], values: int, least: int, most: int) -> None:
        super().__init__(domains, variables)
        self.least, self.most, self.values = least, most, packed(np.ones(values))
        # Entry k has the values that at least k variables have taken, or could take.
        self.taken, self.possible = np.zeros((2, most + 2), np.int64)

    def propagate(self) -> bool:
        for index in range(len(self.values)):
            self.count(index)
            if self.taken[self.most + 1] != 0 or self.possible[self.least] != self.values[index]:
                return False
            if not self.prune(index):
                return False
        self.domains.work += 8 * len(self.values) * len(self.variables)
        return True

    def count(self, index: int) -> None:
        taken, possible = self.taken, self.possible
        for level in range(len(taken)):
            taken[level] = possible[level] = self.values[index] if level == 0 else 0
        for variable in self.variables:
            word = self.domains.word(variable, index)
            fixed = word if self.domains.is_fixed(variable) else 0
            for level in range(self.most + 1, 0, -1):
                taken[level] |= taken[level - 1] & fixed
                possible[level] |= possible[level - 1] & word

    def prune(self, index: int) -> bool:
        domains, full = self.domains, self.taken[self.most] & self.possible[self.most + 1]
        needed = self.possible[self.least] & ~self.possible[self.least + 1] & ~self.taken[self.least]
        for position in range(len(self.variables) if full | needed != 0 else 0):
            variable = self.variables[position]
            if domains.is_fixed(variable):
                continue
            owed = domains.word(variable, index) & needed
            if owed != 0:
                domains.fix(variable, 64 * index + lowest(owed))
            elif not domains.keep(variable, index, ~full):
                return False
        return True
