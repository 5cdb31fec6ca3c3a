"""Global constraints in simpler terms: where they stand inside an expression, or have no propagator."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, pairwise
from typing import Any

from ...network import ANY, Relation
from ..statement import Call, Expression, call, ranges_of, total

Terms = Sequence[Expression]


def every(truths: Iterable[Expression]) -> Call:
    return call("and", tuple(truths))


def some(truths: Iterable[Expression]) -> Call:
    return call("or", tuple(truths))


def among(term: Expression, values: Terms) -> Call:
    constants = ranges_of((value, value) for value in values if isinstance(value, int))
    others = [call("eq", term, value) for value in values if not isinstance(value, int)]
    return some([call("in", term, constants), *others])


def before(start: Expression, duration: Expression, later: Expression) -> Call:
    return call("le", total((start, duration)), later)


def count(terms: Terms, values: Terms) -> Call:
    return total(among(term, values) for term in terms)


def nvalues(terms: Terms, excepted: Terms) -> Call:
    return total(call("not", among(term, (*excepted, *terms[:place]))) for place, term in enumerate(terms))


def all_different(terms: Terms, excepted: Terms) -> Call:
    return every(some((call("ne", one, other), among(one, excepted))) for one, other in combinations(terms, 2))


def all_equal(terms: Terms) -> Call:
    return every(call("eq", *pair) for pair in pairwise(terms))


def table(terms: Terms, relation: Relation) -> Call:
    rows = (zip(terms, row, strict=True) for row in relation.tuples.tolist())
    is_listed = some(every(call("eq", term, value) for term, value in row if value != ANY) for row in rows)
    return is_listed if relation.allows else call("not", is_listed)


def cardinality(terms: Terms, values: Terms, counts: Terms) -> Call:
    return every(call("eq", times, count(terms, (value,))) for value, times in zip(values, counts, strict=True))


def lex(left: Terms, right: Terms, strict: bool) -> Expression:
    """By halves, which keeps it shallow."""
    length = min(len(left), len(right))
    is_strict = len(left) > len(right) or (strict and len(left) == len(right))
    if length < 2:
        return call("lt" if is_strict else "le", left[0], right[0]) if length else int(not is_strict)
    head, tail = slice(length // 2), slice(length // 2, length)
    agree = every(call("eq", *pair) for pair in zip(left[head], right[head], strict=True))
    return some((lex(left[head], right[head], True), every((agree, lex(left[tail], right[tail], is_strict)))))


def inverse(forward: Terms, backward: Terms, forward_first: int, backward_first: int) -> Call:
    entries = enumerate(forward, forward_first)
    return every(call("eq", call("element", backward, term, backward_first), place) for place, term in entries)


def bin_packing(bins: Terms, sizes: Sequence[int], loads: Terms, first: int) -> Call:
    placed = [call("in", place, ranges_of([(first, first + len(loads) - 1)])) for place in bins]
    packed = (
        call("sum", sizes, tuple(call("eq", each, first + place) for each in bins)) for place in range(len(loads))
    )
    return every((*placed, *(call("eq", *pair) for pair in zip(loads, packed, strict=True))))


def no_overlap(origins: Sequence[Terms], lengths: Sequence[Terms], ignores_empty: bool) -> Call:
    def apart(one: int, other: int) -> Call:
        sides = [
            before(origins[a][axis], lengths[a][axis], origins[b][axis])
            for a, b in ((one, other), (other, one))
            for axis in range(len(origins[a]))
        ]
        return some((*sides, *(call("eq", length, 0) for length in (*lengths[one], *lengths[other]) if ignores_empty)))

    proper = [call("le", 0, length) for box in lengths for length in box]
    return every((*proper, *(apart(*pair) for pair in combinations(range(len(origins)), 2))))


def cumulative(starts: Terms, durations: Terms, demands: Terms, capacity: Expression) -> Call:
    """The load is highest at some task's start."""

    def load(time: Expression) -> Call:
        tasks = zip(starts, durations, strict=True)
        running = (every((call("le", start, time), call("not", before(start, span, time)))) for start, span in tasks)
        return total(call("mul", *pair) for pair in zip(demands, running, strict=True))

    proper = [call("le", 0, amount) for amount in (capacity, *durations, *demands)]
    return every((*proper, *(call("le", load(start), capacity) for start in starts)))


def precedence(terms: Terms, values: Sequence[int]) -> Call:
    """Each part builds on the one before it, so in this order the translation never goes deep."""
    parts: list[Expression] = []
    for earlier, later in pairwise(values):
        has_occurred: Expression = 0
        for term in terms:
            parts.append(some((call("ne", term, later), has_occurred)))
            has_occurred = some((has_occurred, call("eq", term, earlier)))
    return every(parts)


def parts_in(name: str, arguments: tuple[Any, ...]) -> int:
    """About how many comparisons its decomposition has, if that can be far more than it has terms."""
    terms = len(arguments[0])
    if name in ("all_different", "nvalues", "no_overlap", "cumulative"):
        return terms * terms // (2 if name in ("all_different", "nvalues") else 1)
    if name == "table":
        return int((arguments[1].tuples != ANY).sum())
    if name in ("cardinality", "precedence", "bin_packing"):
        return terms * len(arguments[2 if name == "bin_packing" else 1])
    return terms


DECOMPOSITIONS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (
        *(count, nvalues, all_different, all_equal, table, cardinality),
        *(lex, inverse, bin_packing, no_overlap, cumulative, precedence),
    )
}
