"""A product of two variables, on bounds. Quotients, remainders and powers are stated with it."""

import math

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import BOUNDS
from salsa.kernel.integers.family import CHEAP, Family
from salsa.kernel.jit import compiled


@compiled
class Product(Family):
    COST = CHEAP

    @staticmethod
    def declare(model: Blueprint, result: int, left: int, right: int) -> None:
        one, other = (max(-model.lows[factor], model.highs[factor]) for factor in (left, right))
        if one * other >= 2**63:
            raise OverflowError
        model.add(Product, [result, left, right], BOUNDS, (), ())

    def propagate(self) -> bool:
        domains, scope = self.domains, self.store.scope()
        result, left, right = scope[0], scope[1], scope[2]
        low, high = domains.low(left), domains.high(left)
        a, b = low * domains.low(right), low * domains.high(right)
        c, d = high * domains.low(right), high * domains.high(right)
        if not domains.narrow(result, min(a, b, c, d), max(a, b, c, d)):
            return False
        if min(a, b, c, d) == max(a, b, c, d):
            return self.store.retire()
        domains.work += 40
        if left == right and low >= 0:
            return domains.narrow(left, self.root(domains.low(result) - 1) + 1, self.root(domains.high(result)))
        return self.divide(left, result, right) and self.divide(right, result, left)

    def root(self, square: int) -> int:
        """Rounded down; -1 below 0. A double may be out by one."""
        root = int(math.sqrt(max(square, 0))) + 1
        while root >= 0 and root * root > square:
            root -= 1
        return root

    def divide(self, quotient: int, dividend: int, divisor: int) -> bool:
        domains = self.domains
        if not domains.has(dividend, 0) and not domains.remove(divisor, 0):
            return False
        low, high, first, last = (
            domains.low(dividend),
            domains.high(dividend),
            domains.low(divisor),
            domains.high(divisor),
        )
        if first <= 0 <= last:
            return True
        least = -max(-low // first, -low // last, -high // first, -high // last)
        return domains.narrow(quotient, least, max(low // first, low // last, high // first, high // last))
