"""The winner against a rival, on runs that had no part in choosing it."""

import math
from collections.abc import Sequence

import attrs

from salsa.lab.comparing import paired_shift
from salsa.lab.tuning.measures import Measures, mean_gap

# Keeps the logarithm of a primal integral finite.
LEAST_INTEGRAL = 1e-9


@attrs.frozen
class Verdict:
    """`gain` is the winner's, in percent of the `measure`, with its 95% interval from `low` to `high`.

    `gaps` are the winner's and the rival's mean gap to the best run, in percent, over the pairs that both solve.
    """

    where: str
    measure: str
    gain: float
    low: float
    high: float
    wins: int
    losses: int
    pairs: int
    gaps: tuple[float, float] | None = None

    @property
    def is_better(self) -> bool:
        return self.low > 0

    @property
    def finding(self) -> str:
        return "better" if self.is_better else "worse" if self.high < 0 else "not shown to be better"

    def __str__(self) -> str:
        gaps = " Its mean gap to the best run is {:.3g}%, against {:.3g}%.".format(*self.gaps) if self.gaps else ""
        return (
            f"{self.where}: {self.finding}. It gains {self.gain:.3g}% in {self.measure} (95%: {self.low:.3g}% to "
            f"{self.high:.3g}%), and won {self.wins} and lost {self.losses} of {self.pairs} paired runs.{gaps}"
        )


def compare(winners: Sequence[Measures], rivals: Sequence[Measures], where: str, loss: str) -> Verdict:
    """Time decides where there is no objective, or where the scores never differ."""
    pairs = list(zip(winners, rivals, strict=True))
    gains, measure = [round(rival.gap - winner.gap, 9) for winner, rival in pairs], "score"
    if not any(run.has_objective for run in winners) or (loss == "final" and not any(gains)):
        gains, measure = [rival.log_time - winner.log_time for winner, rival in pairs], "time"
    elif loss == "anytime":
        logarithms = [[100 * math.log(run.integral + LEAST_INTEGRAL) for run in pair] for pair in pairs]
        gains, measure = [rival - winner for winner, rival in logarithms], "primal integral"
    solved = [pair for pair in pairs if all(run.outcome.objective is not None for run in pair)]
    gaps = (mean_gap(ours.gap for ours, _ in solved), mean_gap(rival.gap for _, rival in solved)) if solved else None
    estimate, low, high = map(_share_of_the_larger, paired_shift(gains))
    wins, losses = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    return Verdict(where, measure, estimate, low, high, wins, losses, len(gains), gaps)


def _share_of_the_larger(loss: float) -> float:
    return math.copysign(-100 * math.expm1(-abs(loss) / 100), loss) + 0.0
