"""How good a run was, in percent, whatever the scale of its instance."""

import math
from collections.abc import Mapping
from functools import cached_property

import attrs
import numpy as np

from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.job import Outcome

LOSSES = ("final", "anytime")
UNSOLVED_LOSS = 1000.0


def level(score: float) -> float:
    """A difference of two levels is about a percentage. Unlike a logarithm, it also suits scores of 0 and below."""
    return 100 * math.asinh(score)


@attrs.frozen(eq=False, slots=False)
class Measures:
    """A gap is to the best run on the instance so far, so it grows when a better one turns up."""

    outcome: Outcome
    instance: NamedInstance
    share: float
    time_limit: float
    best_levels: Mapping[NamedInstance, float]

    @property
    def has_objective(self) -> bool:
        return self.instance in self.best_levels

    @property
    def gap(self) -> float:
        if self.outcome.score is None or not self.has_objective:
            return UNSOLVED_LOSS * (not self.outcome.is_solved)
        # Squeezed beyond a factor of 100, so that the poorest solution still beats none.
        behind, half = self.best_levels[self.instance] - level(self.outcome.score), UNSOLVED_LOSS / 2
        return behind if behind < half else UNSOLVED_LOSS - half * half / behind

    @property
    def integral(self) -> float:
        """The primal integral: the mean gap over the time limit, which is 100% while there is no solution."""
        return 100 * (1 - self._mean_quality * math.exp(-self.gap / 100))

    @property
    def log_time(self) -> float:
        """An unsolved run counts as ten times the limit. Times below a thousandth of it are much alike."""
        outcome = self.outcome
        return 100 * math.log(1e-3 + (outcome.answered_after / self.time_limit if outcome.is_solved else 10))

    def score_at(self, seconds: float) -> float:
        return max((score for found, score in self.outcome.scores if found <= seconds), default=-math.inf)

    @cached_property
    def _mean_quality(self) -> float:
        """The mean over time of the best solution's quality, where the last solution has 1."""
        if not self.outcome.scores:
            return 0.0
        times, scores = np.transpose(self.outcome.scores)
        spans = np.diff(np.minimum(times / self.time_limit, 1), append=1)
        return float(spans @ np.exp(np.arcsinh(scores) - np.arcsinh(scores[-1])))
