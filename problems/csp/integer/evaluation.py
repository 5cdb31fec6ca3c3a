"""What each operator and global constraint means, in Python's own integers. The checker rests on this alone.

A truth is 1 or 0, and any number but 0 counts as true. A quotient by 0, a power below 0 or an index out of range
has no value, which makes the nearest truth around it false.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import Any

from ..network import ANY, Relation
from .statement import Automaton, Call, Ranges, Variable

Numbers = tuple[int, ...]
# Any higher power of 2 overflows, so the translation has refused it.
MOST_EXPONENT = 64
MOST_UNKEPT = 8


class Undefined(ArithmeticError):
    pass


def quotient(dividend: int, divisor: int) -> int:
    """Rounded toward 0."""
    if divisor == 0:
        raise Undefined
    return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)


def power(base: int, exponent: int) -> int:
    if exponent < 0 or (exponent > MOST_EXPONENT and abs(base) > 1):
        raise Undefined
    return int(base**exponent)


def element(entries: Sequence[Any], index: int, first: int) -> Any:
    if not 0 <= index - first < len(entries):
        raise Undefined
    return entries[index - first]


def within(value: int, ranges: Ranges) -> bool:
    return any(first <= value <= last for first, last in ranges)


def all_different(terms: Numbers, excepted: Numbers) -> bool:
    counted = [term for term in terms if term not in excepted]
    return len(set(counted)) == len(counted)


def table(terms: Numbers, relation: Relation) -> bool:
    return bool(((relation.tuples == terms) | (relation.tuples == ANY)).all(axis=1).any()) == relation.allows


def regular(terms: Numbers, automaton: Automaton) -> bool:
    states, transitions = {automaton.start}, automaton.transitions
    for term in terms:
        states = {after for before, _, after in transitions[transitions[:, 1] == term].tolist() if before in states}
    return bool(states & automaton.finals)


def inverse(forward: Numbers, backward: Numbers, forward_first: int, backward_first: int) -> bool:
    """`forward[i] == j` implies `backward[j] == i`. Each first is the index of that list's first entry."""
    return all(element(backward, j, backward_first) == i for i, j in enumerate(forward, forward_first))


def circuit(successors: Numbers, first: int) -> bool:
    """The nodes that are not their own successors form one cycle, or there are none."""
    if sorted(successors) != list(range(first, first + len(successors))):
        return False
    visited = [node for node, successor in enumerate(successors, first) if successor != node]
    cycle = visited[:1]
    while cycle and successors[cycle[-1] - first] != cycle[0]:
        cycle.append(successors[cycle[-1] - first])
    return len(cycle) == len(visited)


def bin_packing(bins: Numbers, sizes: Numbers, loads: Numbers, first: int) -> bool:
    """Each item is in one of the bins, which count from `first`. The sizes are constants."""
    packed: Counter[int] = Counter()
    for place, size in zip(bins, sizes, strict=True):
        element(loads, place, first)
        packed[place] += size
    return all(packed[place] == load for place, load in enumerate(loads, first))


def no_overlap(origins: Sequence[Numbers], lengths: Sequence[Numbers], ignores_empty: bool) -> bool:
    """Each box has an origin and a length in each dimension. An empty one has a length of 0. None is below 0."""
    boxes = [list(zip(*box, strict=True)) for box in zip(origins, lengths, strict=True)]
    boxes = sorted(box for box in boxes if not ignores_empty or all(length != 0 for _, length in box))
    # A box can only meet those that begin before it ends.
    pairs = (
        (box, other)
        for place, box in enumerate(boxes)
        for other in boxes[place + 1 : bisect_left(boxes, [(sum(box[0]),)]) if box else None]
    )
    return all(length >= 0 for box in lengths for length in box) and all(
        any(a + a_length <= b or b + b_length <= a for (a, a_length), (b, b_length) in zip(*pair, strict=True))
        for pair in pairs
    )


def cumulative(starts: Numbers, durations: Numbers, demands: Numbers, capacity: int) -> bool:
    """No duration or demand is below 0, nor is the capacity."""
    changes: Counter[int] = Counter()
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        changes[start] += demand
        changes[start + duration] -= demand
    heights = accumulate((changes[time] for time in sorted(changes)), initial=0)
    return min((*durations, *demands), default=0) >= 0 and max(heights) <= capacity


def precedence(terms: Numbers, values: Numbers) -> bool:
    """Each of the constant values occurs only after the one before it has."""
    return all(before in terms[: terms.index(after)] for before, after in pairwise(values) if after in terms)


# `coefficients`, `first`, `excepted`, `ranges` and `strict` are constants.
NUMBERS: dict[str, Callable[..., int]] = {
    "sum": lambda coefficients, terms: sum(factor * term for factor, term in zip(coefficients, terms, strict=True)),
    "mul": lambda left, right: left * right,
    "div": quotient,
    "mod": lambda dividend, divisor: dividend - divisor * quotient(dividend, divisor),
    "pow": power,
    "abs": abs,
    "min": min,
    "max": max,
    "element": element,
    "matrix": lambda rows, row, column, first_row, first: element(element(rows, row, first_row), column, first),
    "count": lambda terms, values: sum(term in values for term in terms),
    "nvalues": lambda terms, excepted: len(set(terms) - set(excepted)),
}
TRUTHS: dict[str, Callable[..., bool]] = {
    "eq": lambda left, right: left == right,
    "ne": lambda left, right: left != right,
    "le": lambda left, right: left <= right,
    "lt": lambda left, right: left < right,
    "in": within,
    "all_different": all_different,
    "all_equal": lambda terms: len(set(terms)) <= 1,
    "table": table,
    "regular": regular,
    "cardinality": lambda terms, values, counts: tuple(map(terms.count, values)) == counts,
    "lex": lambda left, right, strict: left < right if strict else left <= right,
    "inverse": inverse,
    "circuit": circuit,
    "bin_packing": bin_packing,
    "no_overlap": no_overlap,
    "cumulative": cumulative,
    "precedence": precedence,
    "own": lambda terms, constraint: constraint.allows(terms),
}
# `not` takes one truth, and the others a list of them. There is also `if`, with a truth and two numbers.
CONNECTIVES: dict[str, Callable[[list[bool]], bool]] = {
    "not": lambda truths: not truths[0],
    "and": all,
    "or": any,
    "xor": lambda truths: sum(truths) % 2 == 1,
}


class Evaluation:
    """Of expressions, with a value for each variable in the statement's order."""

    def __init__(self, values: Sequence[int]) -> None:
        self.values, self.known = values, dict[Call, int]()
        # Many expressions may share a long list. Each is kept with its values, so that its id stays its own.
        self.lists: dict[int, tuple[Any, tuple[Any, ...]]] = {}

    def holds(self, expression: Any) -> bool:
        try:
            return bool(self.value(expression))
        except Undefined:
            return False

    def value(self, part: Any) -> Any:
        if isinstance(part, Variable):
            return self.values[part.number]
        if isinstance(part, tuple):
            if len(part) <= MOST_UNKEPT:
                return tuple(map(self.value, part))
            if id(part) not in self.lists:
                self.lists[id(part)] = part, tuple(map(self.value, part))
            return self.lists[id(part)][1]
        if not isinstance(part, Call):
            return part
        if part not in self.known:
            self.known[part] = int(self.apply(part.name, part.arguments))
        return self.known[part]

    def apply(self, name: str, arguments: tuple[Any, ...]) -> Any:
        if name in CONNECTIVES:
            return CONNECTIVES[name](list(map(self.holds, arguments if name == "not" else arguments[0])))
        if name == "if":
            return self.value(arguments[1] if self.holds(arguments[0]) else arguments[2])
        if name in NUMBERS:
            return NUMBERS[name](*self.value(arguments))
        try:
            return TRUTHS[name](*self.value(arguments))
        except Undefined:
            return False
