"""Run lengths, of which those that were cut off are only lower bounds (Gomes, Selman and Kautz)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from salsa.kernel import Floats

# The tail begins where this share of the finished runs is still to come.
TAIL_SHARE = 0.25
FEWEST_IN_TAIL = 10
# A cutoff must rest on more than a lucky run or two.
FEWEST_SUCCESSES = 5


class TailIndex(NamedTuple):
    """P(length > x) falls like x^-exponent beyond `start`. `margin` is half of the 95% interval."""

    exponent: float
    margin: float
    start: float


class Cutoff(NamedTuple):
    """`expected` is the total length with restarts; `without` is the mean, or with censored runs a lower bound."""

    cutoff: int
    expected: float
    without: float


class RunLengths:
    def __init__(self, lengths: Sequence[float], finished: Sequence[bool]) -> None:
        self.lengths, self.finished = np.array(lengths, float), np.array(finished, bool)

    def survival(self) -> tuple[Floats, Floats]:
        """Kaplan and Meier's estimate: each length, and the share of runs that need more."""
        curve = stats.ecdf(stats.CensoredData.right_censored(self.lengths, ~self.finished)).sf
        return curve.quantiles, curve.probabilities

    def tail_index(self) -> TailIndex | None:
        """Hill's estimate. A censored run adds its length, but no event."""
        if not self.finished.any():
            return None
        start = max(1.0, float(np.quantile(self.lengths[self.finished], 1 - TAIL_SHARE, method="lower")))
        beyond = self.lengths > start
        events = int((beyond & self.finished).sum())
        if events < FEWEST_IN_TAIL:
            return None
        index = events / float(np.log(self.lengths[beyond] / start).sum())
        return TailIndex(index, 1.96 * index / math.sqrt(events), start)

    def best_cutoff(self) -> Cutoff | None:
        """A try costs the area under the survival curve up to the cutoff (Luby, Sinclair and Zuckerman)."""
        if self.finished.sum() < FEWEST_SUCCESSES:
            return None
        lengths, beyond = self.survival()
        areas = np.cumsum(np.diff(lengths, prepend=0) * np.append(1, beyond[:-1]))
        is_sound = lengths >= np.sort(self.lengths[self.finished])[FEWEST_SUCCESSES - 1]
        totals = areas[is_sound] / (1 - beyond[is_sound])
        best = int(np.argmin(totals))
        return Cutoff(max(1, math.ceil(lengths[is_sound][best])), float(totals[best]), float(areas[-1]))
