"""The winner against the starting term, on runs that had no part in choosing it."""

import math
from collections.abc import Callable, Sequence

import attrs

from salsa.lab.comparing import paired_shift
from salsa.lab.tuning.course import Course, Heat
from salsa.language import Term


@attrs.frozen
class Verdict:
    """`gain` is the winner's, in percent of the score or of the time, with its 95% interval from `low` to `high`."""

    where: str
    measure: str
    gain: float
    low: float
    high: float
    wins: int
    losses: int
    pairs: int

    @property
    def is_better(self) -> bool:
        return self.low > 0

    def __str__(self) -> str:
        finding = "better" if self.is_better else "worse" if self.high < 0 else "not shown to be better"
        return (
            f"{self.where}: {finding}. It gains {self.gain:.3g}% in {self.measure} (95%: {self.low:.3g}% to "
            f"{self.high:.3g}%), and won {self.wins} and lost {self.losses} of {self.pairs} paired runs."
        )


def compare(
    course: Course,
    rivals: tuple[Sequence[Term], Sequence[Term]],
    heats: Sequence[Heat],
    where: str,
    on_step: Callable[[], None],
) -> Verdict:
    """The rivals are the stages of the start and of the winner. Time decides only if their scores never differ."""
    outcomes = course.lab.drive((course.run(stages, heat) for heat in heats for stages in rivals), on_step)
    pairs = list(zip(heats, outcomes[::2], outcomes[1::2], strict=True))
    gains = [course.score_loss(a, heat.subject) - course.score_loss(b, heat.subject) for heat, a, b in pairs]
    gains, measure = [round(gain, 9) for gain in gains], "score"
    if not any(gains) or all(outcome.objective is None for outcome in outcomes):
        gains, measure = [course.time_loss(a) - course.time_loss(b) for _, a, b in pairs], "time"
    estimate, low, high = map(_share_of_the_larger, paired_shift(gains))
    wins, losses = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    return Verdict(where, measure, estimate, low, high, wins, losses, len(gains))


def _share_of_the_larger(loss: float) -> float:
    return math.copysign(-100 * math.expm1(-abs(loss) / 100), loss) + 0.0
