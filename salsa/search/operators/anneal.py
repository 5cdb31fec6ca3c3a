"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi)."""

import math
from collections.abc import Callable
from typing import Any

from salsa.kernel import Stream, compiled
from salsa.language import ArgumentError, Percent, Term, choice, number, operator
from salsa.search.losses import Losses
from salsa.search.parts import Course
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Criterion
from salsa.search.worker import Worker

SHARE: dict[str, Any] = {"default": None, "high": 1, "whole": False, "share": True, "drawn": False}

# Without numbers: the first temperature as a share of a usual loss, and the last as a share of a small one.
FIRST_SHARE, LAST_SHARE = 0.9, 0.15
STEPS_PER_PROBE, STEPS_PER_EARLY_PROBE = 40, 3
EARLY_STEPS = 2000


@operator
class ANNEAL(Criterion):
    """Accepts a loss L with probability exp(-L/T). T cools geometrically over the loop; linearly to or from 0.

    Without numbers, it finds its temperatures from the losses that it sees.
    """

    from_: float | Percent | Term | None = number(
        "from", "the first T, as a share of the objective", usual=(1e-4, 0.3), **SHARE
    )
    to: float | Percent | Term | None = number(
        "to", "the last T, as a share of the objective", usual=(1e-5, 0.03), **SHARE
    )
    per: str = choice(
        "per",
        "with element, T is divided by the solution's length; with unit, it is in the score's own units",
        "solution",
        "element",
        "unit",
    )

    def check(self) -> None:
        if (self.from_ is None) != (self.to is None):
            raise ArgumentError("ANNEAL takes both from and to, or neither", "to" if self.from_ is None else "from_")
        if self.from_ is None and self.per != "solution":
            raise ArgumentError("ANNEAL's per is the unit of from and to, so it needs them", "per")

    def wire(self, scope: Scope, course: Course) -> Callable[[], None]:
        stream = scope.stream("anneal")
        if self.from_ is None or self.to is None:
            return SelfSettingAnnealing(scope.worker, course, stream).lower_floor
        instance, has_unit = scope.wiring.instance, self.per == "unit" and not scope.wiring.is_pricing
        unit = instance.problem.score_unit(instance.data) if has_unit else 1.0
        return Annealing(
            scope.worker, course, stream, first=unit * fixed(self.from_), last=unit * fixed(self.to), per=self.per
        ).lower_floor


@compiled
class Annealing:
    worker: Worker
    course: Course
    first: float
    last: float
    per_element: bool
    per_unit: bool
    stream: Stream

    def __init__(self, worker: Worker, course: Course, stream: Stream, *, first: float, last: float, per: str) -> None:
        self.worker, self.course, self.stream = worker, course, stream
        self.per_element, self.per_unit = per == "element", per == "unit"
        self.first, self.last = first, last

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


@compiled
class SelfSettingAnnealing:
    """A builder prunes what the floor forbids, so most losses stay unseen. Now and then a probe shows one."""

    worker: Worker
    course: Course
    stream: Stream
    losses: Losses
    steps: int

    def __init__(self, worker: Worker, course: Course, stream: Stream) -> None:
        self.worker, self.course, self.stream, self.losses, self.steps = worker, course, stream, Losses(), 0

    def lower_floor(self) -> None:
        worker = self.worker
        if worker.probed_loss > 0:
            self.losses.add(worker.probed_loss)
            worker.probed_loss = 0.0
        first, last, progress = FIRST_SHARE * self.losses.usual, LAST_SHARE * self.losses.small, self.course.progress
        temperature = first ** (1 - progress) * last**progress
        worker.tolerate(worker.current.score + temperature * math.log(1 - self.stream.uniform()))
        self.steps += 1
        is_early = not self.losses.is_full() and self.steps < EARLY_STEPS
        if self.steps % (STEPS_PER_EARLY_PROBE if is_early else STEPS_PER_PROBE) == 0:
            worker.probe()
