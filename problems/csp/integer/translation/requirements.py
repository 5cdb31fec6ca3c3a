"""What must hold: equations, tables and global constraints, each with its own propagator where there is one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from salsa.kernel import Ints
from salsa.kernel.integers import Channel, Circuit, Distinct, Equality, Lex, Loads, Matched, Regular

from ...network import ANY, Relation
from ..statement import Automaton, Call, Expression, Requirement, Variable, call
from .decompositions import DECOMPOSITIONS
from .expressions import Expressions
from .functions import MOST_HOLED
from .sums import Sum, combined
from .tabulation import Formula, Unsuitable

MOST_ROWS = 200_000
MOST_MATCHED_VALUE = 1024


class Requirements(Expressions):
    """A method `post_NAME` takes that constraint's arguments. It answers False to have it decomposed."""

    def require(self, requirement: Requirement) -> None:
        expression = requirement.expression
        if isinstance(expression, Call) and expression.name == "and":
            for part in expression.arguments[0]:
                self.require(Requirement(part, requirement.line))
        elif not isinstance(expression, Call) or not self.post(expression, requirement):
            self.same(self.literal(expression, self.true), self.true)

    def post(self, expression: Call, requirement: Requirement) -> bool:
        if method := getattr(self, f"post_{expression.name}", None):
            if method(*expression.arguments) is False:
                self.guard_all(expression.arguments, None)
                self.require(Requirement(DECOMPOSITIONS[expression.name](*expression.arguments), requirement.line))
            return True
        if not _is_flat(expression):
            with suppress(Unsuitable):
                formula = Formula(self, self.numbers, expression)
                self.listed(formula.scope, formula.tuples())
                return True
        if expression.name == "eq":
            self.equation(*expression.arguments, requirement)  # type: ignore[call-arg]
        return expression.name == "eq"

    def equation(self, left: Expression, right: Expression, requirement: Requirement) -> None:
        if isinstance(right, Variable) or isinstance(left, int):
            left, right = right, left
        if isinstance(left, int) and isinstance(right, Call):
            left, right = right, left
        into = self.numbers[left.number] if isinstance(left, Variable) else None
        if isinstance(right, int) and isinstance(left, Call):
            one, other = self.number(left, None, self.model.constant(right)), Sum({}, right)
        else:
            other, one = self.number(right, None, into), self.number(left, None)
        if one == other:
            return
        total = one.plus(other, -1)
        self.require_zero(total, requirement.wants_domain)
        output = self.numbers[requirement.defines.number] if requirement.defines else into
        output = output if output in total.terms else _odd_one(total)
        if output is not None:
            slopes = {term: -factor / total.terms[output] for term, factor in total.terms.items() if term != output}
            self.definitions.append((output, slopes))

    def separate(self, scope: Sequence[int]) -> list[int]:
        """With a copy in place of each variable that has stood before."""
        found: dict[int, None] = {}
        for variable in scope:
            if variable in found:
                copy = self.new_variable(None, self.lows[variable], self.highs[variable], {variable: 1}, None)
                self.model.restrict(copy, self.model.ranges(variable))
                Equality.declare(self.model, self.true, copy, variable, 1, 0)
            found[copy if variable in found else variable] = None
        return list(found)

    def post_table(self, terms: Any, relation: Relation) -> bool:
        scope, model = self.variables(terms), self.model
        if relation not in self.known:
            self.known[relation] = (relation.tuples == ANY).any(axis=0).tolist()
        starred = [variable for variable, has_stars in zip(scope, self.known[relation], strict=True) if has_stars]
        rows = math.prod(map(model.size, scope)) if starred or not relation.allows else math.inf
        if (
            not scope
            or (rows > MOST_ROWS and not relation.allows)
            or any(model.size(each) > MOST_HOLED for each in starred)
        ):
            return False
        # Written out, a small table with stars may show that it defines a variable.
        is_written_out = not relation.allows or rows <= MOST_ROWS // 100
        self.listed(self.separate(scope), self.allowed(scope, relation) if is_written_out else relation.tuples)
        return True

    def allowed(self, scope: Sequence[int], relation: Relation) -> Any:
        key = relation, *map(self.model.ranges, scope)
        if key not in self.known:
            axes, tuples = [self.model.values(variable) for variable in scope], relation.tuples
            is_star, is_listed = tuples == ANY, np.zeros(list(map(len, axes)), np.bool_)
            is_inside = np.column_stack([np.isin(cells, axis) for cells, axis in zip(tuples.T, axes, strict=True)])
            places = np.column_stack([axis.searchsorted(cells) for cells, axis in zip(tuples.T, axes, strict=True)])
            is_listed[tuple(places[is_inside.all(axis=1)].T)] = True
            for row in np.flatnonzero(is_star.any(axis=1) & (is_inside | is_star).all(axis=1)):
                is_listed[
                    tuple(slice(None) if star else at for star, at in zip(is_star[row], places[row], strict=True))
                ] = True
            chosen = np.nonzero(is_listed == relation.allows)
            self.known[key] = np.column_stack([axis[at] for axis, at in zip(axes, chosen, strict=True)])
        return self.known[key]

    def listed(self, scope: list[int], tuples: Ints) -> None:
        if len(scope) == 1 and ANY not in tuples:
            self.model.restrict(scope[0], self.model.as_ranges(np.unique(tuples)))
            return
        self.table(scope, tuples)
        if ("outputs", id(tuples)) not in self.known:
            self.known["outputs", id(tuples)] = tuples, _outputs(tuples)
        for column, slope in self.known["outputs", id(tuples)][1]:
            self.definitions.append((scope[column], {other: slope for other in scope if other != scope[column]}))

    def post_all_different(self, terms: Any, excepted: tuple[int, ...]) -> None:
        scope, model = self.variables(terms), self.model
        Distinct.declare(model, scope, excepted)
        is_small = all(self.lows[each] >= 0 and self.highs[each] < MOST_MATCHED_VALUE for each in scope)
        if len(scope) > 3 and is_small and not excepted and len(set(scope)) == len(scope):
            Matched.declare(model, scope)

    def post_regular(self, terms: Any, automaton: Automaton) -> None:
        if terms and len(automaton.transitions):
            Regular.declare(self.model, self.variables(terms), automaton.transitions, automaton.start, automaton.finals)
        else:
            self.model.is_contradictory |= bool(terms) or automaton.start not in automaton.finals

    def post_cardinality(self, terms: Any, values: Any, counts: Any) -> bool:
        if not all(isinstance(value, int) for value in values) or len(set(values)) < len(values):
            return False
        self.pack(self.variables(terms), [1] * len(terms), dict(zip(values, self.variables(counts), strict=True)))
        return True

    def post_bin_packing(self, bins: Any, sizes: tuple[int, ...], loads: Any, first: int) -> bool:
        if min(sizes, default=0) < 0:
            return False
        items = self.variables(bins)
        for item in items:
            self.model.restrict(item, ((first, first + len(loads) - 1),))
        kept = [(item, size) for item, size in zip(items, sizes, strict=True) if size]
        self.pack([item for item, _ in kept], [size for _, size in kept], dict(enumerate(self.variables(loads), first)))
        return True

    def pack(self, items: Sequence[int], sizes: Sequence[int], loads: dict[int, int]) -> None:
        model, bins = self.model, self.model.as_ranges(np.array(sorted(loads), np.int64))
        for load in loads.values():
            model.restrict(load, ((0, sum(sizes)),))
            self.definitions.append((load, dict.fromkeys(items, 0)))
        Loads.declare(model, items, sizes, loads)
        placed = sum(
            size for item, size in zip(items, sizes, strict=True) if model.common(item, bins) == model.ranges(item)
        )
        total = combined([1] * len(loads), map(self.of_variable, loads.values()))
        for excess in total.shifted(-sum(sizes)), total.times(-1).shifted(placed):
            self.same(self.at_most_zero(excess, self.true), self.true)

    def post_lex(self, left: Any, right: Any, strict: bool) -> None:
        length, is_strict = min(len(left), len(right)), len(left) > len(right) or (strict and len(left) == len(right))
        Lex.declare(self.model, self.variables(left)[:length], self.variables(right)[:length], is_strict)

    def post_inverse(self, forward: Any, backward: Any, forward_first: int, backward_first: int) -> bool:
        if len(forward) != len(backward):
            self.post_all_different(forward, ())
            return False
        one, other = self.variables(forward), self.variables(backward)
        Channel.declare(self.model, one, other, (forward_first, backward_first))
        self.definitions += [(variable, dict.fromkeys(one, 0)) for variable in other]
        return True

    def post_circuit(self, successors: Any, first: int) -> None:
        Circuit.declare(self.model, self.variables(successors), first)
        self.post_all_different(successors, ())

    def post_precedence(self, terms: Any, values: tuple[int, ...]) -> bool:
        """Where the values are consecutive and the only ones, a running maximum may rise by one at a time."""
        scope, is_chain = self.variables(terms), all(later == earlier + 1 for earlier, later in pairwise(values))
        if not values or not is_chain or any(self.highs[variable] > values[-1] for variable in scope):
            return False
        highest = Sum({}, values[0] - 1)
        for term in map(self.of_variable, scope):
            self.same(self.at_most_zero(term.plus(highest, -1).shifted(-1), self.true), self.true)
            highest = self.extreme([highest, term], 1)
        return True

    def post_in(self, term: Expression, ranges: Any) -> None:
        """One range needs no variable for the term."""
        if len(ranges) == 1:
            self.require(Requirement(call("and", (call("le", ranges[0][0], term), call("le", term, ranges[0][1]))), 0))
        else:
            self.same(self.compare("in", term, ranges, self.true), self.true)


def _is_flat(expression: Call) -> bool:
    """A quick way to tell most constraints that would gain nothing as tables."""
    for part in expression.arguments:
        if isinstance(part, Call) and part.name not in ("sum", "eq", "ne", "le", "lt", "or", "and"):
            return False
        for inner in part.arguments if isinstance(part, Call) else (part,):
            for leaf in inner if isinstance(inner, tuple) else (inner,):
                if isinstance(leaf, Call) and (
                    leaf.name != "sum" or any(isinstance(t, Call) for t in leaf.arguments[1])
                ):
                    return False
    return True


def _odd_one(total: Sum) -> int | None:
    """The variable that an equation seems to define: alone on its side, with the coefficient 1."""
    for sign in 1, -1:
        side = [term for term, factor in total.terms.items() if factor * sign > 0]
        if len(side) == 1 < len(total.terms) and abs(total.terms[side[0]]) == 1:
            return side[0]
    return None


def _outputs(tuples: Ints) -> list[tuple[int, float]]:
    """The last or first column, if the others determine it; with its slope, if there is one other and it has one."""
    found = []
    for column in (tuples.shape[1] - 1, 0) if 1 < len(tuples) <= MOST_ROWS and ANY not in tuples else ():
        others = np.delete(tuples, column, axis=1)
        order = np.lexsort(others.T)
        if np.diff(others[order], axis=0).any(axis=1).all():
            steps = np.diff(tuples[order, column].astype(float))
            is_monotone = others.shape[1] == 1 and (steps.min() >= 0 or steps.max() <= 0)
            found.append((column, float(steps.mean()) * is_monotone))
    return found
