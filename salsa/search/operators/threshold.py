"""Threshold accepting (Dueck and Scheuer)."""

from collections.abc import Callable

from salsa.kernel import compiled
from salsa.language import Percent, Term, number, operator
from salsa.search.parts import Course
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Criterion
from salsa.search.worker import Worker


@operator
class THRESHOLD(Criterion):
    """Accepts any loss up to a threshold, which shrinks linearly to 0 over the loop."""

    loss: float | Percent | Term = number(
        "x",
        "the first threshold, as a share of the objective",
        high=1,
        whole=False,
        share=True,
        drawn=False,
        usual=(1e-5, 0.05),
    )

    def wire(self, scope: Scope, course: Course) -> Callable[[], None]:
        return Threshold(scope.worker, course, fixed(self.loss)).lower_floor


@compiled
class Threshold:
    worker: Worker
    course: Course
    loss: float

    def __init__(self, worker: Worker, course: Course, loss: float) -> None:
        self.worker, self.course, self.loss = worker, course, loss

    def lower_floor(self) -> None:
        score = self.worker.current.score
        self.worker.tolerate(score - self.loss * (1 - self.course.progress) * abs(score))
