"""A variable lies in one of some ranges, if a literal is true."""

from itertools import chain

from salsa.kernel.integers.blueprint import Blueprint, Ranges
from salsa.kernel.integers.domains import CHANGE, turning_true
from salsa.kernel.integers.family import CHEAP, Family
from salsa.kernel.jit import Ints, compiled


@compiled
class Within(Family):
    """Its numbers are the literal, and then the ends of each range. It also keeps a wide variable out of its holes."""

    COST = CHEAP

    @staticmethod
    def declare(model: Blueprint, literal: int, variable: int, ranges: Ranges) -> None:
        numbers = [literal, *chain.from_iterable(ranges)]
        model.add(Within, [variable, literal >> 1], [CHANGE, turning_true(literal)], numbers, ())

    def propagate(self) -> bool:
        domains, variable, numbers = self.domains, self.store.scope()[0], self.store.own_numbers()
        literal, ends, first, last = numbers[0], numbers[1:], -1, -1
        if domains.is_true(literal ^ 1):
            return self.store.retire()
        domains.work += 2 * len(ends)
        for place in range(0, len(ends), 2):
            if domains.after(variable, ends[place] - 1) <= min(ends[place + 1], domains.high(variable)):
                first, last = place if first < 0 else first, place
        if first < 0:
            return domains.make_true(literal ^ 1) and self.store.retire()
        return not domains.is_true(literal) or self.confine(variable, ends[first : last + 2])

    def confine(self, variable: int, ends: Ints) -> bool:
        domains = self.domains
        domains.narrow(variable, ends[0], ends[-1])
        if len(ends) > 2 and not domains.has_bits(variable):
            return True
        for place in range(1, len(ends) - 1, 2):
            for value in range(ends[place] + 1, ends[place + 1]):
                domains.remove(variable, value)
        return self.store.retire()
