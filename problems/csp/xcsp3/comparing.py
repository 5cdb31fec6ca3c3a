"""Constraints that compare the items of lists."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from salsa.errors import quote

from .. import notation
from ..integer.statement import Call, Expression, call, total
from .form import Form, Terms, choice, flag
from .operators import ORDERS, compare

CASES = {"increasing": "le", "strictlyIncreasing": "lt", "decreasing": "ge", "strictlyDecreasing": "gt"}


def all_different(form: Form) -> Iterator[Expression]:
    if form.one_of("list", "matrix") == "matrix":
        rows = form.matrix("matrix")
        for line in (*rows, *zip(*rows, strict=True)):
            yield call("all_different", line, form.excepted())
    elif len(form.parts["list"]) == 1:
        yield call("all_different", form.terms("list"), form.excepted())
    else:
        lists, excepted = form.lists(), form.matrix("except") if "except" in form else ()
        if excepted and len(excepted[0]) != len(lists[0]):
            raise form.error("the tuples of <except> must be as long as the lists")
        form.builder.spend(len(lists) ** 2 * len(lists[0]) * (1 + len(excepted)), form.element)
        for left, right in combinations(lists, 2):
            exempt = (call("and", _pairs("eq", left, row)) for row in excepted)
            yield call("or", (*_pairs("ne", left, right), *exempt))


def all_equal(form: Form) -> Iterator[Expression]:
    yield call("all_equal", form.terms("list"))


def ordered(form: Form) -> Iterator[Expression]:
    if "lengths" not in form and ("matrix" in form or len(form.parts.get("list", ())) > 1):
        yield from lex(form)
        return
    if form.one_of("list", "matrix") == "matrix" or len(form.parts["list"]) > 1:
        raise form.error("<lengths> go with one <list>")
    terms, operator = form.terms("list"), _order(form)
    lengths = form.terms("lengths", like=terms[1:]) if "lengths" in form else None
    for place, (before, after) in enumerate(pairwise(terms)):
        yield compare(operator, total((before, lengths[place])) if lengths else before, after)


def lex(form: Form) -> Iterator[Expression]:
    operator = _order(form)
    if form.one_of("list", "matrix") == "matrix":
        form.one_of("matrix", "limit")
        rows = form.matrix("matrix")
        chains = [rows, tuple(zip(*rows, strict=True))]
    else:
        lists = form.lists()
        chains = [(*lists, form.terms("limit", like=lists[0])) if "limit" in form else lists]
    for chain in chains:
        for left, right in pairwise(chain if operator in ("le", "lt") else chain[::-1]):
            yield call("lex", left, right, operator in ("lt", "gt"))


def precedence(form: Form) -> Iterator[Expression]:
    terms = form.terms("list")
    if "values" in form:
        values = form.constants("values")
    else:
        ranges = form.values_of(terms)
        form.builder.spend(10 * notation.size_of(ranges), form.element)
        values = tuple(notation.values_in(ranges))
    if len(set(values)) < len(values):
        raise form.error("the <values> of <precedence> name a value twice")
    yield call("precedence", terms, values)
    if values and (flag(form.element, "covered") or ("values" in form and flag(form.part("values"), "covered"))):
        yield call("le", 1, call("count", terms, values[-1:]))


def _pairs(name: str, left: Terms, right: Terms) -> tuple[Call, ...]:
    return tuple(Call(name, pair) for pair in zip(left, right, strict=True))


def _order(form: Form) -> str:
    if "case" in form.element.attributes and "operator" not in form:
        return CASES[choice(form.element, "case", *CASES)]
    if (operator := form.text("operator")) not in ORDERS:
        raise form.part("operator").error(f"the operator {quote(operator)} is not one of {', '.join(ORDERS)}")
    return operator
