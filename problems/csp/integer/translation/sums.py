"""Linear expressions, and comparisons of them with 0."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from salsa.kernel.integers import Clause, Equality, Linear, Table

from .logic import Logic, negated

MOST_PAIRS = 10_000


class Sum(NamedTuple):
    """Variables with their coefficients, of which none is 0. It is never changed, so some may be fixed by now."""

    terms: dict[int, int]
    constant: int = 0

    def plus(self, other: "Sum", factor: int = 1) -> "Sum":
        return combined((1, factor), (self, other))

    def times(self, factor: int) -> "Sum":
        return combined((factor,), (self,))

    def shifted(self, step: int) -> "Sum":
        return Sum(self.terms, self.constant + step)


def combined(factors: Iterable[int], sums: Iterable[Sum]) -> Sum:
    terms, constant = dict[int, int](), 0
    for factor, (own, offset) in zip(factors, sums, strict=True):
        constant += factor * offset
        for variable, coefficient in own.items():
            terms[variable] = terms.get(variable, 0) + factor * coefficient
    return Sum({term: factor for term, factor in terms.items() if factor} if 0 in terms.values() else terms, constant)


class Sums(Logic):
    def of_variable(self, variable: int) -> Sum:
        return Sum({}, self.lows[variable]) if self.lows[variable] == self.highs[variable] else Sum({variable: 1})

    def of_literal(self, literal: int) -> Sum:
        own = self.of_variable(literal >> 1)
        return own if literal & 1 else own.times(-1).shifted(1)

    def extent(self, total: Sum) -> tuple[int, int]:
        low = high = total.constant
        for variable, factor in total.terms.items():
            one, other = factor * self.lows[variable], factor * self.highs[variable]
            low, high = (low + one, high + other) if factor > 0 else (low + other, high + one)
        return low, high

    def new_variable(self, key: Any, low: int, high: int, inputs: Mapping[int, float], into: int | None) -> int:
        variable = self.known[key] = self.model.variable(low, high) if into is None else into
        if into is not None:
            self.model.restrict(into, ((low, high),))
        self.definitions.append((variable, inputs))
        return variable

    def as_variable(self, total: Sum, wants_domain: bool = False) -> int:
        terms, constant = total
        if not terms:
            return self.model.constant(constant)
        if constant == 0 and len(terms) == 1 and 1 in terms.values():
            return next(iter(terms))
        key = "sum", constant, *sorted(terms.items())
        if key not in self.known:
            variable = self.new_variable(key, *self.extent(total), terms, None)
            self.require_zero(Sum(terms | {variable: -1}, constant), wants_domain)
        return int(self.known[key])

    def reduced(self, total: Sum) -> tuple[dict[int, int], int]:
        """The terms without their common divisor, and that."""
        divisor = math.gcd(*total.terms.values())
        return total.terms if divisor == 1 else {
            term: factor // divisor for term, factor in total.terms.items()
        }, divisor

    def at_most_zero(self, total: Sum, into: int | None = None) -> int:
        low, high = self.extent(total)
        if high <= 0 or low > 0:
            return self.true if high <= 0 else self.false
        terms, divisor = self.reduced(total)
        limit = -total.constant // divisor
        if len(terms) == 1:
            ((variable, sign),) = terms.items()
            kept = (self.lows[variable], limit) if sign > 0 else (-limit, self.highs[variable])
            return self.within(variable, (kept,), into)
        if into == self.false:
            return self.at_most_zero(total.times(-1).shifted(1), self.true) ^ 1
        if into != self.true:
            return self.reified_sum(terms, limit, into)
        # Where only its greatest value is too much, a sum of Booleans is a clause.
        if high <= min(map(abs, total.terms.values())) and all(map(self.is_boolean, terms)):
            unfixed = [variable for variable in terms if not self.model.is_fixed(variable)]
            Clause.declare(self.model, [2 * variable + (terms[variable] < 0) for variable in unfixed])
        else:
            Linear.declare(self.model, self.true, terms, limit)
        return self.true

    def is_boolean(self, variable: int) -> bool:
        return self.lows[variable] >= 0 and self.highs[variable] <= 1

    def require_zero(self, total: Sum, wants_domain: bool = False) -> None:
        if not (wants_domain and self.tabulated(total)):
            self.same(self.is_zero(total, self.true), self.true)

    def is_zero(self, total: Sum, into: int | None = None) -> int:
        low, high = self.extent(total)
        if not low <= 0 <= high or low == high:
            return self.true if low == high == 0 else self.false
        terms, divisor = self.reduced(total)
        target, remainder = divmod(-total.constant, divisor)
        if remainder:
            return self.false
        if len(terms) == 1:
            ((variable, sign),) = terms.items()
            return self.within(variable, ((sign * target, sign * target),), into)
        if len(terms) == 2 and set(terms.values()) <= {1, -1}:
            (left, sign), (right, other_sign) = sorted(terms.items())
            key = "equal", left, right, -sign * other_sign, sign * target
            if key not in self.known:
                Equality.declare(self.model, self.new_literal(key, terms, into), *key[1:])
            return int(self.known[key])
        if low == 0 or high == 0:
            return self.at_most_zero(total if low == 0 else total.times(-1), into)
        if into != self.true:
            return self.within(self.as_variable(Sum(terms)), ((target, target),), into)
        for side in total, total.times(-1):
            self.same(self.at_most_zero(side, self.true), self.true)
        return self.true

    def is_not_zero(self, total: Sum, into: int | None = None) -> int:
        return self.is_zero(total, negated(into)) ^ 1

    def tabulated(self, total: Sum) -> bool:
        """State that a short sum is 0 as a table, which also prunes between the bounds, if that is small enough."""
        model, terms = self.model, total.terms
        *others, last = sorted(terms, key=model.size) if 2 <= len(terms) <= 3 else [0]
        if not others or math.prod(map(model.size, others)) > MOST_PAIRS or max(map(abs, self.extent(total))) > 2**31:
            return False
        if len(terms) == 2 and set(terms.values()) <= {1, -1}:
            return False
        key = "zero", total.constant, terms[last], *((terms[other], model.ranges(other)) for other in others)
        if key not in self.known:
            rows = np.stack(np.meshgrid(*map(model.values, others), indexing="ij"), -1).reshape(-1, len(others))
            values, remainders = np.divmod(-total.constant - rows @ [terms[other] for other in others], terms[last])
            self.known[key] = np.column_stack([rows, values])[remainders == 0]
        self.table([*others, last], self.known[key])
        return True

    def table(self, scope: list[int], tuples: Any) -> None:
        """No unfixed variable may stand twice."""
        if len(tuples):
            Table.declare(self.model, scope, tuples)
        else:
            self.model.is_contradictory = True
