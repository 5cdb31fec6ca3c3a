"""Building a statement from either version of XCSP, within the limits."""

from numbers import Integral
from typing import Any

import attrs

from salsa.errors import quote, suggest

from ..elements import Element
from ..integer.evaluation import within
from ..integer.statement import (
    LARGEST_VALUE,
    MOST_NESTING,
    MOST_VARIABLES,
    Call,
    Expression,
    Ranges,
    Requirement,
    Statement,
    Variable,
    call,
)
from ..network import Assignment

# A short file can stand for a huge model. These bound what its groups, slides, compact lists and repeats become.
MOST_ITEMS = 50_000_000
MOST_CALLS = 4_000_000


@attrs.define(eq=False)
class XcspStatement(Statement):
    """With what its solution files need.

    A `symbolic` variable has the numbers of its `symbols` as values. An `unused` variable is in no constraint or
    objective. Its declared domain is kept here, since it may be fixed to its smallest value so as to multiply no count.
    """

    numbers: dict[str, int] = attrs.Factory(dict)
    arrays: dict[str, tuple[int, ...]] = attrs.Factory(dict)
    symbols: dict[str, int] = attrs.Factory(dict)
    symbolic: set[Variable] = attrs.Factory(set)
    unused: dict[Variable, Ranges] = attrs.Factory(dict)

    def settled(self, assignment: Assignment) -> Assignment:
        """With each unused variable at its smallest value, if it had any value of its declared domain."""
        return assignment | {
            variable.name: declared[0][0]
            for variable, declared in self.unused.items()
            if isinstance(value := assignment.get(variable.name), Integral) and within(int(value), declared)
        }


class Builder:
    """`is_plain` holds while the file has had nothing but tables and allDifferent on one list."""

    def __init__(self, source: str) -> None:
        self.statement, self.is_plain = XcspStatement(source), True
        self.items = self.calls = 0
        self.used: set[Variable] = set()
        self.defined: set[Variable] = set()
        # A network may have larger values than a statement, so this is an error only later.
        self.too_large: tuple[str, Element] | None = None

    def declare(self, name: str, domain: Ranges, element: Element) -> Variable:
        statement = self.statement
        if name in statement.numbers or name in statement.arrays:
            raise element.error(f"{quote(name)} is declared twice")
        if len(name.split()) != 1:
            raise element.error(f"the name {quote(name)} is not one word")
        if len(statement.variables) == MOST_VARIABLES:
            raise element.error(f"the model has more than the limit of {MOST_VARIABLES:,} variables")
        if domain and max(-domain[0][0], domain[-1][1]) > LARGEST_VALUE:
            self.too_large = self.too_large or (name, element)
        statement.numbers[name] = len(statement.variables)
        statement.variables.append(Variable(len(statement.variables), name, domain))
        return statement.variables[-1]

    def variable(self, name: str, element: Element) -> Variable:
        numbers = self.statement.numbers
        if name not in numbers:
            raise element.error(f"there is no variable {quote(name)}{suggest(name, list(numbers)[:1000])}")
        self.used.add(variable := self.statement.variables[numbers[name]])
        return variable

    def spend(self, items: int, element: Element) -> None:
        self.items += items
        if self.items > MOST_ITEMS:
            raise element.error(f"written out, the model has more than the limit of {MOST_ITEMS:,} items")

    def require(self, expression: Expression, element: Element) -> None:
        """An equation of a variable and an expression without it is that variable's definition, if it is the first."""
        defines = None
        if isinstance(expression, Call) and expression.name == "eq":
            left, right = expression.arguments
            if isinstance(right, Variable) and isinstance(left, Call):
                left, right = right, left
                expression = call("eq", left, right)
            if isinstance(left, Variable) and isinstance(right, Call) and left not in self.defined:
                defines = left
        if self.measure(expression, element, defines) == 1 and defines:
            self.defined.add(defines)
        else:
            defines = None
        self.statement.requirements.append(Requirement(expression, element.line, defines))

    def measure(self, expression: Expression, element: Element, sought: Variable | None = None) -> int:
        """Enforces the limits on nesting and size. Gives the number of levels at which the sought variable stands."""
        if isinstance(expression, Call) and expression.name == "table" and self.calls < MOST_CALLS:
            # A network may be nothing but a million of these, and nothing is nested in them.
            scope = expression.arguments[0]
            if Call not in map(type, scope):
                self.calls += 1
                self.spend(len(scope), element)
                return 0
        calls, depth, found = [expression] if isinstance(expression, Call) else [], 0, 0
        while calls:
            self.calls, depth = self.calls + len(calls), depth + 1
            if depth > MOST_NESTING:
                raise element.error(f"the expression is nested deeper than the limit of {MOST_NESTING}")
            if self.calls > MOST_CALLS:
                raise element.error(f"written out, the model has more than the limit of {MOST_CALLS:,} operators")
            lists: list[tuple[Any, ...]] = [each.arguments for each in calls]
            level: set[Any] = set()
            for parts in lists:
                self.items += len(parts)
                for part in parts:
                    if type(part) is not tuple:
                        level.add(part)
                    elif part and type(part[0]) is tuple:
                        lists.append(part)
                    else:
                        self.spend(len(part), element)
                        level.update(part)
            calls, found = [part for part in level if type(part) is Call], found + (sought in level)
        return found
