"""Products, quotients, extremes and elements."""

from collections.abc import Sequence
from functools import reduce
from typing import cast

import numpy as np

from salsa.kernel.integers import Element, Maximum, Product

from ..evaluation import MOST_EXPONENT
from .sums import Sum, Sums

MOST_HOLED = 65_536


class Functions(Sums):
    """Each function's arguments must be such that it has a value."""

    def product(self, left: Sum, right: Sum, into: int | None = None) -> Sum:
        if not left.terms or not right.terms:
            return right.times(left.constant) if right.terms else left.times(right.constant)
        if left == right and self.extent(left)[0] < 0:
            left = right = self.absolute(left)
        one, other = sorted((self.as_variable(left), self.as_variable(right)))
        if self.is_boolean(one) and self.is_boolean(other):
            literal = 2 * into + 1 if into is not None and self.is_boolean(into) else None
            return self.of_literal(self.all_of([2 * one + 1, 2 * other + 1], literal))
        key = "mul", one, other
        if key not in self.known:
            ends = [(self.lows[factor], self.highs[factor]) for factor in (one, other)]
            corners = [a * b for a in ends[0] for b in ends[1]]
            slopes = {one: sum(ends[1]) / 2, other: sum(ends[0]) / 2}
            Product.declare(self.model, self.new_variable(key, min(corners), max(corners), slopes, into), one, other)
        return self.of_variable(self.known[key])

    def absolute(self, total: Sum, into: int | None = None) -> Sum:
        low, high = self.extent(total)
        if low >= 0 or high <= 0:
            return total if low >= 0 else total.times(-1)
        own = self.of_variable(self.as_variable(total))
        result = self.extreme([own, own.times(-1)], 1, into)
        self.same(self.at_most_zero(result.times(-1), self.true), self.true)
        return result

    def extreme(self, sums: Sequence[Sum], sign: int, into: int | None = None) -> Sum:
        """The maximum, or with the sign -1 the minimum."""
        terms, pick = sorted(set(map(self.as_variable, sums))), max if sign > 0 else min
        if len(terms) == 1:
            return self.of_variable(terms[0])
        key = "extreme", sign, *terms
        if key not in self.known:
            low, high = pick(self.lows[term] for term in terms), pick(self.highs[term] for term in terms)
            result = self.new_variable(key, low, high, dict.fromkeys(terms, 1), into)
            Maximum.declare(self.model, result, terms, sign)
        return self.of_variable(self.known[key])

    def division(self, dividend: Sum, divisor: Sum) -> tuple[Sum, Sum]:
        """The quotient, rounded toward 0, and the remainder."""
        above, below = self.as_variable(dividend), self.as_variable(divisor)
        key = "div", above, below
        if key not in self.known:
            low, high, first, last = self.lows[above], self.highs[above], self.lows[below], self.highs[below]
            divisors = [each for each in (first, -1, 1, last) if each and first <= each <= last] or [1]
            corners = [rounded for a in (low, high) for b in divisors for rounded in (a // b, -(-a // b))]
            most = max(-first, last, 1) - 1
            quotient = self.new_variable(None, min(corners), max(corners), {below: -1, above: 1 / divisors[-1]}, None)
            remainder = self.new_variable(
                None, max(min(low, 0), -most), min(max(high, 0), most), {above: 0, below: 0}, None
            )
            self.known[key] = whole, rest = self.of_variable(quotient), self.of_variable(remainder)
            self.require_zero(self.product(whole, divisor).plus(rest).plus(dividend, -1))
            smaller = self.absolute(rest).shifted(1).plus(self.absolute(divisor), -1)
            self.same(self.at_most_zero(smaller, self.true), self.true)
            for sign in (1, -1) if low < 0 < high else ():
                self.clause((self.at_most_zero(dividend.times(sign)) ^ 1, self.at_most_zero(rest.times(sign))))
        return cast(tuple[Sum, Sum], self.known[key])

    def power(self, base: Sum, exponent: Sum) -> Sum:
        (low, high), largest = self.extent(exponent), max(map(abs, self.extent(base)))
        if high > MOST_EXPONENT and largest > 1:
            raise OverflowError
        if high > MOST_EXPONENT:  # Of -1, 0 or 1. All that matters is whether the exponent is 0, odd or even.
            odd = self.division(exponent.plus(self.of_literal(self.is_not_zero(exponent)), -1), Sum({}, 2))[1]
            return self.power(base, odd.plus(self.of_literal(self.is_not_zero(exponent))))
        powers = [self.raised(base, each) for each in range(max(low, 0), max(high, 0) + 1)]
        return self.element(tuple(map(self.as_variable, powers)), exponent, max(low, 0))

    def raised(self, base: Sum, exponent: int) -> Sum:
        if exponent < 2:
            return base if exponent else Sum({}, 1)
        half = self.raised(base, exponent // 2)
        return reduce(self.product, [half, half, *[base] * (exponent % 2)])

    def choice(self, condition: int, then: Sum, otherwise: Sum, into: int | None = None) -> Sum:
        if not then.terms and not otherwise.terms:
            return otherwise.plus(self.of_literal(condition), then.constant - otherwise.constant)
        entries = self.as_variable(otherwise), self.as_variable(then)
        return self.element(entries if condition & 1 else entries[::-1], self.of_variable(condition >> 1), 0, into)

    def element(self, entries: tuple[int, ...], index: Sum, first: int, into: int | None = None) -> Sum:
        place = self.as_variable(Sum(index.terms), wants_domain=True)
        first -= index.constant
        self.model.restrict(place, ((first, first + len(entries) - 1),))
        if self.model.is_contradictory:
            return Sum({})
        if self.model.is_fixed(place):
            return self.of_variable(entries[self.lows[place] - first])
        key = "element", place, first, entries
        if key not in self.known:
            reached = entries[self.lows[place] - first : self.highs[place] - first + 1]
            low, high = min(map(self.lows.__getitem__, reached)), max(map(self.highs.__getitem__, reached))
            inputs: dict[int, float] = {entry: 1 / len(reached) for entry in reached if not self.model.is_fixed(entry)}
            slope = 0 if inputs else (self.lows[reached[-1]] - self.lows[reached[0]]) / len(reached)
            is_monotone = not inputs and abs(slope) * len(reached) >= high - low - 0.5
            result = self.new_variable(key, low, high, inputs | {place: slope * is_monotone}, into)
            if not inputs and len(reached) < high - low < MOST_HOLED:
                self.model.restrict(result, self.model.as_ranges(np.unique([self.lows[entry] for entry in reached])))
            Element.declare(self.model, result, place, first, entries)
        return self.of_variable(self.known[key])
