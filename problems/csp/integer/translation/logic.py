"""Literals and clauses. A literal is `2 * variable + value`, so `literal ^ 1` is its negation."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from salsa.kernel.integers import Blueprint, Clause, Indicators, Linear, Within

from ..statement import Ranges


class Logic:
    """The lowest layer of the translation. It works on the blueprint's variables.

    A method that takes `into` may use that literal or variable for its answer, to save making one. The caller must
    still make the two equal. Each new variable is a function of older ones, so no solution is counted twice.
    """

    def __init__(self, model: Blueprint) -> None:
        self.model, self.lows, self.highs = model, model.lows, model.highs
        self.true = 2 * model.constant(1) + 1
        self.false = self.true ^ 1
        self.known: dict[Any, Any] = {}
        self.indicators: defaultdict[int, dict[int, int]] = defaultdict(dict)
        # A variable, and those that it follows from. Each has a slope: how it moves the result, or 0 if unknown.
        self.definitions: list[tuple[int, Mapping[int, float]]] = []

    def finish(self) -> None:
        for variable, literals in self.indicators.items():
            Indicators.declare(self.model, variable, literals)

    def settled(self, literal: int) -> int:
        """`true` or `false` if its variable is fixed."""
        low = self.lows[literal >> 1]
        if low != self.highs[literal >> 1]:
            return literal
        return self.true if low == literal & 1 else self.false

    def new_literal(self, key: Any, inputs: Iterable[int], into: int | None) -> int:
        literal = self.known[key] = 2 * self.model.variable(0, 1) + 1 if into is None else self.settled(into)
        if literal >> 1 != self.true >> 1:
            self.definitions.append((literal >> 1, dict.fromkeys(inputs, 0)))
        return literal

    def unsettled(self, literals: Iterable[int]) -> list[int] | None:
        """Each once, or None if one of them must be true."""
        kept = dict.fromkeys(map(self.settled, literals))
        kept.pop(self.false, None)
        return None if self.true in kept or any(literal ^ 1 in kept for literal in kept) else list(kept)

    def clause(self, literals: Iterable[int]) -> None:
        kept = self.unsettled(literals)
        if kept and len(kept) > 1:
            Clause.declare(self.model, kept)
        elif kept:
            self.lows[kept[0] >> 1] = self.highs[kept[0] >> 1] = kept[0] & 1
        elif kept is not None:
            self.model.is_contradictory = True

    def same(self, one: int, other: int) -> None:
        if one != other:
            self.clause((one, other ^ 1))
            self.clause((one ^ 1, other))

    def any_of(self, literals: Iterable[int], into: int | None = None) -> int:
        kept = self.unsettled(literals)
        if not kept or len(kept) == 1:
            return self.true if kept is None else kept[0] if kept else self.false
        if into == self.true:
            Clause.declare(self.model, kept)
            return self.true
        key = "or", *sorted(kept)
        if key not in self.known:
            result = self.new_literal(key, [literal >> 1 for literal in kept], into)
            self.clause((result ^ 1, *kept))
            for literal in kept:
                self.clause((result, literal ^ 1))
        return int(self.known[key])

    def all_of(self, literals: Sequence[int], into: int | None = None) -> int:
        return self.any_of([literal ^ 1 for literal in literals], negated(into)) ^ 1

    def within(self, variable: int, ranges: Ranges, into: int | None = None) -> int:
        model = self.model
        inside = model.common(variable, ranges)
        if not inside or inside == model.ranges(variable):
            return self.true if inside else self.false
        outside = model.common(variable, model.outside(inside))
        if into is not None and into >> 1 == self.true >> 1:
            model.restrict(variable, inside if into == self.true else outside)
            return into
        if (self.lows[variable], self.highs[variable]) == (0, 1):
            return 2 * variable + inside[0][0]
        if len(inside) == 1 and inside[0][0] == inside[0][1]:
            return self.indicator(variable, inside[0][0], into)
        if len(outside) == 1 and outside[0][0] == outside[0][1]:
            return self.indicator(variable, outside[0][0], negated(into)) ^ 1
        if outside[-1][1] < inside[0][0]:
            return self.up_to(variable, outside[-1][1], negated(into)) ^ 1
        if inside[-1][1] < outside[0][0]:
            return self.up_to(variable, inside[-1][1], into)
        if (variable, inside) not in self.known:
            literal = self.new_literal((variable, inside), [variable], into)
            Within.declare(model, literal, variable, inside)
            Within.declare(model, literal ^ 1, variable, outside)
        return int(self.known[variable, inside])

    def indicator(self, variable: int, value: int, into: int | None) -> int:
        literals = self.indicators[variable]
        if value not in literals:
            literals[value] = self.new_literal(None, [variable], into)
        return literals[value]

    def up_to(self, variable: int, value: int, into: int | None) -> int:
        return self.reified_sum({variable: 1}, value, into)

    def reified_sum(self, terms: dict[int, int], limit: int, into: int | None) -> int:
        key = limit, *terms.items()
        if key not in self.known:
            literal = self.new_literal(key, terms, into)
            if literal != self.false:
                Linear.declare(self.model, literal, terms, limit)
            if literal != self.true:
                Linear.declare(self.model, literal ^ 1, {term: -factor for term, factor in terms.items()}, -limit - 1)
        return int(self.known[key])


def negated(into: int | None) -> int | None:
    return None if into is None else into ^ 1
