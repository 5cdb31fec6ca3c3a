"""FlatZinc's own constraints on integers and Booleans, each as a truth of the statement."""

from collections.abc import Callable
from typing import Any

from ..integer.statement import Call, Expression, call
from .model import Term
from .syntax import Fault

# A letter for each argument, and what makes the truth. See `arguments.KINDS` for the letters.
Meaning = tuple[str, Callable[..., Expression]]
# With one more argument, these are reified without saying so in their names.
TAKE_A_RESULT = ("bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or", "array_bool_xor")


def same_lengths(*arrays: tuple[Any, ...]) -> None:
    if len(set(map(len, arrays))) > 1:
        raise Fault(f"its arrays differ in length: {', '.join(str(len(array)) for array in arrays)}")


def equals(result: Term, name: str, *arguments: Any) -> Call:
    return Call("eq", (result, Call(name, arguments)))


def negation(truth: Expression) -> Expression:
    return 1 - truth if isinstance(truth, int) else Call("not", (truth,))


def reified(truth: Expression, result: Term) -> Expression:
    if isinstance(result, int):
        return truth if result else negation(truth)
    return Call("eq", (result, truth))


def implied(truth: Expression, condition: Term) -> Expression:
    return Call("or", ((negation(condition), truth),))


def element(index: Term, entries: tuple[Term, ...], result: Term, first: int = 1) -> Expression:
    return equals(result, "element", entries, index, first) if entries else 0


def _comparison(name: str, is_mirrored: bool) -> Callable[[Expression, Expression], Call]:
    if is_mirrored:
        return lambda left, right: Call(name, (right, left))
    return lambda left, right: Call(name, (left, right))


def _linear(compare: Callable[[Expression, Expression], Call]) -> Callable[..., Call]:
    def truth(coefficients: tuple[int, ...], terms: tuple[Term, ...], bound: Term) -> Call:
        if len(coefficients) != len(terms):
            same_lengths(coefficients, terms)
        return compare(Call("sum", (coefficients, terms)), bound)

    return truth


def _power(base: Term, exponent: Term, result: Term) -> Call:
    """With an exponent below 0 it is `1 div pow(base, -exponent)`, which is 0 unless the base is 1 or -1."""
    if (exponent if isinstance(exponent, int) else exponent.domain[0][0]) >= 0:
        return equals(result, "pow", base, exponent)
    is_natural, is_even = call("le", 0, exponent), call("eq", call("mod", exponent, 2), 0)
    reciprocal = call("if", call("eq", call("abs", base), 1), call("if", is_even, 1, base), 0)
    value = equals(result, "if", is_natural, call("pow", base, call("max", (exponent, 0))), reciprocal)
    return call("and", (call("or", (is_natural, call("ne", base, 0))), value))


_COMPARISONS = {name: _comparison(name, False) for name in ("eq", "ne", "le", "lt")}
_COMPARISONS |= {"ge": _comparison("le", True), "gt": _comparison("lt", True)}

BUILTINS: dict[str, Meaning] = {
    **{f"int_{name}": ("tt", compare) for name, compare in _COMPARISONS.items()},
    **{f"bool_{name}": ("bb", compare) for name, compare in _COMPARISONS.items()},
    **{f"int_lin_{name}": ("CTt", _linear(compare)) for name, compare in _COMPARISONS.items()},
    **{f"bool_lin_{name}": ("CBt", _linear(compare)) for name, compare in _COMPARISONS.items()},
    "int_abs": ("tt", lambda term, result: equals(result, "abs", term)),
    "int_negate": ("tt", lambda term, result: equals(result, "sum", (-1,), (term,))),
    "int_plus": ("ttt", lambda left, right, result: equals(result, "sum", (1, 1), (left, right))),
    "int_minus": ("ttt", lambda left, right, result: equals(result, "sum", (1, -1), (left, right))),
    "int_times": ("ttt", lambda left, right, result: equals(result, "mul", left, right)),
    "int_div": ("ttt", lambda left, right, result: equals(result, "div", left, right)),
    "int_mod": ("ttt", lambda left, right, result: equals(result, "mod", left, right)),
    "int_min": ("ttt", lambda left, right, result: equals(result, "min", (left, right))),
    "int_max": ("ttt", lambda left, right, result: equals(result, "max", (left, right))),
    "int_pow": ("ttt", _power),
    "int_pow_fixed": ("tct", _power),
    "array_int_minimum": ("tT", lambda result, terms: equals(result, "min", terms) if terms else 0),
    "array_int_maximum": ("tT", lambda result, terms: equals(result, "max", terms) if terms else 0),
    "array_int_element": ("tCt", element),
    "array_var_int_element": ("tTt", element),
    "array_bool_element": ("tBb", element),
    "array_var_bool_element": ("tBb", element),
    "set_in": ("ts", lambda term, members: call("in", term, members.ranges)),
    "bool2int": ("bt", lambda truth, number: Call("eq", (number, truth))),
    "bool_not": ("bb", lambda truth, result: reified(negation(truth), result)),
    "bool_and": ("bb", lambda *truths: call("and", truths)),
    "bool_or": ("bb", lambda *truths: call("or", truths)),
    "bool_xor": ("bb", _COMPARISONS["ne"]),
    "bool_clause": ("BB", lambda true, false: Call("or", ((*true, *map(negation, false)),))),
    "array_bool_and": ("B", lambda truths: Call("and", (truths,))),
    "array_bool_or": ("B", lambda truths: Call("or", (truths,))),
    "array_bool_xor": ("B", lambda truths: Call("xor", (truths,))),
}
