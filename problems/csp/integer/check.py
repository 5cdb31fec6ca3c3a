"""The model, checked as it was written and independently of the propagators."""

from itertools import islice
from numbers import Integral

from salsa.errors import InvalidSolution, quote

from ..network import Assignment
from .evaluation import Evaluation, Undefined, within
from .statement import Statement, variables_in

MOST_NAMED = 8


def check(statement: Statement, assignment: Assignment) -> int | None:
    """Gives the objective, if the model has one."""
    values = _values(statement, assignment)
    evaluation = Evaluation(values)
    for requirement in statement.requirements:
        if not evaluation.holds(requirement.expression):
            named = islice(variables_in(requirement.expression), MOST_NAMED + 1)
            given = [f"{variable.name}={values[variable.number]}" for variable in named]
            shown = ", ".join(given if len(given) <= MOST_NAMED else [*given[:MOST_NAMED], "..."]) or "every solution"
            raise InvalidSolution(f"{shown} is against line {requirement.line}")
    try:
        return None if statement.objective is None else int(evaluation.value(statement.objective))
    except Undefined:
        raise InvalidSolution(f"the objective in line {statement.objective_line} has no value") from None


def _values(statement: Statement, assignment: Assignment) -> list[int]:
    for name in assignment.keys() - {variable.name for variable in statement.variables}:
        raise InvalidSolution(f"there is no variable {quote(str(name))}")
    values = []
    for variable in statement.variables:
        value = assignment.get(variable.name)
        if value is None:
            raise InvalidSolution(f"{variable.name} has no value")
        if not (type(value) is int or isinstance(value, Integral)) or not within(value, variable.domain):
            raise InvalidSolution(f"{variable.name} cannot have the value {value!r:.40}")
        values.append(int(value))
    return values
