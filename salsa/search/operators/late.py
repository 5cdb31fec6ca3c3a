"""Late acceptance (Burke and Bykov)."""

from collections.abc import Callable

import numpy as np

from salsa.kernel import Floats, compiled
from salsa.language import Term, number, operator
from salsa.search.parts import Course
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Criterion
from salsa.search.worker import Worker


@operator
class LATE(Criterion):
    """Accepts what is no worse than the current solution, or than the one of some steps ago in this loop."""

    steps: int | Term = number("n", "how many steps ago", low=1, high=10_000_000, drawn=False, usual=(5, 5000))

    def wire(self, scope: Scope, course: Course) -> Callable[[], None]:
        return LateAcceptance(scope.worker, course, int(fixed(self.steps))).lower_floor


@compiled
class LateAcceptance:
    worker: Worker
    course: Course
    history: Floats
    steps: int
    lap: int

    def __init__(self, worker: Worker, course: Course, length: int) -> None:
        self.worker, self.course, self.history = worker, course, np.zeros(length)
        self.steps = self.lap = 0

    def lower_floor(self) -> None:
        if self.lap != self.course.laps:
            self.lap, self.steps = self.course.laps, 0
        score, slot = self.worker.current.score, self.steps % len(self.history)
        if self.steps == 0:
            self.history[0] = score
        earlier = self.history[slot if self.steps >= len(self.history) else 0]
        self.history[slot] = score
        self.steps += 1
        self.worker.tolerate(min(score, earlier))
