"""Constraints that add up or count."""

from collections.abc import Iterator

from ..integer.statement import Expression, call, total
from .form import Form, flag
from .operators import Condition, Members, among, members, weighted


def summed(form: Form) -> Iterator[Expression]:
    terms = form.terms("list")
    yield form.condition()(weighted(form.terms("coeffs", like=terms), terms) if "coeffs" in form else total(terms))


def count(form: Form) -> Iterator[Expression]:
    yield form.condition()(call("count", form.terms("list"), form.terms("values")))


def n_values(form: Form) -> Iterator[Expression]:
    yield form.condition()(call("nvalues", form.terms("list"), form.excepted()))


def cardinality(form: Form) -> Iterator[Expression]:
    terms, values, occurs = form.terms("list"), form.terms("values"), form.items("occurs")
    if len(occurs) != len(values):
        raise form.error(f"<occurs> lists {len(occurs)} items, but must list {len(values)}")
    pairs = list(zip(values, occurs, strict=True))
    if exact := [pair for pair in pairs if not isinstance(pair[1], Members)]:
        yield call("cardinality", terms, *zip(*exact, strict=True))
    for value, times in pairs:
        if isinstance(times, Members):
            yield among(call("count", terms, (value,)), times)
    if flag(form.part("values"), "closed"):
        allowed = members(*values)
        yield from (among(term, allowed) for term in terms)


def knapsack(form: Form) -> Iterator[Expression]:
    """The first releases of XCSP3 gave the weights a <limit> in place of a condition."""
    terms, conditions = form.terms("list"), [form.condition(part) for part in form.parts.get("condition", ())]
    if "limit" in form:
        is_condition = form.text("limit").startswith("(")
        conditions.insert(0, form.condition("limit") if is_condition else Condition("le", form.term("limit")))
    if len(conditions) != 2:
        raise form.error("a <knapsack> holds a <condition> for its weights, and then one for its profits")
    for tag, condition in zip(("weights", "profits"), conditions, strict=True):
        yield condition(weighted(form.terms(tag, like=terms), terms))
