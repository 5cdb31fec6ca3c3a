"""Expressions as sums and literals."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from salsa.kernel.integers import Blueprint, Loads, NValues

from ..evaluation import CONNECTIVES, TRUTHS
from ..own_calls import Predicates
from ..statement import Call, Expression, Ranges, Variable
from .decompositions import DECOMPOSITIONS, parts_in
from .functions import MOST_HOLED, Functions
from .logic import negated
from .sums import Sum, combined

# The literals that say whether the parts of a number have values. None where they must have.
Guards = list[int] | None
COMPARISONS = ("eq", "ne", "le", "lt", "in")
# Beyond it, a literal for each term is quicker than counting anew.
MOST_COUNTED = 60
WORDS_PER_PART = 40


class Unsupported(Exception):
    pass


class Expressions(Functions):
    """`numbers` gives the blueprint's variable for each of the statement's."""

    def __init__(self, model: Blueprint, numbers: list[int]) -> None:
        super().__init__(model)
        self.numbers = numbers
        self.literals: dict[Call, int] = {}
        self.sums: dict[Call, tuple[Sum, Sequence[int]]] = {}
        self.lists: dict[int, tuple[Any, tuple[int, ...]]] = {}

    def literal(self, expression: Expression, into: int | None = None) -> int:
        if isinstance(expression, Variable) and self.is_boolean(self.numbers[expression.number]):
            return 2 * self.numbers[expression.number] + 1
        if not isinstance(expression, Call) or not is_truth(expression):
            return self.compare("ne", expression, 0, into)
        if expression not in self.literals:
            self.model.reserve(len(self.literals))
            self.literals[expression] = self.truth(expression.name, expression.arguments, into)
        return self.literals[expression]

    def truth(self, name: str, arguments: tuple[Any, ...], into: int | None) -> int:
        if name in COMPARISONS:
            return self.compare(name, arguments[0], arguments[1], into)
        if name == "not":
            return self.literal(arguments[0], negated(into)) ^ 1
        if name == "or":
            return self.any_of(
                [self.literal(each, into if into == self.false else None) for each in arguments[0]], into
            )
        if name == "and":
            return self.all_of([self.literal(each, into if into == self.true else None) for each in arguments[0]], into)
        if name == "xor":
            parity = self.false
            for place, each in enumerate(arguments[0], 1):
                difference = self.of_literal(parity).plus(self.of_literal(self.literal(each)), -1)
                parity = self.is_not_zero(difference, into if place == len(arguments[0]) else None)
            return parity
        if name == "own":
            return self.predicate(arguments[0], arguments[1], into)
        if name not in DECOMPOSITIONS:
            raise Unsupported(f"{name} must stand by itself, and not inside another constraint")
        # A part that the decomposition never uses must have a value too.
        guards: list[int] = []
        self.guard_all(arguments, guards)
        return self.all_of([*guards, self.literal(self.decomposed(name, *arguments), None if guards else into)], into)

    def decomposed(self, name: str, *arguments: Any) -> Any:
        self.model.reserve(WORDS_PER_PART * parts_in(name, arguments))
        return DECOMPOSITIONS[name](*arguments)

    def predicate(self, terms: tuple[Expression, ...], own: Any, into: int | None) -> int:
        guards: Guards = None if into == self.true else []
        scope = self.variables(terms, guards)
        literal = self.new_literal(None, scope, None if guards else into)
        Predicates.declare(self.model, literal, scope, own)
        return self.all_of([*guards, literal], into) if guards else literal

    def guard_all(self, part: Any, guards: Guards) -> None:
        for each in part if isinstance(part, tuple) else ():
            self.guard_all(each, guards)
        if isinstance(part, Call):
            self.number(part, guards)

    def compare(self, name: str, left: Expression, right: Any, into: int | None) -> int:
        guards: Guards = None if into == self.true else []
        total = self.number(left, guards)
        if name != "in":
            total = total.shifted(-right) if isinstance(right, int) else total.plus(self.number(right, guards), -1)
        own = None if guards else into
        if name == "in":
            literal = self.sum_within(total, right, own)
        elif name in ("le", "lt"):
            literal = self.at_most_zero(total.shifted(1) if name == "lt" else total, own)
        else:
            literal = self.is_zero(total, own) if name == "eq" else self.is_not_zero(total, own)
        return self.all_of([*guards, literal], into) if guards else literal

    def sum_within(self, total: Sum, ranges: Ranges, into: int | None) -> int:
        moved = tuple((first - total.constant, last - total.constant) for first, last in ranges)
        return self.within(self.as_variable(Sum(total.terms)), moved, into)

    def number(self, expression: Expression, guards: Guards, into: int | None = None) -> Sum:
        if isinstance(expression, Variable):
            return self.of_variable(self.numbers[expression.number])
        if not isinstance(expression, Call):
            return Sum({}, expression)
        if is_truth(expression):
            literal = 2 * into + 1 if into is not None and self.is_boolean(into) else None
            return self.of_literal(self.literal(expression, literal))
        if expression not in self.sums:
            own: Guards = None if guards is None else []
            total = self.function(expression.name, expression.arguments, own, into)
            self.sums[expression] = total, tuple(dict.fromkeys(own)) if own else ()
        total, needed = self.sums[expression]
        for literal in needed:
            self.guard(literal, guards)
        return total

    def guard(self, literal: int, guards: Guards) -> None:
        if guards is None:
            self.clause([literal])
        elif self.settled(literal) != self.true:
            guards.append(literal)

    def confined(self, expression: Expression, ranges: Ranges, guards: Guards) -> Sum:
        """It must lie in the ranges, or else the nearest truth is false. It is then replaced by a value that does."""
        total = self.number(expression, guards)
        low, high = self.extent(total)
        if any(first <= low and high <= last for first, last in ranges):
            return total
        variable = self.as_variable(Sum(total.terms), wants_domain=True)
        total = self.of_variable(variable).shifted(total.constant)
        fits = self.sum_within(total, ranges, self.true if guards is None else None)
        self.guard(fits, guards)
        harmless = Sum({}, max(first for first, _ in ranges) if ranges else 0)
        return harmless if fits == self.false else total if fits == self.true else self.choice(fits, total, harmless)

    def variables(self, terms: tuple[Expression, ...], guards: Guards = None) -> tuple[int, ...]:
        """Many constraints may share a long list."""
        if id(terms) in self.lists:
            return self.lists[id(terms)][1]
        found = tuple(self.as_variable(self.number(term, guards)) for term in terms)
        if not any(isinstance(term, Call) for term in terms):
            self.lists[id(terms)] = terms, found
        return found

    def function(self, name: str, arguments: tuple[Any, ...], guards: Guards, into: int | None) -> Sum:
        if name == "sum":
            return combined(arguments[0], [self.number(term, guards) for term in arguments[1]])
        if name in ("min", "max"):
            return self.extreme([self.number(term, guards) for term in arguments[0]], -1 if name == "min" else 1, into)
        if name in ("element", "matrix", "if", "count", "nvalues"):
            own: Sum = getattr(self, f"of_{name}")(*arguments, guards, into)
            return own
        first = self.number(arguments[0], guards)
        if name == "abs":
            return self.absolute(first, into)
        if name == "mul":
            return self.product(first, self.number(arguments[1], guards), into)
        if name == "pow":
            return self.power(first, self.confined(arguments[1], self.model.outside(((-(2**62), -1),)), guards))
        return self.division(first, self.confined(arguments[1], self.model.outside(((0, 0),)), guards))[name == "mod"]

    def of_if(self, test: Expression, then: Expression, otherwise: Expression, guards: Guards, into: int | None) -> Sum:
        condition, branches = self.literal(test), []
        for branch, is_passed_over in (then, condition ^ 1), (otherwise, condition):
            own: list[int] = []
            branches.append(self.number(branch, own))
            self.guard(self.any_of([is_passed_over, self.all_of(own)]), guards)
        return self.choice(condition, branches[0], branches[1], into)

    def index(self, index: Expression, first: int, length: int, guards: Guards) -> Sum:
        return self.confined(index, ((first, first + length - 1),) if length else (), guards)

    def of_element(self, entries: Any, index: Expression, first: int, guards: Guards, into: int | None) -> Sum:
        place = self.index(index, first, len(entries), guards)
        return self.element(self.variables(entries, guards), place, first, into) if entries else place

    def of_matrix(
        self, rows: Any, row: Expression, column: Expression, top: int, left: int, guards: Guards, into: int | None
    ) -> Sum:
        width = len(rows[0]) if rows else 0
        down, across = self.index(row, top, len(rows), guards), self.index(column, left, width, guards)
        if not width:
            return Sum({})
        if id(rows) not in self.lists:
            self.lists[id(rows)] = rows, ()
            self.known["matrix", id(rows)] = tuple(entry for each in rows for entry in each)
        entries = self.variables(self.known["matrix", id(rows)], guards)
        one, other = self.as_variable(Sum(down.terms)), self.as_variable(Sum(across.terms))
        key = "cells", id(rows), top - down.constant, left - across.constant
        if key not in self.known:
            cells = np.indices((len(rows), width)).reshape(2, -1).T + np.array(key[2:])
            is_constant = len(entries) <= MOST_HOLED and all(map(self.model.is_fixed, entries))
            values = [self.lows[entry] for entry in entries]
            self.known[key] = (np.column_stack([cells, values]), min(values), max(values)) if is_constant else None
        if self.known[key] is None or one == other or into in (one, other):
            return self.element(entries, down.times(width).plus(across), top * width + left, into)
        tuples, low, high = self.known[key]
        result = self.new_variable(None, low, high, {one: 0, other: 0}, into)
        self.table([one, other, result], tuples)
        return self.of_variable(result)

    def of_count(self, terms: Any, values: Any, guards: Guards, into: int | None) -> Sum:
        items, wanted = self.variables(terms, guards), self.variables(values, guards)
        is_plain = len(wanted) == 1 and self.model.is_fixed(wanted[0]) and not all(map(self.is_boolean, items))
        if not is_plain or len(items) > MOST_COUNTED:
            return self.number(self.decomposed("count", terms, values), guards)
        result = self.new_variable(None, 0, len(items), dict.fromkeys(items, 0), into)
        Loads.declare(self.model, items, [1] * len(items), {self.lows[wanted[0]]: result})
        return self.of_variable(result)

    def of_nvalues(self, terms: Any, excepted: Any, guards: Guards, into: int | None) -> Sum:
        items = self.variables(terms, guards)
        ends = [end[item] for item in items for end in (self.lows, self.highs)]
        if excepted or not items or max(ends) - min(ends) > MOST_HOLED:
            return self.number(self.decomposed("nvalues", terms, excepted), guards)
        result = self.new_variable(None, 1, len(items), dict.fromkeys(items, 0), into)
        NValues.declare(self.model, result, items)
        return self.of_variable(result)


def is_truth(expression: Call) -> bool:
    return expression.name in TRUTHS or expression.name in CONNECTIVES
