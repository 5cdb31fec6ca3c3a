"""Whether one sample is higher than another, and by how much. All tests use ranks, since run times have long tails."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from salsa.kernel import Floats

CONFIDENCE = 0.95
# Samples are thinned to this size for an interval, which takes all pairs.
MOST_VALUES = 2000
# Up to this many differences, a signed-rank test tries all their signs.
MOST_PERMUTED = 13


class Shift(NamedTuple):
    """Hodges and Lehmann's estimate with its confidence interval, which is infinite if the sample is too small."""

    estimate: float
    low: float
    high: float


class SignedRank(NamedTuple):
    """`is_positive` tells whether the positive differences have the larger sum of ranks."""

    p_value: float
    is_positive: bool


def mann_whitney(first: Sequence[float], second: Sequence[float]) -> float:
    """The two-sided p-value."""
    if len({*first, *second}) == 1:
        return 1.0
    return float(stats.mannwhitneyu(first, second).pvalue)


def signed_rank(differences: Floats) -> SignedRank:
    """Wilcoxon's two-sided test. Differences of 0 are left out."""
    nonzero = differences[differences != 0]
    if not len(nonzero):
        return SignedRank(1.0, False)
    ranks = np.sign(nonzero) * stats.rankdata(np.abs(nonzero))
    if 1 < len(ranks) <= MOST_PERMUTED:
        # With ties, `wilcoxon` does the same, but takes seconds, since it ranks each permutation anew.
        test = stats.permutation_test([ranks], np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf)
    else:
        test = stats.wilcoxon(nonzero)
    return SignedRank(float(test.pvalue), bool(ranks.sum() > 0))


def pairs_needed(tests: int) -> int:
    """With fewer pairs, none of so many signed-rank tests can pass Holm's correction: p is at least 2 / 2**pairs."""
    return math.floor(math.log2(2 * max(1, tests) / (1 - CONFIDENCE))) + 1


def friedman(table: Floats) -> float:
    """The p-value, from a row for each block and a column for each of three or more treatments."""
    if not np.ptp(table, axis=1).any():
        return 1.0
    return float(stats.friedmanchisquare(*table.T).pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction: below 5%, the chance of even one false finding among them all is below 5%. SciPy lacks it."""
    order, corrected = np.argsort(p_values), np.empty(len(p_values))
    corrected[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(p_values), 0, -1))
    return [min(1.0, float(p_value)) for p_value in corrected]


def shift(first: Sequence[float], second: Sequence[float]) -> Shift:
    """Of two independent samples: first minus second."""
    first, second = first[:MOST_VALUES], second[:MOST_VALUES]
    pairs = len(first) * len(second)
    return _interval(np.subtract.outer(first, second).ravel(), pairs * (len(first) + len(second) + 1) / 12)


def paired_shift(differences: Sequence[float]) -> Shift:
    """The interval is that of Wilcoxon's signed-rank test."""
    count = len(differences)
    averages = np.add.outer(differences, differences)[np.triu_indices(count)] / 2
    return _interval(averages, count * (count + 1) * (2 * count + 1) / 24)


def _interval(values: Floats, variance: float) -> Shift:
    ordered = np.sort(values)
    outside = math.floor(len(ordered) / 2 - stats.norm.ppf(0.5 + CONFIDENCE / 2) * math.sqrt(variance) + 0.5)
    low, high = (ordered[outside - 1], ordered[-outside]) if outside > 0 else (-math.inf, math.inf)
    return Shift(float(np.median(ordered)), float(low), float(high))
