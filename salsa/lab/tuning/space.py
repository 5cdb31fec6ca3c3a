"""A candidate's numbers and choices, as a point in the unit cube."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from salsa.errors import InputError
from salsa.kernel import Floats
from salsa.lab.tuning.candidates import Candidate, Proposer
from salsa.lab.tuning.numbers import Span, amount, rounded
from salsa.lab.tuning.template import Opening, Template
from salsa.language import Term
from salsa.search.operators.holes import ANY, TUNE


class Dimension(NamedTuple):
    """A hole of the template, or one in the filling of the ANY named `within`. A CHOICE spans its options' indices."""

    opening: Opening
    within: str | None
    span: Span
    start: float

    @property
    def is_choice(self) -> bool:
        return not isinstance(self.opening.hole, TUNE)

    def filling(self, coordinate: float) -> Any:
        """The start is not rounded."""
        is_start = coordinate == self.span.coordinate(self.start)
        return self.span.exactly(self.start) if is_start else self.span.argument(self.span.at(coordinate))

    def plainer(self, coordinate: float) -> list[float]:
        """The start, and the nearest number with one digit."""
        simple = self.span.clipped(rounded(self.span.at(coordinate), 1))
        return [] if self.is_choice else [self.span.coordinate(self.start), self.span.coordinate(simple)]


class Space:
    def __init__(self, proposer: Proposer, parent: Candidate) -> None:
        self.proposer, self.parent, template = proposer, parent, proposer.template
        self.loosened: dict[str, Template] = {}
        self.dimensions: list[Dimension] = []
        for opening in template.openings.values():
            filling = parent.fillings[opening.name]
            if not isinstance(opening.hole, ANY):
                self.dimensions.append(Dimension(opening, None, opening.span(), amount(filling)))
            elif isinstance(filling, Term):
                inner = Template(filling, opening.parameter, True, template.time_limit, is_bred=True)
                self.loosened[opening.name] = inner
                self.dimensions += [
                    Dimension(each, opening.name, each.span(), inner.start_of(each)) for each in inner.openings.values()
                ]
        self.start: Floats = np.array([each.span.coordinate(each.start) for each in self.dimensions])

    def candidate(self, point: Floats) -> Candidate | None:
        """None if the numbers do not fit together."""
        picks: dict[str | None, dict[str, Any]] = {within: {} for within in (None, *self.loosened)}
        for dimension, coordinate in zip(self.dimensions, point.tolist(), strict=True):
            picks[dimension.within][dimension.opening.name] = dimension.filling(coordinate)
        try:
            inner = {name: template.filled(picks[name]) for name, template in self.loosened.items()}
            return self.proposer.candidate(self.parent.fillings | picks[None] | inner)
        except InputError:
            return None

    def snapped(self, points: Floats) -> Floats:
        """Inside the cube, and on whole numbers where those are needed."""
        points = np.clip(points, 0, 1)
        for column, dimension in zip(points.T, self.dimensions, strict=True):
            if (span := dimension.span).whole:
                numbers, places = np.unique(np.round(span.at(column)), return_inverse=True)
                column[:] = np.array([span.coordinate(number) for number in numbers.tolist()])[places]
        return points

    def features(self, points: Floats) -> Floats:
        """A CHOICE has a column for each option, since its options have no order."""
        columns = []
        for column, dimension in zip(points.T, self.dimensions, strict=True):
            count = int(dimension.span.high) + 1
            columns += [np.floor(column * count) == each for each in range(count)] if dimension.is_choice else [column]
        return np.column_stack(columns).astype(float)

    def size(self) -> float:
        spans = [dimension.span for dimension in self.dimensions if dimension.span.low < dimension.span.high]
        return math.prod(float(span.high - span.low + 1) if span.whole else math.inf for span in spans)

    def all_points(self) -> Iterator[Floats]:
        """Of a space with a finite `size`."""
        spans = [dimension.span for dimension in self.dimensions]
        axes = [[span.coordinate(span.low + step) for step in range(int(span.high - span.low) + 1)] for span in spans]
        return map(np.array, product(*axes))
