"""From a statement to propagators. All front ends come through here, so they share each decomposition.

The translation is one object, built in layers: logic, sums, functions, expressions, tables, requirements, globals
and scheduling. Each uses only those before it.
"""

from collections.abc import Mapping

import attrs

from salsa.kernel.integers import Blueprint

from ..statement import Call, Requirement, Statement, Variable
from .expressions import Unsupported
from .scheduling import Scheduling, Timeline

# Doubles tell neighbouring scores apart well beyond it.
LARGEST_OBJECTIVE = 10**14


@attrs.frozen
class Translated:
    """The blueprint's first variables are the statement's. Of those that must be equal, `numbers` picks one."""

    blueprint: Blueprint
    numbers: list[int]
    objective: int
    definitions: list[tuple[int, Mapping[int, float]]]
    timelines: list[Timeline]
    # Why there is no solution, if that showed during the translation.
    contradiction: str | None


def translate(statement: Statement) -> Translated:
    blueprint, (numbers, requirements) = Blueprint(), _merged(statement)
    for variable, number in zip(statement.variables, numbers, strict=True):
        domain = variable.domain or ((1, 0),)
        blueprint.variable(domain[0][0], domain[-1][1] if number == variable.number else domain[0][0])
        if len(domain) > 1 or number != variable.number:
            blueprint.restrict(number, domain)
    translation, line = Scheduling(blueprint, numbers), 0
    try:
        for requirement in requirements:
            if not blueprint.is_contradictory:
                line = requirement.line
                translation.require(requirement)
        contradiction = _cause(statement, line) if blueprint.is_contradictory else None
        line, goal = statement.objective_line, 0 if blueprint.is_contradictory else statement.objective or 0
        objective = translation.as_variable(translation.number(goal, None))
    except OverflowError:
        raise statement.error(
            line, "this could overflow 64-bit integers; give its variables narrower domains"
        ) from None
    except MemoryError:
        raise statement.error(line, "with this constraint the model would need too much memory") from None
    except Unsupported as error:
        raise statement.error(line, str(error)) from None
    if max(-blueprint.lows[objective], blueprint.highs[objective]) > LARGEST_OBJECTIVE:
        raise statement.error(line, f"the objective could pass the limit of {LARGEST_OBJECTIVE:,} either way")
    translation.finish()
    return Translated(blueprint, numbers, objective, translation.definitions, translation.timelines, contradiction)


def _cause(statement: Statement, line: int) -> str | None:
    if empty := next((variable for variable in statement.variables if not variable.domain), None):
        return f"the domain of {empty.name} is empty"
    return (
        f"the constraint in line {line} cannot hold, given the domains and the constraints before it" if line else None
    )


def _merged(statement: Statement) -> tuple[list[int], list[Requirement]]:
    """For each variable the first that must equal it, and the other requirements."""
    leaders, others = list(range(len(statement.variables))), []

    def leader(number: int) -> int:
        while leaders[number] != number:
            leaders[number] = number = leaders[leaders[number]]
        return number

    for requirement in statement.requirements:
        equation = requirement.expression
        is_equation = isinstance(equation, Call) and equation.name == "eq"
        if is_equation and isinstance(equation, Call) and set(map(type, equation.arguments)) == {Variable}:
            first, second = sorted(leader(side.number) for side in equation.arguments)
            leaders[second] = first
        else:
            others.append(requirement)
    return list(map(leader, range(len(leaders)))), others
