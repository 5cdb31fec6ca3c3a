"""Python's operators on variables."""

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import numpy as np

from .parts import Part, flattened
from .places import refusal

Operation = Callable[[Any, Any], "Expression"]


def add(left: Any, right: Any) -> "Expression":
    return Expression.chained("sum", ((1, Expression.of(left)), (1, Expression.of(right))))


def subtract(left: Any, right: Any) -> "Expression":
    return Expression.chained("sum", ((1, Expression.of(left)), (-1, Expression.of(right))))


def multiply(left: Any, right: Any) -> "Expression":
    left, right = Expression.of(left), Expression.of(right)
    for factor, other in ((left, right), (right, left)):
        if factor.owner is None and type(factor.node) is int:
            return Expression.chained("sum", ((factor.node, other),))
    return Expression.applied("mul", left, right, is_truth=left.is_truth and right.is_truth)


def divide(left: Any, right: Any) -> NoReturn:
    raise refusal("an integer model has no `/`; write `//`, which rounds toward zero, or multiply the other side")


def joined(name: str, operands: Iterable[Any]) -> "Expression":
    """By `and`, `or`, `xor`, `min` or `max`."""
    checked = Expression.of if name in ("min", "max") else Expression.truth
    return Expression.chained(name, [(1, checked(operand)) for operand in operands])


def implies(condition: Any, consequence: Any) -> "Expression":
    return joined("or", (~Expression.truth(condition), consequence))


def if_then_else(condition: Any, if_true: Any, if_false: Any) -> "Expression":
    if_true, if_false = Expression.of(if_true), Expression.of(if_false)
    is_truth = if_true.is_truth and if_false.is_truth
    return Expression.applied("if", Expression.truth(condition), if_true, if_false, is_truth=is_truth)


def _calling(name: str, is_truth: bool = False) -> Operation:
    return lambda left, right: Expression.applied(name, Expression.of(left), Expression.of(right), is_truth=is_truth)


def _joining(name: str) -> Operation:
    return lambda left, right: joined(name, (left, right))


def _swapped(operation: Operation) -> Operation:
    return lambda left, right: operation(right, left)


# By NumPy's names for them.
BINARY: dict[str, Operation] = {
    "add": add,
    "subtract": subtract,
    "multiply": multiply,
    "divide": divide,
    "floor_divide": _calling("div"),
    "remainder": _calling("mod"),
    "power": _calling("pow"),
    "equal": _calling("eq", is_truth=True),
    "not_equal": _calling("ne", is_truth=True),
    "less": _calling("lt", is_truth=True),
    "less_equal": _calling("le", is_truth=True),
    "greater": _swapped(_calling("lt", is_truth=True)),
    "greater_equal": _swapped(_calling("le", is_truth=True)),
    "minimum": _joining("min"),
    "maximum": _joining("max"),
    **{f"{kind}_{name}": _joining(name) for kind in ("bitwise", "logical") for name in ("and", "or", "xor")},
}


def _method(name: str, reflected: bool = False) -> Callable[["Expression", Any], Any]:
    operation = _swapped(BINARY[name]) if reflected else BINARY[name]
    return lambda self, other: NotImplemented if isinstance(other, np.ndarray) else operation(self, other)


class Expression(Part):
    """A variable, or what operators and global constraints make of variables. A truth counts as 1 or 0."""

    __slots__ = ()
    __hash__ = Part.__hash__

    __add__, __radd__ = _method("add"), _method("add", reflected=True)
    __sub__, __rsub__ = _method("subtract"), _method("subtract", reflected=True)
    __mul__, __rmul__ = _method("multiply"), _method("multiply", reflected=True)
    __truediv__, __rtruediv__ = _method("divide"), _method("divide", reflected=True)
    __floordiv__, __rfloordiv__ = _method("floor_divide"), _method("floor_divide", reflected=True)
    __mod__, __rmod__ = _method("remainder"), _method("remainder", reflected=True)
    __pow__, __rpow__ = _method("power"), _method("power", reflected=True)
    __and__, __rand__ = _method("logical_and"), _method("logical_and", reflected=True)
    __or__, __ror__ = _method("logical_or"), _method("logical_or", reflected=True)
    __xor__, __rxor__ = _method("logical_xor"), _method("logical_xor", reflected=True)
    __eq__, __ne__ = _method("equal"), _method("not_equal")
    __lt__, __le__ = _method("less"), _method("less_equal")
    __gt__, __ge__ = _method("greater"), _method("greater_equal")

    def __pos__(self) -> "Expression":
        return self

    def __neg__(self) -> "Expression":
        return multiply(-1, self)

    def __abs__(self) -> "Expression":
        return Expression.applied("abs", self)

    def __invert__(self) -> "Expression":
        return Expression.applied("not", Expression.truth(self), is_truth=True)

    def implies(self, consequence: Any) -> "Expression":
        """If this holds, then so must the consequence, or all of a list or an array of them."""
        several = list(flattened(consequence))
        return implies(self, several[0] if len(several) == 1 else joined("and", several))

    def __bool__(self) -> NoReturn:
        raise not_a_bool(repr(self))

    def __index__(self) -> NoReturn:
        raise refusal(f"{self!r} has no value yet; to index a list by it write Array(entries)[index]")


def not_a_bool(subject: str) -> Exception:
    return refusal(
        f"{subject} is neither True nor False until the model is solved. Write & | ~ for `and`, `or` and `not`, "
        "(0 <= x) & (x <= 5) for `0 <= x <= 5`, implies or IfThenElse for `if`, InDomain for `in`, "
        "and Minimum, Maximum, AllOf and AnyOf for Python's min, max, all and any"
    )


def terms_of(given: Any) -> tuple[Expression, ...]:
    return tuple(map(Expression.of, flattened(given)))
