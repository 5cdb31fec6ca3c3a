"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi)."""

import math
from collections.abc import Callable
from typing import Any

from salsa.kernel import Stream, compiled
from salsa.language import Percent, Term, choice, number, operator
from salsa.search.parts import Course
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Criterion
from salsa.search.worker import Worker

SHARE: dict[str, Any] = {"high": 1, "whole": False, "share": True, "drawn": False}


@operator
class ANNEAL(Criterion):
    """Accepts a loss L with probability exp(-L/T). T cools geometrically over the loop; linearly to or from 0."""

    from_: float | Percent | Term = number(
        "from", "the first T, as a share of the objective", usual=(1e-4, 0.3), **SHARE
    )
    to: float | Percent | Term = number("to", "the last T, as a share of the objective", usual=(1e-5, 0.03), **SHARE)
    per: str = choice(
        "per",
        "with element, T is divided by the solution's length; with unit, it is in the score's own units",
        "solution",
        "element",
        "unit",
    )

    def wire(self, scope: Scope, course: Course) -> Callable[[], None]:
        temperatures = fixed(self.from_), fixed(self.to)
        return Annealing(scope.worker, course, temperatures, self.per, scope.stream("anneal")).lower_floor


@compiled
class Annealing:
    worker: Worker
    course: Course
    first: float
    last: float
    per_element: bool
    per_unit: bool
    stream: Stream

    def __init__(
        self, worker: Worker, course: Course, temperatures: tuple[float, float], per: str, stream: Stream
    ) -> None:
        self.worker, self.course, self.stream = worker, course, stream
        self.per_element, self.per_unit = per == "element", per == "unit"
        self.first, self.last = temperatures

    def lower_floor(self) -> None:
        # Drawing the tolerated loss before the step lets the builder prune with it.
        if self.first > 0 and self.last > 0:
            temperature = self.first * (self.last / self.first) ** self.course.progress
        else:
            temperature = self.first + (self.last - self.first) * self.course.progress
        if self.per_element:
            temperature /= max(1, self.worker.current.values.size)
        score = self.worker.current.score
        scale = 1.0 if self.per_unit else abs(score)
        self.worker.tolerate(score + temperature * scale * math.log(1 - self.stream.uniform()))
