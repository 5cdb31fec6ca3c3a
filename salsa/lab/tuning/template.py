"""A term with holes: finding them, making them, and filling them."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from salsa.lab.tuning.numbers import BRED_REACH, REACH, Span, amount, around
from salsa.language import Hole, Percent, Sort, Term
from salsa.language.parameters import Parameter
from salsa.language.terms import Slot
from salsa.search.operators.holes import ANY, CHOICE, TUNE


class Opening(NamedTuple):
    """A hole in its place. `role` is the kind of heuristic that belongs there."""

    name: str
    hole: Hole
    parameter: Parameter
    role: str

    def span(self) -> Span:
        """That of a CHOICE has the indices of its options."""
        if isinstance(self.hole, TUNE):
            return Span.of(self.parameter, *self.hole.examples())
        return Span(0, len(self.hole.examples()) - 1, True, False)


class Template:
    """A hole is known by its identity, so all uses of a definition are filled alike.

    With `loosen`, the term gets a hole around each of its numbers, which then starts from that number. If it `is_bred`,
    equal parts count as one definition, and the numbers that are 0 or have no effect stay.
    """

    def __init__(
        self, term: Term, parameter: Parameter, loosen: bool, time_limit: float = math.inf, is_bred: bool = False
    ) -> None:
        self.starts, self.time_limit, self.is_bred = dict[int, float](), time_limit, is_bred
        self.term = self._loosened(term, parameter, {}) if loosen else term
        self.openings: dict[int, Opening] = {}
        self._survey(self.term, parameter, "")
        self.breeds = any(isinstance(opening.hole, ANY) for opening in self.openings.values())

    @property
    def is_open(self) -> bool:
        """Whether it leaves the whole term to synthesis."""
        return isinstance(self.term, ANY)

    def _loosened(self, term: Term, outer: Parameter, done: dict[object, Term]) -> Term:
        def loosen(slot: Slot, argument: Any) -> Any:
            parameter = _within(outer, slot)
            if isinstance(argument, Term):
                return self._loosened(argument, parameter, done)
            if parameter.sort is not Sort.NUMBER or argument == Percent(100):
                return argument
            if self.is_bred and (argument == 0 or slot.field in term.idle_fields() or not parameter.tuned):
                return argument
            # No run would show the effect of a time beyond its limit.
            if slot.name == "seconds" and not isinstance(argument, Percent) and argument >= self.time_limit:
                return argument
            span = around(parameter, argument, BRED_REACH if self.is_bred else REACH)
            if span.low == span.high:
                return argument
            hole = TUNE(*(Percent(end) if span.is_share else end for end in (span.low, span.high)))
            self.starts[id(hole)] = amount(argument)
            return hole

        key = term if self.is_bred and term.sort is not Sort.NUMBER else id(term)
        if key not in done:
            done[key] = term.mapped(loosen)
        return done[key]

    def _survey(self, value: Any, parameter: Parameter, role: str) -> None:
        role = parameter.role or role
        if isinstance(value, Hole):
            known = self.openings.setdefault(id(value), Opening(str(len(self.openings)), value, parameter, role))
            if parameter.whole and not known.parameter.whole:
                self.openings[id(value)] = known._replace(parameter=parameter)
            for option in value.examples():
                self._survey(option, parameter, role)
        elif isinstance(value, Term) and value.has_holes:
            for slot, _, argument in value.arguments():
                self._survey(argument, _within(parameter, slot), role)

    def start_of(self, opening: Opening) -> float:
        """Of a TUNE, or the index for a CHOICE."""
        middle = opening.span().clipped(opening.span().middle()) if isinstance(opening.hole, TUNE) else 0
        return self.starts.get(id(opening.hole), middle)

    def filled(self, fillings: Mapping[str, Any]) -> Term:
        """They go by the openings' names. That of a CHOICE is an index."""
        return self.fill(
            lambda opening: (
                opening.hole.options[fillings[opening.name]]
                if isinstance(opening.hole, CHOICE)
                else fillings[opening.name]
            )
        )

    def fill(self, pick: Callable[[Opening], Any]) -> Term:
        """Raises `InputError` if the picks do not fit together."""
        done: dict[int, Any] = {}

        def filled(value: Any) -> Any:
            if not (isinstance(value, Term) and value.has_holes):
                return value
            if id(value) not in done:
                opening = self.openings.get(id(value))
                done[id(value)] = filled(pick(opening)) if opening else value.mapped(lambda _, part: filled(part))
            return done[id(value)]

        term: Term = filled(self.term)
        return term


def _within(outer: Parameter, slot: Slot) -> Parameter:
    """A number inside RANDOM or C must also suit the place of that operator. A setting, such as a pace, need not."""
    if outer.sort is not Sort.NUMBER or slot.named_only:
        return slot.parameter
    return attrs.evolve(outer, whole=outer.whole or slot.parameter.whole, drawn=False)
