"""What a run's loss is, and when a run is stopped early."""

import math

import attrs
import numpy as np
import pytest
from scipy.optimize import approx_fprime

from salsa.lab.runs.instances import read_instances
from salsa.lab.runs.job import Job, Outcome
from salsa.lab.runs.lab import Lab
from salsa.lab.tuning import surrogate
from salsa.lab.tuning.losses import Losses
from salsa.lab.tuning.measures import Measures, Reference
from salsa.lab.tuning.verdict import compare
from salsa.search.run import Settings

BEST = {"a": Reference(-1000), "b": Reference(-1000)}


def run(*trace, instance="a"):
    """Of 10 s, with a cost at each time."""
    if not trace:
        return Measures(Outcome(status="unknown"), instance, 1, 10, BEST)
    scores = [[seconds, -cost] for seconds, cost in trace]
    outcome = Outcome(status="feasible", objective=trace[-1][1], score=scores[-1][1], trace=trace, scores=scores)
    return Measures(outcome, instance, 1, 10, BEST)


def losses_of(runs, kind="final"):
    losses = Losses(kind)
    losses.add(runs)
    return [losses[each] for each in runs]


def test_the_primal_integral_is_bertholds():
    assert run((1, 2000), (4, 1250)).integral == pytest.approx((100 + 3 * 50 + 6 * 20) / 10, abs=1e-3)
    assert run().integral == 100


def test_instances_weigh_alike_whatever_their_spread():
    narrow, wide = (
        [run((0, 1000 + step * size), instance=name) for size in range(6)] for name, step in (("a", 0.01), ("b", 1))
    )
    losses = losses_of(narrow + wide)
    assert losses[:6] == pytest.approx(losses[6:], abs=0.01)
    assert losses[:6] == sorted(set(losses[:6]))


def test_the_two_losses_disagree_only_where_the_ends_differ():
    runs = [run((9, 1000)), run((0.1, 1001)), run((5, 1000)), run()]
    assert np.argsort(losses_of(runs)).tolist() == [2, 0, 1, 3]
    assert np.argsort(losses_of(runs, "anytime")).tolist() == [1, 2, 0, 3]


def test_a_late_start_counts_only_against_another_builder():
    late, early = run((0.2, 2000), (1, 1000)), run((0.1, 2000), (1, 1005))
    for builders, best in (("aa", 0), ("ab", 1)):
        runs = [attrs.evolve(each, builder=builder) for each, builder in zip((late, early), builders, strict=True)]
        assert np.argmin(losses_of(runs, "anytime")) == best


def test_a_verdict_is_about_the_chosen_loss():
    early, late = [run((1 + number / 100, 1000)) for number in range(8)], [run((4, 1000))] * 8
    for loss, measure in (("anytime", "primal integral"), ("final", "time")):
        verdict = compare(early, late, "here", loss)
        assert (verdict.measure, verdict.finding, round(verdict.gain)) == (measure, "better", 74)
    assert compare(late, early, "here", "anytime").finding == "worse"
    assert compare(early[:4] + late[:4], late[:4] + early[:4], "here", "anytime").finding == "not shown to be better"


def test_milestones_spare_a_slow_starter_that_ends_well():
    quick, slow, poor = [(0, 1010)], [(0, 2000), (2.5, 1100), (9, 1000)], [(0, 3000)]
    losses = Losses("final")
    losses.add([run(*trace) for trace in [quick] * 4 + [slow] + [poor] * 14])
    assert losses.milestones(("a", 1)) == ()
    losses.add([run(*poor)])
    assert losses.milestones(("a", 1)) == ((3.5, -2000), (6, -1100))


def test_only_a_run_below_a_milestone_is_stopped(example):
    (instance,) = read_instances(example, None, None)
    term = "DO(LDS(insert,0,0,100), UNTIL(100%, LNS(run,5,80,LDS(noisy_insert,0,0,100))))"
    jobs = [
        Job.of(term, instance, Settings(time_limit=limit, workers=1), milestones=((0.05, score),), is_brief=True)
        for limit, score in ((600, 1e18), (0.2, -math.inf))
    ]
    with Lab(Settings(), 1, None, None) as lab:
        stopped, spared = lab.run_all(jobs, lambda _: None)
    assert (stopped.stop_reason, stopped.status, spared.stop_reason) == ("hopeless", "feasible", "time")
    assert spared.solution_file is None
    assert spared.scores[-1][1] == spared.score == pytest.approx(spared.objective, abs=1)


def test_the_surrogate_finds_a_minimum_under_noise_and_offsets():
    rng = np.random.default_rng(0)
    points, blocks = rng.random((300, 4)), rng.integers(3, size=300)
    losses = 4 * (points[:, 0] - 0.3) ** 2 + blocks + rng.normal(0, 0.3, 300)
    model = surrogate.Surrogate(4)
    model.fit(points, blocks, losses, rng)
    line = np.column_stack([np.linspace(0, 1, 101), np.full((101, 3), 0.5)])
    assert line[model.mean(line).argmin(), 0] == pytest.approx(0.3, abs=0.08)
    assert model.noise == pytest.approx(0.3, rel=0.2)
    assert model.scales[0] < model.scales[1:].min() / 2


def test_the_surrogates_gradient_is_that_of_its_likelihood(monkeypatch):
    def minimize(function, start, **_):
        assert function(start)[1] == pytest.approx(approx_fprime(start, lambda each: function(each)[0]), abs=1e-3)
        raise StopIteration

    rng = np.random.default_rng(0)
    monkeypatch.setattr(surrogate, "minimize", minimize)
    with pytest.raises(StopIteration):
        surrogate.Surrogate(3).fit(rng.random((20, 3)), rng.integers(2, size=20), rng.random(20), rng)
