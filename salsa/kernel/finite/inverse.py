"""Two rows of variables that point at each other."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel.bits import bit, lowest
from salsa.kernel.finite.domains import Domains, packed
from salsa.kernel.finite.propagator import Propagator
from salsa.kernel.jit import compiled
from salsa.kernel.trail import TrailedInts


@compiled
class Inverse(Propagator):
    """`forward[i] == j` exactly if `backward[j] == i`. Each variable has as many flags as a row has variables."""

    length: int
    width: int
    seen: TrailedInts

    def __init__(self, domains: Domains, forward: Sequence[int], backward: Sequence[int]) -> None:
        super().__init__(domains, [*forward, *backward])
        everything = packed(np.ones(len(forward)))
        self.length, self.width = len(forward), len(everything)
        self.seen = domains.trail.ints(2 * self.length * self.width)
        self.seen.cells[:] = np.tile(everything, 2 * self.length)

    def propagate(self) -> bool:
        domains = self.domains
        while self.inbox.size > 0:
            position = self.inbox.pop()
            variable = self.variables[position]
            own, opposite = (position, self.length) if position < self.length else (position - self.length, 0)
            for index in range(self.width):
                lost = self.seen[position * self.width + index] & ~domains.word(variable, index)
                if lost != 0:
                    self.seen[position * self.width + index] = domains.word(variable, index)
                while lost != 0:
                    value = 64 * index + lowest(lost)
                    lost ^= bit(value)
                    if not domains.remove(self.variables[opposite + value], own):
                        return False
            domains.work += 10 + 2 * self.width
            if domains.is_fixed(variable) and not domains.fix(self.variables[opposite + domains.value(variable)], own):
                return False
        return True
