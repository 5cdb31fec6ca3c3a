"""Literals that say whether a variable has certain values."""

from collections.abc import Mapping
from itertools import chain

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.family import CHEAP, WITH_BITS, Family
from salsa.kernel.jit import compiled


@compiled
class Indicators(Family):
    """Its numbers are pairs of a value and its literal. The state counts those in front, whose values remain."""

    COST, IDEMPOTENT = CHEAP, WITH_BITS

    @staticmethod
    def declare(model: Blueprint, variable: int, literals: Mapping[int, int]) -> None:
        scope = [variable, *(literal >> 1 for literal in literals.values())]
        model.add(Indicators, scope, CHANGE, chain.from_iterable(literals.items()), [len(literals)])

    def propagate(self) -> bool:
        domains, store = self.domains, self.store
        variable, pairs, remaining = store.scope()[0], store.own_numbers(), store.state[store.first_state()]
        domains.work += 6 * remaining
        for place in range(0, 2 * remaining, 2):
            value, literal = pairs[place], pairs[place + 1]
            if domains.is_true(literal) and not domains.fix(variable, value):
                return False
            if domains.is_true(literal ^ 1) and not domains.remove(variable, value):
                return False
        is_fixed = domains.is_fixed(variable)
        for place in range(2 * remaining - 2, -2, -2):
            value, literal = pairs[place], pairs[place + 1]
            if not domains.has(variable, value):
                if not domains.make_true(literal ^ 1):
                    return False
                remaining -= 1
                pairs[place], pairs[place + 1] = pairs[2 * remaining], pairs[2 * remaining + 1]
                pairs[2 * remaining], pairs[2 * remaining + 1] = value, literal
            elif is_fixed and not domains.make_true(literal):
                return False
        if is_fixed or remaining == 0:
            return store.retire()
        store.state[store.first_state()] = remaining
        return True
