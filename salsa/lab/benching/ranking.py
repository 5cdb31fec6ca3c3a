"""Tests across instances. Each instance counts once, with each term's mean over its seeds."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from salsa.lab.benching.comparison import Comparison, rivals
from salsa.lab.comparing import CONFIDENCE, friedman, holm, pairs_needed, signed_rank

# Rounding errors in a mean must not break a tie.
DIGITS = 10


class PairTest(NamedTuple):
    """`wins` and `losses` count the instances on which the first term is ahead and behind."""

    first: str
    second: str
    wins: int
    losses: int
    p_value: float
    corrected: float
    winner: str | None


class Ranking:
    """The terms by one measure, of which less is better. `means` has each term's value on each instance."""

    def __init__(self, measure: str, means: dict[str, list[float]]) -> None:
        self.measure, self.means = measure, {term: np.round(values, DIGITS) for term, values in means.items()}
        self.table = np.transpose(list(self.means.values()))
        self.instances, self.pairs = len(self.table), rivals(list(means))
        self.instances_needed = pairs_needed(len(self.pairs))
        self.has_enough = self.instances >= self.instances_needed

    def mean_ranks(self) -> dict[str, float]:
        return dict(zip(self.means, rankdata(self.table, axis=1).mean(axis=0).tolist(), strict=True))

    def friedman(self) -> float | None:
        """It needs three terms, and its approximation misleads on a few instances."""
        return friedman(self.table) if len(self.means) > 2 and self.has_enough else None

    def pair_tests(self) -> list[PairTest]:
        leads = [np.round(self.means[second] - self.means[first], DIGITS) for first, second in self.pairs]
        results, tests = [signed_rank(lead) for lead in leads], []
        corrected = holm([result.p_value for result in results])
        for pair, lead, result, p_value in zip(self.pairs, leads, results, corrected, strict=True):
            winner = pair[0 if result.is_positive else 1] if p_value < 1 - CONFIDENCE else None
            tests.append(PairTest(*pair, int(sum(lead > 0)), int(sum(lead < 0)), result.p_value, p_value, winner))
        return tests


def rankings(comparisons: Sequence[Comparison]) -> list[Ranking]:
    """The gap is the primal one, which an unsolved run has too. A single term has no ranking."""
    gaps: dict[str, list[float]] = {term: [] for term in comparisons[0].terms}
    integrals: dict[str, list[float]] = {term: [] for term in gaps}
    for comparison in comparisons:
        for term, runs in comparison.terms.items():
            gaps[term].append(statistics.fmean(comparison.curve(run).gaps[-1] for run in runs))
            integrals[term].append(statistics.fmean(run.primal_integral for run in runs))
    return [Ranking("final primal gap", gaps), Ranking("primal integral", integrals)] if len(gaps) > 1 else []
