"""What Python has no operator for. Wherever a list is wanted, arrays, generators and nested lists do too."""

from typing import Any

from ..integer.statement import Ranges, ranges_of
from .arrays import Array, elementwise
from .expressions import Expression, if_then_else, joined, terms_of
from .parts import flattened, whole
from .places import refusal


def AllOf(*constraints: Any) -> Expression:
    return joined("and", flattened(constraints))


def AnyOf(*constraints: Any) -> Expression:
    return joined("or", flattened(constraints))


def IfThenElse(condition: Any, if_true: Any, if_false: Any) -> Any:
    """One of two numbers or of two constraints. On arrays it works entry by entry."""
    return elementwise(if_then_else, condition, if_true, if_false)


def InDomain(expression: Any, values: Any) -> Any:
    """The expression has one of the constant values. On an array it works entry by entry."""
    ranges = domain_of(values)
    return elementwise(lambda each: Expression.applied("in", Expression.of(each), ranges, is_truth=True), expression)


def Minimum(*expressions: Any) -> Expression:
    return joined("min", _some(expressions, "Minimum"))


def Maximum(*expressions: Any) -> Expression:
    return joined("max", _some(expressions, "Maximum"))


def Element(entries: Any, index: Any) -> Any:
    """`entries[index]`, for a list or an array of any kind. A matrix takes a pair of indices."""
    found = Array(entries)[index]
    return found if isinstance(found, Array) else Expression.of(found)


def Count(expressions: Any, value: Any) -> Expression:
    """How many of the expressions equal the value, which may be an expression too."""
    return Expression.applied("count", terms_of(expressions), (Expression.of(value),))


def Among(expressions: Any, values: Any) -> Expression:
    """How many of the expressions have one of the constant values."""
    return Expression.applied("count", terms_of(expressions), tuple(dict.fromkeys(constants_of(values))))


def NValue(*expressions: Any, excepted: Any = ()) -> Expression:
    """How many different values the expressions have, apart from the `excepted` constants."""
    return Expression.applied("nvalues", terms_of(expressions), constants_of(excepted))


def constants_of(given: Any) -> tuple[int, ...]:
    return tuple(map(whole, flattened(given)))


def domain_of(values: Any) -> Ranges:
    if isinstance(values, range) and values.step == 1:
        return ranges_of([(whole(values.start), whole(values.stop - 1))])
    return ranges_of((value, value) for value in constants_of(values))


def _some(given: Any, title: str) -> tuple[Expression, ...]:
    if not (terms := terms_of(given)):
        raise refusal(f"{title} needs at least one expression")
    return terms
