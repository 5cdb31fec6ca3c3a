"""One of some literals is true."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import turning_true
from salsa.kernel.integers.family import ALWAYS, CHEAP, Family
from salsa.kernel.jit import compiled


@compiled
class Clause(Family):
    """Two literals that are not false move to the front, where the next call finds them at once."""

    COST, IDEMPOTENT = CHEAP, ALWAYS

    @staticmethod
    def declare(model: Blueprint, literals: Sequence[int]) -> None:
        events = [turning_true(literal ^ 1) for literal in literals]
        model.add(Clause, [literal >> 1 for literal in literals], events, literals, ())

    def propagate(self) -> bool:
        domains, literals, found = self.domains, self.store.own_numbers(), 0
        for place in range(len(literals)):
            literal = literals[place]
            if not domains.is_true(literal ^ 1):
                literals[place], literals[found] = literals[found], literal
                found += 1
                if domains.is_true(literal):
                    return self.store.retire()
                if found == 2:
                    return True
        return found == 1 and domains.make_true(literals[0]) and self.store.retire()
