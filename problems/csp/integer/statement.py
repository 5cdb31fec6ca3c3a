"""An integer model as its author wrote it. XCSP3, FlatZinc and Python all lead here."""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from salsa.errors import InputError
from salsa.kernel import Ints

# Of a variable or an objective. Scores are doubles, and must tell neighbouring values apart.
LARGEST_VALUE = 10**12
MOST_VARIABLES = 1_000_000
# The translation and the checker recurse.
MOST_NESTING = 100

# Rising, disjoint, and each with its first and last value.
Ranges = tuple[tuple[int, int], ...]


@attrs.define(eq=False)
class Variable:
    """`number` is its place in the statement's list. A Boolean has the values 0 and 1."""

    number: int
    name: str
    domain: Ranges


@attrs.define(eq=False)
class Call:
    """An operator or a global constraint. `evaluation.py` lists them, with their arguments and their meanings.

    A list among the arguments is a tuple.
    """

    name: str
    arguments: tuple[Any, ...]


Expression = int | Variable | Call


@attrs.frozen(eq=False)
class Automaton:
    """Each transition is a row: a state, a value, the next state. States count from 0. It need not be deterministic."""

    transitions: Ints
    start: int
    finals: frozenset[int]


@attrs.define(eq=False)
class Requirement:
    """An expression that must be true. `defines` and `wants_domain` are the author's hints, and change no answer."""

    expression: Expression
    line: int
    defines: Variable | None = None
    wants_domain: bool = False


@attrs.frozen
class Phase:
    """One part of the model's own search annotation, in MiniZinc's words: see `VARIABLE_RULES` and `VALUE_RULES`."""

    variables: tuple[Variable, ...]
    variable_rule: str = "dom_w_deg"
    value_rule: str = "indomain_min"


VARIABLE_RULES = ("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret", "dom_w_deg")
VALUE_RULES = (
    *("indomain_min", "indomain_max", "indomain_median", "indomain_random"),
    *("indomain_split", "indomain_reverse_split", "outdomain_min", "outdomain_max"),
)


@attrs.define(eq=False)
class Statement:
    """`rows` are the author's arrays, each flat and in order. Each of the `fragments` is a user's own."""

    source: str
    variables: list[Variable] = attrs.Factory(list)
    requirements: list[Requirement] = attrs.Factory(list)
    objective: Expression | None = None
    objective_line: int = 0
    maximise: bool = False
    phases: list[Phase] = attrs.Factory(list)
    rows: list[tuple[Variable, ...]] = attrs.Factory(list)
    fragments: list[Any] = attrs.Factory(list)
    remarks: list[str] = attrs.Factory(list)

    def declare(self, name: str, domain: Ranges, line: int) -> Variable:
        if domain and max(-domain[0][0], domain[-1][1]) > LARGEST_VALUE:
            raise self.error(line, f"{name} has values beyond the limit of {LARGEST_VALUE:,} either way")
        if len(self.variables) == MOST_VARIABLES:
            raise self.error(line, f"the model has more than the limit of {MOST_VARIABLES:,} variables")
        self.variables.append(Variable(len(self.variables), name, domain))
        return self.variables[-1]

    def settled(self, assignment: dict[str, int]) -> dict[str, int]:
        """The same solution as the search would give it."""
        return assignment

    def place(self, line: int) -> str:
        return f"{self.source}:{line}"

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")


def call(name: str, *arguments: Any) -> Call:
    return Call(name, arguments)


def total(terms: Iterable[Expression]) -> Call:
    listed = tuple(terms)
    return call("sum", (1,) * len(listed), listed)


def ranges_of(pairs: Iterable[tuple[int, int]]) -> Ranges:
    """From ranges in any order, which may be empty, overlap or touch."""
    merged: list[tuple[int, int]] = []
    for first, last in sorted(pair for pair in pairs if pair[0] <= pair[1]):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(last, merged[-1][1])
        else:
            merged.append((first, last))
    return tuple(merged)


def variables_in(*expressions: Any) -> Iterator[Variable]:
    """Each once, in reading order."""
    waiting, seen = list(reversed(expressions)), set()
    while waiting:
        part = waiting.pop()
        if isinstance(part, tuple):
            waiting += reversed(part)
        elif isinstance(part, Variable | Call) and part not in seen:
            seen.add(part)
            if isinstance(part, Variable):
                yield part
            else:
                waiting.append(part.arguments)
