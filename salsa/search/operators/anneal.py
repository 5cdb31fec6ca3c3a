"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi)."""

import math
from collections.abc import Callable

from salsa.kernel import Stream, compiled
from salsa.language import Percent, Term, number, operator
from salsa.search.parts import Course
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Criterion
from salsa.search.worker import Worker

SHARE = {"high": 1, "whole": False, "share": True, "drawn": False}


@operator
class ANNEAL(Criterion):
    """Accepts a loss L with probability exp(-L/T). T cools geometrically over the loop; linearly to or from 0."""

    from_: float | Percent | Term = number("from", "the first T, as a share of the objective", **SHARE)
    to: float | Percent | Term = number("to", "the last T, as a share of the objective", **SHARE)

    def wire(self, scope: Scope, course: Course) -> Callable[[], None]:
        return Annealing(scope.worker, course, fixed(self.from_), fixed(self.to), scope.stream("anneal")).lower_floor


@compiled
class Annealing:
    worker: Worker
    course: Course
    first: float
    last: float
    stream: Stream

    def __init__(self, worker: Worker, course: Course, first: float, last: float, stream: Stream) -> None:
        self.worker, self.course, self.first, self.last, self.stream = worker, course, first, last, stream

    def lower_floor(self) -> None:
        # Drawing the tolerated loss before the step lets the builder prune with it.
        if self.first > 0 and self.last > 0:
            temperature = self.first * (self.last / self.first) ** self.course.progress
        else:
            temperature = self.first + (self.last - self.first) * self.course.progress
        score = self.worker.current.score
        self.worker.tolerate(score + temperature * abs(score) * math.log(1 - self.stream.uniform()))
