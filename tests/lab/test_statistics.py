import math

import numpy as np
import pytest

from salsa.lab.comparing import holm, mann_whitney, paired_shift, pairs_needed, shift, signed_rank
from salsa.lab.tails import RunLengths


def pareto(index, limit=math.inf, seed=0):
    lengths = 100 * (1 + np.random.default_rng(seed).pareto(index, 20_000))
    return RunLengths(np.minimum(lengths, limit), lengths <= limit)


@pytest.mark.parametrize("index", [0.4, 0.7, 1.5, 3])
@pytest.mark.parametrize("censored", [0, 0.05, 0.4])
def test_the_tail_index_of_a_pareto_sample(index, censored):
    tail = pareto(index, 100 * censored ** (-1 / index) if censored else math.inf).tail_index()
    assert tail.exponent == pytest.approx(index, rel=0.05)
    assert 0.02 < tail.margin / index < 0.05


@pytest.mark.parametrize("index", [0.4, 0.7])
@pytest.mark.parametrize("limit", [math.inf, 2000])
def test_the_best_cutoff_of_a_pareto_sample(index, limit):
    cutoffs = np.linspace(101, 2000, 5000)
    tries = 100 + 100 * ((cutoffs / 100) ** (1 - index) - 1) / (1 - index)
    totals = tries / (1 - (cutoffs / 100) ** -index)
    best = pareto(index, limit).best_cutoff()
    assert best.cutoff == pytest.approx(cutoffs[totals.argmin()], rel=0.25)
    assert best.expected == pytest.approx(totals.min(), rel=0.03)


def test_runs_that_were_cut_off_early_do_not_bias_the_curve():
    rng = np.random.default_rng(1)
    lengths, limits = rng.exponential(100, (2, 20_000))
    points, beyond = RunLengths(np.minimum(lengths, limits), lengths <= limits).survival()
    assert beyond[np.searchsorted(points, 100)] == pytest.approx(math.exp(-1), abs=0.015)


def test_too_few_runs_give_no_estimate():
    sample = RunLengths([1, 2, 3, 50, 50], [True, True, True, False, False])
    assert (sample.tail_index(), sample.best_cutoff()) == (None, None)
    assert paired_shift([1, 2, 3]).low == -math.inf


def test_the_intervals_cover_the_true_shift_nineteen_times_in_twenty():
    samples = np.random.default_rng(2).standard_cauchy((1000, 2, 15))
    for intervals in ([shift(a + 3, b) for a, b in samples], [paired_shift(a + 3) for a, _ in samples]):
        assert 0.93 < np.mean([interval.low <= 3 <= interval.high for interval in intervals]) < 0.975


def test_mann_whitney_on_separate_and_on_equal_samples():
    assert mann_whitney([1, 2, 3, 4], [5, 6, 7, 8]) == pytest.approx(2 / math.comb(8, 4))
    assert mann_whitney([1, 1], [1, 1]) == 1


def test_holm_s_correction_keeps_the_order_and_stays_within_1():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert (holm([0.6, 0.7]), holm([])) == ([1, 1], [])


def test_the_signed_rank_test_leaves_zeros_out():
    # Of the 32 ways to sign five ranks, two give a sum of at most 1.
    assert signed_rank(np.array([0, 1, -2, -3, -4, -5])) == (pytest.approx(2 * 2 / 32), False)
    assert signed_rank(np.array([0, 3])) == (1, True)
    assert signed_rank(np.ones(8)) == (pytest.approx(2 / 2**8), True)
    assert signed_rank(np.arange(15)) == (pytest.approx(2 / 2**14), True)
    assert [pairs_needed(tests) for tests in (1, 3, 6, 15)] == [6, 7, 8, 10]
