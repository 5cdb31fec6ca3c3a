"""Constraints on tasks in time, and on items in bins."""

import re
from collections.abc import Iterator

import attrs

from .. import notation
from ..elements import Element
from ..integer.evaluation import within
from ..integer.statement import Call, Expression, call, total
from .form import Form, Terms, flag, number
from .operators import Condition


def no_overlap(form: Form) -> Iterator[Expression]:
    if any(form.text(tag).startswith("(") for tag in ("origins", "lengths")):
        origins, lengths = form.matrix("origins"), form.matrix("lengths")
        if (len(origins), len(origins[0])) != (len(lengths), len(lengths[0])):
            raise form.error("the <origins> and the <lengths> must have as many boxes, and as many dimensions")
    else:
        origins = tuple(zip(form.terms("origins")))
        lengths = tuple(zip(form.terms("lengths", like=origins)))
    yield call("no_overlap", origins, lengths, flag(form.element, "zeroIgnored", default=True))


def cumulative(form: Form) -> Iterator[Expression]:
    origins, condition = form.terms("origins"), form.condition()
    lengths, heights = form.terms("lengths", like=origins), form.terms("heights", like=origins)
    if condition.operator not in ("le", "lt"):
        raise form.error(f"the operator {condition.operator} is not supported in <cumulative>, only le and lt")
    capacity = condition.operand
    if condition.operator == "lt":
        capacity = capacity - 1 if isinstance(capacity, int) else total((capacity, -1))
    yield call("cumulative", origins, lengths, heights, capacity)
    if "ends" in form:
        for end, origin, length in zip(form.terms("ends", like=origins), origins, lengths, strict=True):
            yield call("eq", end, total((origin, length)))


def bin_packing(form: Form) -> Iterator[Expression]:
    bins, kind = form.terms("list"), form.one_of("condition", "conditions", "limits", "loads")
    sizes, possible = form.constants("sizes", like=bins), form.values_of(bins)
    if kind == "condition":
        yield from _used_bins(form, bins, sizes)
        return
    first = number(form.part(kind), "startIndex")
    if kind == "conditions":
        conditions = list(map(form.condition, form.once(form.part(kind), lambda: _conditions(form.part(kind)))))
    else:
        conditions = [Condition("eq" if kind == "loads" else "le", term) for term in form.terms(kind)]
    # The official checker lets an item lie outside the listed bins, and the statement's bin_packing does not.
    if kind == "loads" and possible and first <= possible[0][0] and possible[-1][1] < first + len(conditions):
        yield call("bin_packing", bins, sizes, tuple(condition.operand for condition in conditions), first)
    else:
        for place, condition in enumerate(conditions, first):
            yield condition(_load(form, bins, sizes, place))


def _used_bins(form: Form, bins: Terms, sizes: tuple[int, ...]) -> Iterator[Expression]:
    """One condition binds only the bins that hold an item."""
    condition, possible = form.condition(), form.values_of(bins)
    holds_when_empty = condition.operator in ("le", "lt") and min(sizes, default=0) >= 0
    form.builder.spend(10 * notation.size_of(possible), form.element)
    for place in notation.values_in(possible):
        load = _load(form, bins, sizes, place)
        is_empty = call("not", call("or", load.arguments[1]))
        yield condition(load) if holds_when_empty else call("or", (condition(load), is_empty))


def _load(form: Form, bins: Terms, sizes: tuple[int, ...], place: int) -> Call:
    form.builder.spend(sum(len(form.domain_of(term)) + 1 for term in bins), form.element)
    items = [item for item, term in enumerate(bins) if within(place, form.domain_of(term))]
    return call("sum", tuple(sizes[item] for item in items), tuple(call("eq", bins[item], place) for item in items))


def _conditions(part: Element) -> list[Element]:
    return [attrs.evolve(part, pieces=[text]) for text in re.split(r"(?<=\))\s*(?=\()", part.text().strip())]
