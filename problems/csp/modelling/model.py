"""An integer model stated in Python."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, Self, TypeVar, cast

import attrs
import numpy as np

from salsa.errors import InvalidSolution, quote, suggest
from salsa.plugin import Builder, Instance, shown

from ..integer.evaluation import Evaluation, Undefined, within
from ..integer.model import IntegerModel
from ..integer.own import FragmentRule, OwnFragment
from ..integer.statement import (
    MOST_VARIABLES,
    VALUE_RULES,
    VARIABLE_RULES,
    Call,
    Phase,
    Ranges,
    Requirement,
    Statement,
    Variable,
)
from ..problem import Csp
from .arrays import Array
from .expressions import Expression, terms_of
from .functions import constants_of, domain_of
from .parts import flattened, whole
from .places import at_the_users_line, refusal, user_place

Function = TypeVar("Function", bound=Callable[..., Any])

# What a solution file can hold.
NAME = re.compile(r"[^\W\d][\w.,:-]*(\[\d+\])*")


class Model(Builder):
    """Integer variables, constraints on them, and perhaps an objective. It goes wherever an instance does."""

    def __init__(self, *, name: str = "model") -> None:
        super().__init__(name)
        self._statement, self._owner, self._names = Statement(user_place()[0]), object(), set[str]()

    def intvar(self, lb: Any = None, ub: Any = None, *, values: Any = None, shape: Any = None, name: Any = None) -> Any:
        """A variable from `lb` to `ub`, both included, or with the listed `values`.

        With a `shape`, or with arrays for bounds, it gives an `Array`. Its variables are named as in `x[2][0]`.
        """
        if (lb is None, ub is None) != (values is not None,) * 2:
            raise refusal("give a variable either both bounds, as in intvar(0, 9), or values=[...]")
        if values is not None:
            if not (domain := domain_of(values)):
                raise refusal("a variable needs at least one value")
            sizes = _sizes(shape)
            return self._declare([domain] * math.prod(sizes), sizes, name)
        bounds, sizes = (np.asarray(Array(lb)), np.asarray(Array(ub))), _sizes(shape)
        try:
            sizes = np.broadcast_shapes(*(bound.shape for bound in bounds)) if shape is None else sizes
            spread = [np.broadcast_to(bound, sizes).ravel() for bound in bounds]
        except ValueError:
            shapes = f"{bounds[0].shape} and {bounds[1].shape}"
            raise refusal(f"bounds of the shapes {shapes} do not fit {sizes or 'each other'}") from None
        least, most = map(constants_of, spread)
        for first, last in zip(least, most, strict=True):
            if first > last:
                raise refusal(f"the lower bound {first} is above the upper bound {last}")
        return self._declare([(pair,) for pair in zip(least, most, strict=True)], sizes, name)

    def boolvar(self, *, shape: Any = None, name: Any = None) -> Any:
        """A variable that is 1 for true or 0 for false, or with a `shape` an `Array` of them."""
        return self.intvar(values=range(2), shape=shape, name=name)

    def add(self, *constraints: Any) -> None:
        """Require each constraint. Lists, arrays and generators of them do too."""
        nodes = [self._own(Expression.truth(constraint)).node for constraint in flattened(constraints)]
        line = self._change()
        for node in nodes:
            parts = node.arguments[0] if isinstance(node, Call) and node.name == "and" else [node]
            self._statement.requirements += [Requirement(part, line) for part in parts if part != 1]

    def __iadd__(self, constraints: Any) -> Self:
        self.add(constraints)
        return self

    def minimize(self, objective: Any) -> None:
        """It replaces any earlier objective."""
        self._aim(objective, maximise=False)

    def maximize(self, objective: Any) -> None:
        """It replaces any earlier objective."""
        self._aim(objective, maximise=True)

    def branch_on(self, variables: Any, variable_rule: str = "dom_w_deg", value_rule: str = "indomain_min") -> None:
        """Add a phase to the model's search annotation. The rules have MiniZinc's names."""
        for rule, known in ((variable_rule, VARIABLE_RULES), (value_rule, VALUE_RULES)):
            if not isinstance(rule, str) or rule not in known:
                raise refusal(f"{shown(rule)} is not one of {', '.join(known)}{suggest(str(rule), known)}")
        self._statement.phases.append(Phase(self._variables(variables), variable_rule, value_rule))
        self._change()

    def fragment(self, variables: Any, /, **arrays: Any) -> Callable[[Function], Function]:
        """Write `@model.fragment(x)` above a `function(values, size, random, **arrays)` that picks what LNS frees.

        `values` are those of the variables, in their shape. The function returns positions in the flat array, or
        True or False for each variable. `random` has `below(count)` and `uniform()`.
        """
        if callable(variables):
            raise refusal("say which variables the fragment picks from, as in @model.fragment(x)")
        shaped = Array(variables)
        if not (scope := self._variables(shaped)):
            raise refusal("a fragment needs at least one variable to pick from")

        def add(function: Function) -> Function:
            with at_the_users_line():
                rule = FragmentRule(function, arrays)
            self._statement.fragments.append(OwnFragment(rule, scope, shaped.shape or (1,)))
            self._change()
            return function

        return add

    def rule(self, function: Callable[..., Any] | None = None, /, **arrays: Any) -> NoReturn:
        raise refusal("an integer model takes a function as a constraint: add Predicate(function, expressions)")

    def value(self, result: Any, expression: Any) -> Any:
        """An expression's int in a result or a solution. An array or a list gives a NumPy array, and a dict a dict."""
        if isinstance(expression, Mapping):
            return {key: self.value(result, entry) for key, entry in expression.items()}
        solution = result.solution_for(self.as_instance()) if hasattr(result, "solution_for") else result
        if solution is None:
            raise InvalidSolution("there is no solution")
        if not isinstance(solution, Mapping):
            raise refusal(f"expected a result, or a dict from names to values, not {shown(solution)}")
        evaluation = Evaluation(cast(list[int], _Values(self._statement.variables, solution)))
        if not isinstance(expression, np.ndarray) and (terms := Array(expression)).ndim:
            expression = terms
        if not isinstance(expression, np.ndarray):
            return self._evaluated(evaluation, expression)
        found = [self._evaluated(evaluation, term) for term in expression.flat]
        return np.array(found, None if found else np.int64).reshape(expression.shape)

    def _evaluated(self, evaluation: Evaluation, expression: Any) -> int:
        try:
            return int(evaluation.value(self._own(Expression.of(expression)).node))
        except Undefined:
            raise refusal(f"{expression!r} has no value in this solution") from None

    def _declare(self, domains: list[Ranges], sizes: tuple[int, ...], given_name: Any) -> Any:
        name = self._free_name() if given_name is None else given_name
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise refusal(f"a name must be a text such as 'start', 'load_3' or 'x[2][0]', not {shown(name)}")
        names = [name + "".join(f"[{index}]" for index in place) for place in np.ndindex(sizes)]
        for taken in (each for each in (name, *names) if each in self._names):
            raise refusal(f"the name {quote(taken)} is taken")
        statement, line, before = self._statement, self._change(), len(self._statement.variables)
        try:
            row = tuple([statement.declare(each, domain, line) for each, domain in zip(names, domains, strict=True)])
        except BaseException:  # In a notebook the model lives on, and a stray variable would multiply its count.
            del statement.variables[before:]
            raise
        self._names |= {name, *names}
        statement.rows += [row] if sizes and row else []
        made = [Expression(each, self._owner, each.domain[0][0] >= 0 and each.domain[-1][1] <= 1) for each in row]
        return np.fromiter(made, object, len(made)).reshape(sizes).view(Array) if sizes else made[0]

    def _free_name(self) -> str:
        name = f"v{len(self._statement.variables)}"
        while name in self._names:
            name += "_"
        return name

    def _aim(self, objective: Any, maximise: bool) -> None:
        if isinstance(objective, np.ndarray) and objective.ndim:
            raise refusal("the objective must be one expression, not an array; take its .sum() or its .max()")
        expression = self._own(Expression.of(objective))
        if expression.top_only:
            raise refusal(f"{expression.top_only} can only be added to the model, not used as its objective")
        self._statement.objective, self._statement.maximise = expression.node, maximise
        self._statement.objective_line = self._change()

    def _own(self, expression: Expression) -> Expression:
        if expression.owner is not None and expression.owner is not self._owner:
            raise refusal(f"{expression!r} belongs to another model")
        return expression

    def _variables(self, given: Any) -> tuple[Variable, ...]:
        terms = terms_of(given)
        for term in terms:
            if not isinstance(self._own(term).node, Variable):
                raise refusal(f"expected variables, but {term!r} is not one")
        return tuple(cast(Variable, term.node) for term in terms)

    def _change(self) -> int:
        """Gives the line that makes it."""
        self._instance = None
        return user_place(self._statement.source)[1]

    def _build(self) -> Instance:
        # An instance must stay as it is when the model grows.
        fields = attrs.asdict(self._statement, recurse=False)
        lists: dict[str, Any] = {name: list(held) for name, held in fields.items() if isinstance(held, list)}
        return Instance(Csp(), IntegerModel(attrs.evolve(self._statement, **lists)), self.name)


@attrs.frozen
class _Values:
    """Looks up only the variables that are asked for, so that a loop over them all takes linear time."""

    variables: list[Variable]
    solution: Mapping[str, Any]

    def __getitem__(self, number: int) -> int:
        variable = self.variables[number]
        if variable.name not in self.solution:
            raise InvalidSolution(f"{variable.name} has no value")
        if not within(value := whole(self.solution[variable.name]), variable.domain):
            raise InvalidSolution(f"{variable.name} cannot have the value {value}")
        return value


def _sizes(shape: Any) -> tuple[int, ...]:
    sizes = () if shape is None else constants_of(shape)
    if min(sizes, default=0) < 0:
        raise refusal(f"a shape cannot be negative, as {shown(shape)} is")
    if math.prod(sizes) > MOST_VARIABLES:
        raise refusal(f"the shape {shown(shape)} has more than the limit of {MOST_VARIABLES:,} variables")
    return sizes
