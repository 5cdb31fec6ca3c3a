"""Random well-sorted terms, from the operators' declarations and a problem's heuristics."""

import math
import random
from collections.abc import Sequence
from typing import Any

import attrs

from salsa import api
from salsa.errors import InputError
from salsa.lab.tuning.numbers import Span, allowed, amount
from salsa.language import OPERATORS, Percent, Sort, Term, Variadic
from salsa.language.parameters import Parameter
from salsa.language.terms import Slot
from salsa.plugin import Instance
from salsa.search.operators.colgen import COLGEN
from salsa.search.operators.numbers import RANDOM, SIZE
from salsa.search.run import Settings

USUAL_CHANCE = 0.85
OPTIONAL_CHANCE = 0.2
DRAWN_CHANCE = 0.4
RANDOMISED_CHANCE = 0.2
# From here on, only operators that hold no other search are drawn, or such as hold just a builder.
DEEPEST = 4


class Grammar:
    """What it draws has the right sorts. It may still be wrong, as with heuristics of two models."""

    def __init__(self, instance: Instance, rng: random.Random) -> None:
        models, self.instance, self.rng = instance.problem.models, instance, rng
        self.heuristics = {
            "variable": [each.name for model in models for each in model.variables],
            "value": [each.name for model in models for _ in model.variables for each in model.values],
            "fragment": [each.name for each in instance.problem.fragments],
        }
        self.unsupported = {
            operator
            for operator in OPERATORS.values()
            if not (self._has_heuristics(operator) and _is_supported(operator, instance))
        }
        self.operators = [
            operator for _, operator in sorted(OPERATORS.items()) if operator.BRED and operator not in self.unsupported
        ]

    def _has_heuristics(self, operator: type[Term]) -> bool:
        return all(self.heuristics[slot.parameter.role] for slot in operator.slots() if slot.parameter.role)

    def draw(self, parameter: Parameter, role: str = "", depth: int = 0) -> Any:
        role = parameter.role or role
        if parameter.sort is Sort.NUMBER:
            return self.number(parameter)
        if parameter.sort is Sort.WORD:
            return self.rng.choice(parameter.words)
        if parameter.sort is Sort.HEURISTIC and not (parameter.may_be_randomised and self.chance(RANDOMISED_CHANCE)):
            return self.rng.choice(self.heuristics[role])
        fitting = [operator for operator in self.operators if self._fits(operator, parameter.sort, depth)]
        usual = [operator for operator in fitting if operator.__name__ in parameter.usual]
        operator = self.rng.choice(usual if usual and self.chance(USUAL_CHANCE) else fitting)
        return self.apply(operator, parameter.sort, role, depth)

    def _fits(self, operator: type[Term], sort: Sort, depth: int) -> bool:
        held = [slot.parameter.sort for slot in operator.slots() if Sort.IMPROVER.admits(slot.parameter.sort)]
        ends_soon = not held or (held == [Sort.BUILDER] and sort is Sort.IMPROVER)
        return sort.admits(getattr(operator, "SORT", Sort.BUILDER)) and (depth < DEEPEST or ends_soon)

    def apply(self, operator: type[Term], sort: Sort, role: str = "", depth: int = 0, **given: Any) -> Term:
        def argument(slot: Slot) -> Any:
            # Such an operator builds only if what it holds does.
            inherits = slot.parameter.sort is Sort.IMPROVER and not hasattr(operator, "SORT")
            return self.draw(attrs.evolve(slot.parameter, sort=sort) if inherits else slot.parameter, role, depth + 1)

        if issubclass(operator, Variadic):
            parts = [*given.values(), *(argument(operator.slots()[0]) for _ in range(2 - len(given)))]
            return operator(*self.rng.sample(parts, len(parts)))
        wanted = [slot for slot in operator.slots() if not slot.named_only or self.chance(OPTIONAL_CHANCE)]
        return operator(**{slot.field: argument(slot) for slot in wanted if slot.field not in given}, **given)

    def number(self, parameter: Parameter) -> Any:
        span = Span.of(parameter, *(parameter.usual or (parameter.low, min(parameter.high, 100))))
        if parameter.usual:
            offset = float(span.low == 0)
            drawn = math.exp(self.rng.uniform(math.log(span.low + offset), math.log(span.high + offset))) - offset
        else:
            drawn = self.rng.uniform(span.low, span.high)
        value = span.argument(drawn)
        return (
            self.spread(parameter, value)
            if parameter.drawn and parameter.share and self.chance(DRAWN_CHANCE)
            else value
        )

    def spread(self, parameter: Parameter, value: float | Percent) -> Any:
        """A RANDOM around a count."""
        span = allowed(parameter, value)
        ends = span.argument(amount(value) / 2), span.argument(amount(value) * 1.5)
        return RANDOM(*ends) if span.whole and ends[0] != ends[1] else value  # type: ignore[arg-type]

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def wrappers(self, sort: Sort) -> Sequence[tuple[type[Term], str]]:
        """Each operator that can stand in place of a search and hold it, with the field for it."""
        return [
            (operator, slot.field)
            for operator in self.operators
            if self._fits(operator, sort, 0)
            for slot in operator.slots()
            if slot.parameter.sort.admits(sort)
        ]


def _is_supported(operator: type[Term], instance: Instance) -> bool:
    """A builder that needs no argument is wired once, which shows whether the problem lacks a capability."""
    problem = instance.problem
    try:
        if operator is COLGEN:
            return bool(problem.pricing) and problem.master(instance.data) is not None
        if operator is SIZE:
            problem.size(instance.data)
        elif getattr(operator, "SORT", None) is Sort.BUILDER and not any(slot.required for slot in operator.slots()):
            api.prepare(operator(), instance, Settings())
    except InputError:
        return False
    return True


def size(value: Any) -> int:
    return 1 + sum(size(argument) for _, _, argument in value.arguments()) if isinstance(value, Term) else 1
