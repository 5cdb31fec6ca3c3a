"""Constraints on the places of items in lists."""

from collections.abc import Iterator

from ..integer.evaluation import within
from ..integer.statement import Call, Expression, Variable, call, total
from .form import Form, Terms, choice, number
from .operators import Condition, is_truth

RANKS = ("any", "first", "last")


def element(form: Form) -> Iterator[Expression]:
    condition = form.condition() if form.one_of("value", "condition") == "condition" else None
    condition = condition or Condition("eq", form.term("value"))
    if form.one_of("list", "matrix") == "matrix":
        yield from _matrix_element(form, condition)
    elif "index" in form:
        terms, index, first = form.some("list"), form.term("index"), number(form.part("list"), "startIndex")
        yield condition(call("element", terms, index, first))
        # An entry that does not exist is in no set, so notin alone would let the index out of the list.
        if condition.operator == "notin":
            yield _indexes(index, len(terms), first)
        if (rank := choice(form.part("index"), "rank", *RANKS)) != "any":
            yield call("eq", index, _place(terms, condition, rank, first))
    elif condition.operator == "eq":
        yield call("le", 1, call("count", form.terms("list"), (condition.operand,)))
    else:
        yield call("or", tuple(map(condition, form.terms("list"))))


def extremum(form: Form) -> Iterator[Expression]:
    """<minimum> or <maximum>."""
    best = call(form.element.tag[:3], form.some("list"))
    if "condition" in form or "index" not in form:
        yield form.condition()(best)
    if "index" in form:
        yield _best_place(form, best, Condition("eq", form.term("index")), choice(form.part("index"), "rank", *RANKS))


def extremum_place(form: Form) -> Iterator[Expression]:
    """<minimumArg> or <maximumArg>."""
    best = call(form.element.tag[:3], form.some("list"))
    yield _best_place(form, best, form.condition(), choice(form.element, "rank", *RANKS))


def channel(form: Form) -> Iterator[Expression]:
    form.part("list")
    lists = [(form.terms(part), number(part, "startIndex")) for part in form.parts["list"]]
    if len(lists) + ("value" in form) > 2:
        raise form.error("a <channel> holds one <list>, two lists, or a list and a <value>")
    (forward, first), (backward, backward_first) = lists[0], lists[-1]
    if "value" not in form:
        yield call("inverse", forward, backward, first, backward_first)
        return
    value = form.term("value")
    yield _indexes(value, len(forward), first)
    for place, term in enumerate(forward, first):
        yield call("eq", term if is_truth(term) else call("eq", term, 1), call("eq", value, place))


def circuit(form: Form) -> Iterator[Expression]:
    successors, first = form.some("list"), number(form.part("list"), "startIndex")
    nodes = list(enumerate(successors, first))
    yield call("circuit", successors, first)
    visits = tuple(call("ne", successor, node) for node, successor in nodes)
    # XCSP3's circuit is never empty. A node that cannot be its own successor sees to that.
    if not any(isinstance(successor, Variable) and not within(node, successor.domain) for node, successor in nodes):
        yield call("or", visits)
    if "size" in form:
        yield call("eq", form.term("size"), total(visits))


def _matrix_element(form: Form, condition: Condition) -> Iterator[Expression]:
    rows, (row, column) = form.matrix("matrix"), form.terms("index", like=range(2))
    first_row, first = (number(form.part("matrix"), name) for name in ("startRowIndex", "startColIndex"))
    choice(form.part("index"), "rank", "any")
    yield condition(call("matrix", rows, row, column, first_row, first))
    if condition.operator == "notin":
        yield _indexes(row, len(rows), first_row)
        yield _indexes(column, len(rows[0]), first)


def _indexes(index: Expression, length: int, first: int) -> Call:
    return call("in", index, ((first, first + length - 1),) if length else ())


def _place(terms: Terms, condition: Condition, rank: str, first: int) -> Call:
    """The first or the last place of a term that meets the condition. Without one, it lies just outside the list."""
    name, outside = ("min", first + len(terms)) if rank == "first" else ("max", first - 1)
    return call(name, tuple(call("if", condition(term), place, outside) for place, term in enumerate(terms, first)))


def _best_place(form: Form, best: Call, condition: Condition, rank: str) -> Expression:
    terms, first, is_best = best.arguments[0], number(form.part("list"), "startIndex"), Condition("eq", best)
    if rank != "any":
        return condition(_place(terms, is_best, rank, first))
    if condition.operator == "eq":
        return is_best(call("element", terms, condition.operand, first))
    return call("or", tuple(call("and", (condition(place), is_best(term))) for place, term in enumerate(terms, first)))
