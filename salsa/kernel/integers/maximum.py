"""A result is the greatest of some variables, or the least."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import BOUNDS
from salsa.kernel.integers.family import Family
from salsa.kernel.jit import compiled


@compiled
class Maximum(Family):
    """With the sign -1 all values are mirrored, which makes it the minimum."""

    @staticmethod
    def declare(model: Blueprint, result: int, terms: Sequence[int], sign: int) -> None:
        model.add(Maximum, [result, *terms], BOUNDS, [sign], ())

    def propagate(self) -> bool:
        scope, sign = self.store.scope(), self.store.own_numbers()[0]
        result, reaching, witness = scope[0], 0, 0
        floor, ceiling = self.least(result, sign), -self.least(result, -sign)
        low, high = floor, floor - 1
        self.domains.work += 4 * len(scope)
        for term in scope[1:]:
            if not self.lift(term, -sign, -ceiling):
                return False
            greatest = -self.least(term, -sign)
            low, high = max(low, self.least(term, sign)), max(high, greatest)
            if greatest >= floor:
                reaching, witness = reaching + 1, term
        if not (self.lift(result, sign, low) and self.lift(result, -sign, -high)):
            return False
        return reaching > 1 or self.lift(witness, sign, floor)

    def least(self, variable: int, sign: int) -> int:
        return self.domains.low(variable) if sign > 0 else -self.domains.high(variable)

    def lift(self, variable: int, sign: int, value: int) -> bool:
        return self.domains.set_low(variable, value) if sign > 0 else self.domains.set_high(variable, -value)
