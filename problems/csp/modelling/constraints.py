"""The global constraints, with CPMpy's names and its order of arguments. Positions count from 0."""

from collections.abc import Callable
from typing import Any

import numpy as np

from salsa.kernel import Ints
from salsa.plugin import is_several, shown

from ..integer.own import ConstraintRule, OwnConstraint
from ..integer.statement import Automaton
from ..network import ANY, Relation
from .arrays import Array
from .expressions import Expression, terms_of
from .functions import AllOf, InDomain, constants_of
from .parts import LARGEST_CONSTANT, rows_of, whole
from .places import at_the_users_line, refusal

Terms = tuple[Expression, ...]


def AllDifferent(*expressions: Any, excepted: Any = ()) -> Expression:
    """No value occurs twice, but for the `excepted` constants."""
    return _constraint("all_different", terms_of(expressions), constants_of(excepted))


def AllEqual(*expressions: Any) -> Expression:
    return _constraint("all_equal", terms_of(expressions))


def Table(expressions: Any, rows: Any) -> Expression:
    """The expressions equal one of the rows. In a row, "*" stands for any value."""
    terms = terms_of(expressions)
    return _constraint("table", terms, Relation(_tuples(rows, len(terms)), allows=True))


def NegativeTable(expressions: Any, rows: Any) -> Expression:
    """The expressions equal none of the rows. In a row, "*" stands for any value."""
    terms = terms_of(expressions)
    return _constraint("table", terms, Relation(_tuples(rows, len(terms)), allows=False))


def Regular(expressions: Any, transitions: Any, start: Any, accepting: Any) -> Expression:
    """The values lead from `start` to one of the `accepting` states. A transition is (state, value, next state)."""
    states, rows = dict[Any, int](), []

    def number(state: Any) -> int:
        if isinstance(state, Expression | list | set | dict | np.ndarray):
            raise refusal(f"a state must be a number, a text or a tuple, not {shown(state)}")
        return states.setdefault(state, len(states))

    for row in map(rows_of, rows_of(transitions)):
        if len(row) != 3:
            raise refusal(f"a transition must be (state, value, next state), not {shown(row)}")
        rows.append((number(row[0]), whole(row[1]), number(row[2])))
    known, first = len(states), number(start)
    if rows and first >= known:
        raise refusal(f"the start {shown(start)} is in no transition")
    finals = frozenset(map(number, rows_of(accepting))) & {first, *range(known)}
    return _constraint("regular", terms_of(expressions), Automaton(_matrix(rows, 3), first, finals))


def GlobalCardinalityCount(expressions: Any, values: Any, counts: Any, closed: bool = False) -> Expression:
    """Each of the constant values occurs as often as its count says. If `closed`, no other value occurs."""
    terms, listed = terms_of(expressions), _distinct(values)
    counted = _constraint("cardinality", terms, listed, _one_each(counts, len(listed), "count", "values"))
    return AllOf(counted, InDomain(terms, listed)) if closed else counted


def LexLess(left: Any, right: Any) -> Expression:
    return _constraint("lex", *_equally_long(left, right), True)


def LexLessEq(left: Any, right: Any) -> Expression:
    return _constraint("lex", *_equally_long(left, right), False)


def Precedence(expressions: Any, values: Any) -> Expression:
    """Each of the constant values occurs only after the one before it has."""
    return _constraint("precedence", terms_of(expressions), _distinct(values))


def Inverse(forward: Any, backward: Any) -> Expression:
    """`forward[i] == j` exactly if `backward[j] == i`."""
    return _constraint("inverse", *_equally_long(forward, backward), 0, 0)


def Circuit(*successors: Any) -> Expression:
    """One cycle visits all nodes."""
    terms = terms_of(successors)
    if len(terms) < 2:
        raise refusal("Circuit needs at least two nodes")
    return AllOf(SubCircuit(terms), [successor != node for node, successor in enumerate(terms)])


def SubCircuit(*successors: Any) -> Expression:
    """One cycle visits the nodes that are not their own successors, if there are any."""
    return _constraint("circuit", terms_of(successors), 0)


def BinPacking(bins: Any, sizes: Any, loads: Any) -> Expression:
    """Item i is in bin `bins[i]`, and each load is the sum of the constant sizes in that bin."""
    terms = terms_of(bins)
    listed = constants_of(_one_each(sizes, len(terms), "size", "items"))
    if min(listed, default=0) < 0:
        raise refusal(f"a size cannot be negative, as {min(listed)} is")
    return _constraint("bin_packing", terms, listed, terms_of(loads), 0)


def NoOverlap(start: Any, duration: Any, end: Any = None) -> Expression:
    """Of any two tasks, one ends before or when the other starts."""
    starts = terms_of(start)
    durations = _one_each(duration, len(starts), "duration", "tasks")
    apart = _constraint("no_overlap", tuple(zip(starts)), tuple(zip(durations)), False)
    return _with_ends(apart, starts, durations, end)


def NoOverlap2D(x: Any, y: Any, width: Any, height: Any) -> Expression:
    """Of any two rectangles, one lies beside or above the other. `x` and `y` are their least coordinates."""
    corners = tuple(zip(*_equally_long(x, y), strict=True))
    widths = _one_each(width, len(corners), "width", "rectangles")
    heights = _one_each(height, len(corners), "height", "rectangles")
    return _constraint("no_overlap", corners, tuple(zip(widths, heights, strict=True)), False)


def Cumulative(start: Any, duration: Any, end: Any = None, demand: Any = None, capacity: Any = None) -> Expression:
    """At no time do the running tasks demand more than the capacity."""
    if demand is None or capacity is None:
        raise refusal("Cumulative needs demand=... and capacity=...; its third argument is the tasks' ends")
    starts = terms_of(start)
    durations = _one_each(duration, len(starts), "duration", "tasks")
    demands = _one_each(demand, len(starts), "demand", "tasks")
    fits = _constraint("cumulative", starts, durations, demands, Expression.of(capacity))
    return _with_ends(fits, starts, durations, end)


def Predicate(function: Callable[..., Any], expressions: Any, /, **arrays: Any) -> Expression:
    """Your own constraint. `function(values, **arrays)` says whether the expressions may have these values.

    `values` is an array in the shape of the expressions. Each of the `arrays` is a number or an array of numbers.
    """
    with at_the_users_line():
        rule = ConstraintRule(function, arrays)
    shaped = Array(expressions)
    return _constraint("own", terms_of(shaped), OwnConstraint(rule, shaped.shape or (1,)))


def _constraint(name: str, *arguments: Any) -> Expression:
    return Expression.applied(name, *arguments, is_truth=True)


def _with_ends(constraint: Expression, starts: Terms, durations: Terms, end: Any) -> Expression:
    if end is None:
        return constraint
    tasks = zip(starts, durations, _equally_long(starts, end)[1], strict=True)
    return AllOf(constraint, [start + duration == end for start, duration, end in tasks])


def _equally_long(first: Any, second: Any) -> tuple[Terms, Terms]:
    left, right = terms_of(first), terms_of(second)
    if len(left) != len(right):
        raise refusal(f"the two lists must be equally long, but have {len(left)} and {len(right)} entries")
    return left, right


def _one_each(given: Any, count: int, noun: str, owners: str) -> Terms:
    """A single value stands for all."""
    terms = terms_of(given) * (1 if is_several(given) else count)
    if len(terms) != count:
        raise refusal(f"give a {noun} for each of the {count} {owners}, or one for all, not a list of {len(terms)}")
    return terms


def _distinct(values: Any) -> tuple[int, ...]:
    listed = constants_of(values)
    if len(set(listed)) < len(listed):
        raise refusal(f"the values must differ, but are {shown(listed)}")
    return listed


def _tuples(rows: Any, width: int) -> Ints:
    is_plain = type(rows) is np.ndarray and rows.dtype.kind in "iub" and rows.shape[1:] == (width,) and rows.size
    if is_plain and max(-int(rows.min()), int(rows.max())) <= LARGEST_CONSTANT:
        return _matrix(rows, width)
    listed = list(map(rows_of, rows_of(rows)))
    for row in listed:
        if len(row) != width:
            raise refusal(f"each row needs {width} values, one for each expression, but one is {shown(row)}")
    return _matrix(
        [[ANY if type(cell) is str and cell == "*" else whole(cell) for cell in row] for row in listed], width
    )


def _matrix(rows: Any, width: int) -> Ints:
    return np.array(rows, np.int64, order="C").reshape(len(rows), width)
