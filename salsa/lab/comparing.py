"""Whether one sample is higher than another, and by how much. Both tests use ranks, since run times have long tails."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from salsa.kernel import Floats

CONFIDENCE = 0.95
# Samples are thinned to this size for an interval, which takes all pairs.
MOST_VALUES = 2000


class Shift(NamedTuple):
    """Hodges and Lehmann's estimate with its confidence interval, which is infinite if the sample is too small."""

    estimate: float
    low: float
    high: float


def mann_whitney(first: Sequence[float], second: Sequence[float]) -> float:
    """The two-sided p-value."""
    if len({*first, *second}) == 1:
        return 1.0
    return float(stats.mannwhitneyu(first, second).pvalue)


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
