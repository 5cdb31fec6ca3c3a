"""The operators of XCSP3's expressions and conditions, in the statement's vocabulary."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import attrs

from ..elements import MOST_WORDS, Element
from ..integer.evaluation import CONNECTIVES, TRUTHS
from ..integer.statement import Call, Expression, Ranges, Variable, call, ranges_of, total

ORDERS = ("lt", "le", "ge", "gt")
COMPARISONS = (*ORDERS, "eq", "ne")
MEMBERSHIPS = ("in", "notin")


@attrs.frozen
class Members:
    """A set, such as 2..5, {1,3} or set(1,x)."""

    ranges: Ranges
    others: tuple[Expression, ...] = ()


@attrs.frozen
class Condition:
    """Such as (le,10) or (in,2..5). Calling it puts the condition on an expression."""

    operator: str
    operand: Any

    def __call__(self, term: Expression) -> Expression:
        built: Expression = OPERATORS[self.operator].build(term, self.operand)
        return built


@attrs.frozen
class Operator:
    fewest: int
    most: int
    build: Callable[..., Any]


def compare(operator: str, left: Expression, right: Expression) -> Call:
    if operator in ("ge", "gt"):
        return Call("le" if operator == "ge" else "lt", (right, left))
    return Call(operator, (left, right))


def members(*terms: Expression) -> Members:
    constants = ranges_of((term, term) for term in terms if isinstance(term, int))
    return Members(constants, tuple(term for term in terms if not isinstance(term, int)))


def among(term: Expression, listed: Members) -> Call:
    inside = call("in", term, listed.ranges)
    return call("or", (inside, *(call("eq", term, other) for other in listed.others))) if listed.others else inside


def product(*factors: Expression) -> Expression:
    """By halves, so that a long product is not a deep one."""
    half = len(factors) // 2
    return call("mul", product(*factors[:half]), product(*factors[half:])) if half else factors[0]


def weighted(coefficients: Sequence[Expression], terms: Sequence[Expression]) -> Call:
    if all(type(factor) is int for factor in coefficients):
        return call("sum", tuple(coefficients), tuple(terms))
    pairs = list(zip(coefficients, terms, strict=True))
    factors = tuple(factor if isinstance(factor, int) else 1 for factor, _ in pairs)
    return call(
        "sum", factors, tuple(term if isinstance(factor, int) else product(term, factor) for factor, term in pairs)
    )


def is_truth(term: Expression) -> bool:
    if isinstance(term, Variable):
        return not term.domain or (term.domain[0][0] >= 0 and term.domain[-1][1] <= 1)
    return term.name in TRUTHS or term.name in CONNECTIVES if isinstance(term, Call) else term in (0, 1)


def _equal(*terms: Expression) -> Call:
    return Call("eq", terms) if len(terms) == 2 else call("all_equal", terms)


def _chain(operator: str) -> Operator:
    def build(*terms: Expression) -> Call:
        if len(terms) == 2:
            return compare(operator, *terms)
        return call("and", tuple(compare(operator, *pair) for pair in pairwise(terms)))

    return Operator(2, MOST_WORDS, build)


def _on_list(name: str) -> Operator:
    return Operator(1, MOST_WORDS, lambda *terms: call(name, terms))


def _direct(name: str, operands: int) -> Operator:
    return Operator(operands, operands, lambda *terms: Call(name, terms))


OPERATORS = {
    **{name: _chain(name) for name in ORDERS},
    **{name: _on_list(name) for name in ("min", "max", "and", "or", "xor")},
    **{name: _direct(name, operands) for name, operands in {"abs": 1, "not": 1, "if": 3}.items()},
    **{name: _direct(name, 2) for name in ("div", "mod", "pow")},
    "neg": Operator(1, 1, lambda term: call("sum", (-1,), (term,))),
    "add": Operator(1, MOST_WORDS, lambda *terms: total(terms)),
    "sub": Operator(2, 2, lambda *terms: call("sum", (1, -1), terms)),
    "mul": Operator(1, MOST_WORDS, product),
    "sqr": Operator(1, 1, lambda term: call("mul", term, term)),
    "dist": Operator(2, 2, lambda *terms: call("abs", call("sum", (1, -1), terms))),
    "eq": Operator(2, MOST_WORDS, _equal),
    "ne": Operator(2, MOST_WORDS, lambda *terms: call("all_different", terms, ()) if terms[2:] else Call("ne", terms)),
    "set": Operator(0, MOST_WORDS, members),
    "in": Operator(2, 2, among),
    "notin": Operator(2, 2, lambda term, listed: call("not", among(term, listed))),
    "iff": Operator(2, MOST_WORDS, _equal),
    "imp": Operator(2, 2, lambda premise, conclusion: call("or", (call("not", premise), conclusion))),
}


def apply(name: str, operands: Sequence[Any], element: Element) -> Any:
    operator = OPERATORS[name]
    if not operator.fewest <= len(operands) <= operator.most:
        number = operator.fewest if operator.fewest == operator.most else f"{operator.fewest} or more"
        raise element.error(f"{name} takes {number} operand{'s' * (number != 1)}, not {len(operands)}")
    if name in MEMBERSHIPS:
        if type(operands[0]) is Members or type(operands[1]) is not Members:
            raise element.error(f"{name} takes a number, and then a set")
    elif Members in map(type, operands):
        raise element.error(f"{name} takes numbers, not a set")
    return operator.build(*operands)
