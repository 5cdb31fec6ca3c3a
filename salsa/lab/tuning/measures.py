"""How good a run was, in percent, whatever the scale of its instance."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from statistics import fmean
from typing import Any

import attrs
import numpy as np

from salsa.kernel import Floats
from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.job import Outcome
from salsa.language import Term
from salsa.search.operators.lds import LDS

LOSSES = ("final", "anytime")
UNSOLVED_LOSS = 1000.0


def mean_gap(gaps: Iterable[float]) -> float:
    """Without the last digits, which come from the order of a summation."""
    return round(fmean(gaps), 9) + 0.0


class Reference:
    """The best score on an instance so far."""

    def __init__(self, score: float) -> None:
        self.best, self.unit = score, min(1.0, abs(score) / 1000) or 1.0

    def level(self, score: float | Floats) -> Any:
        """A logarithm, except within a `unit` of 0, so that it also suits scores that reach or cross that."""
        return np.arcsinh(score / self.unit)


@attrs.frozen(eq=False, slots=False)
class Measures:
    """A gap is to the best run on the instance so far, so it grows when a better one turns up.

    `builder` is the part that the term begins with.
    """

    outcome: Outcome
    instance: NamedInstance
    share: float
    time_limit: float
    references: Mapping[NamedInstance, Reference]
    builder: Term | None = None

    @property
    def has_objective(self) -> bool:
        return self.instance in self.references

    @property
    def is_dead_end(self) -> bool:
        """Whether it began with an LDS that gave up, so that the improver had nothing to improve."""
        calls = [row["calls"] for row in self.outcome.subterms if row["depth"] == 1]
        return isinstance(self.builder, LDS) and not self.outcome.is_solved and any(calls[1:])

    @property
    def gap(self) -> float:
        if self.outcome.score is None or not self.has_objective:
            return UNSOLVED_LOSS * (not self.outcome.is_solved)
        reference, half = self.references[self.instance], UNSOLVED_LOSS / 2
        behind = 100 * float(reference.level(reference.best) - reference.level(self.outcome.score))
        # Squeezed beyond a factor of 100, so that the poorest solution still beats none.
        return behind if behind < half else UNSOLVED_LOSS - half * half / behind

    @property
    def primal_gap(self) -> float:
        return 100 * (1 - math.exp(-self.gap / 100))

    @property
    def integral(self) -> float:
        """The primal integral: the mean gap over the time limit, which is 100% while there is no solution."""
        return 100 - self._mean_quality * (100 - self.primal_gap)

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
        if not (self.outcome.scores and self.has_objective):
            return 0.0
        times, scores = np.transpose(self.outcome.scores)
        spans = np.diff(np.minimum(times / self.time_limit, 1), append=1)
        levels = self.references[self.instance].level(scores)
        return float(spans @ np.exp(levels - levels[-1]))
