"""What must hold. It goes to a propagator of its own, to a table, or to a decomposition."""

from contextlib import suppress
from typing import Any

from ..statement import Call, Expression, Requirement, Variable, call
from .sums import Sum
from .tables import Tables
from .tabulation import Formula, Unsuitable


class Requirements(Tables):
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
            self.model.reserve(0)
            if method(*expression.arguments) is False:
                self.guard_all(expression.arguments, None)
                self.require(Requirement(self.decomposed(expression.name, *expression.arguments), requirement.line))
            return True
        if not _is_flat(expression):
            with suppress(Unsuitable):
                formula = Formula(self, self.numbers, expression)
                self.listed(formula.scope, formula.tuples())
                return True
        if expression.name == "eq":
            self.equation(expression.arguments[0], expression.arguments[1], requirement)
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
