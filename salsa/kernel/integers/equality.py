"""A literal says whether one variable equals another, or its negative, plus a constant."""

from salsa.kernel.integers.blueprint import LARGEST, Blueprint
from salsa.kernel.integers.domains import CHANGE, FIX
from salsa.kernel.integers.family import CHEAP, Family
from salsa.kernel.jit import compiled


class Equating(Family):
    def equate(self, left: int, right: int, sign: int, shift: int) -> bool:
        """Toward `left == sign * right + shift`, also between the bounds."""
        return self.copy(left, right, sign, shift) and self.copy(right, left, sign, -sign * shift)

    def copy(self, target: int, source: int, sign: int, shift: int) -> bool:
        domains = self.domains
        one, other = sign * domains.low(source) + shift, sign * domains.high(source) + shift
        if not domains.narrow(target, min(one, other), max(one, other)):
            return False
        if domains.holes(source) > 0 and domains.has_bits(target):
            value = domains.low(target)
            domains.work += 4 * domains.size(target)
            while value <= domains.high(target):
                if not domains.has(source, sign * (value - shift)) and not domains.remove(target, value):
                    return False
                value = domains.after(target, value)
        return True


@compiled
class Equality(Equating):
    COST = CHEAP

    @staticmethod
    def declare(model: Blueprint, literal: int, left: int, right: int, sign: int, shift: int) -> None:
        if abs(shift) > LARGEST:
            raise OverflowError
        only_differs = model.is_fixed(literal >> 1) and model.lows[literal >> 1] != literal & 1
        model.add(Equality, [left, right, literal >> 1], FIX if only_differs else CHANGE, (literal, sign, shift), ())

    def propagate(self) -> bool:
        domains, scope, numbers = self.domains, self.store.scope(), self.store.own_numbers()
        left, right, literal, sign, shift = scope[0], scope[1], numbers[0], numbers[1], numbers[2]
        if domains.is_true(literal):
            return self.equate(left, right, sign, shift)
        if domains.is_fixed(left):
            return self.compare(literal, right, sign * (domains.low(left) - shift))
        one, other = sign * domains.low(right) + shift, sign * domains.high(right) + shift
        if one == other:
            return self.compare(literal, left, one)
        if max(one, other) < domains.low(left) or min(one, other) > domains.high(left):
            return domains.make_true(literal ^ 1) and self.store.retire()
        return True

    def compare(self, literal: int, variable: int, value: int) -> bool:
        domains = self.domains
        if domains.is_true(literal ^ 1) and not domains.remove(variable, value):
            return False
        if not domains.has(variable, value):
            return domains.make_true(literal ^ 1) and self.store.retire()
        return not domains.is_fixed(variable) or (domains.make_true(literal) and self.store.retire())
