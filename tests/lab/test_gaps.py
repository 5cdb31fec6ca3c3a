"""Gaps, primal integrals and tests across instances, on runs that are made up, so that the values are known."""

import math
from types import SimpleNamespace

import pytest

from salsa.lab.benching import remarks, tables
from salsa.lab.benching.comparison import Comparison
from salsa.lab.benching.ranking import Ranking, rankings
from salsa.lab.benching.records import Record


def run(*trace, term="a", maximise=False, best_known=None, status="feasible", seconds=10):
    """The trace is of pairs of seconds and an objective."""
    problem = SimpleNamespace(maximises_on=lambda _: maximise)
    objective = trace[-1][1] if trace else None
    score = objective[0] * 1000 + objective[1] if isinstance(objective, list) else objective or 0
    return Record(
        status=status,
        objective=objective,
        score=score if maximise else -score,
        seconds=seconds,
        trace=[list(point) for point in trace],
        term=term,
        instance="x",
        seed=1,
        strategy=None,
        subject=SimpleNamespace(problem=problem, instance=SimpleNamespace(data=None)),
        best_known=best_known,
    )


def compared(*runs, name="x", limit=10):
    plain, terms = Comparison(name, {"": list(runs)}), {}
    for each in runs:
        terms.setdefault(each.term, []).append(plain.measured(each, limit))
    return Comparison(name, terms)


def figures(*runs, limit=10):
    return [(each.gap, pytest.approx(each.primal_integral)) for each in compared(*runs, limit=limit).runs]


@pytest.mark.parametrize(
    ("trace", "best_known", "maximise", "gap", "integral"),
    [
        ([(1, 200), (4, 125)], 100, False, 25, (100 + 3 * 50 + 6 * 20) / 10),
        ([(1, 50), (4, 80)], 100, True, 20, (100 + 3 * 50 + 6 * 20) / 10),
        ([(1, 30), (2, -50), (4, -80)], -100, False, 20, (2 * 100 + 2 * 50 + 6 * 20) / 10),
        ([(2, -125)], -100, True, 25, (2 * 100 + 8 * 20) / 10),
        ([(1, 7), (3, 0)], 0, False, 0, 30),
        ([(1, 7)], 0, False, 100, 100),
        ([(5, 0.1 + 0.2)], 0.3, False, 0, 50),
        ([(5, 125), (12, 100)], 100, False, 0, (5 * 100 + 5 * 20) / 10),
        ([(1, 100), (6, 80)], 100, False, -20, (100 + 5 * 20) / 10),
        ([(1, [9, 5.0]), (2, [10, 3.0])], [10, 4.0], True, 25, (2 * 100 + 8 * 25) / 10),
        ([(2, [9, 5.0])], [10, 4.0], True, 10, (2 * 100 + 8 * 10) / 10),
        ([(2, [10, 3.0])], 10, True, 0, 20),
    ],
)
def test_the_gap_and_the_primal_integral(trace, best_known, maximise, gap, integral):
    assert figures(run(*trace, best_known=best_known, maximise=maximise)) == [(gap, integral)]


def test_the_best_run_stands_in_and_a_short_run_keeps_its_value():
    runs = run((1, 100)), run((1, 125), seconds=1), run(status="unknown"), run(status="crashed", seconds=0)
    assert figures(*runs) == [(0, 10), (25, 28), (None, 100), (None, 100)]
    assert figures(*runs[:2], limit=None) == [(0, 10), (25, 28)]


def test_without_an_objective_the_integral_is_the_share_of_time_to_the_answer():
    assert figures(run((2, None), best_known=5), run(status="unknown")) == [(None, 20), (None, 100)]
    assert figures(run(status="infeasible", seconds=3)) == [(None, 30)]


def test_beaten_and_missing_values_are_pointed_out():
    beaten, missed, bare = (
        compared(run((1, 100), best_known=value), name=name) for name, value in (("p", 101), ("q", 99), ("r", None))
    )
    text = " ".join(remarks.on_gaps([beaten, missed, bare]))
    assert "On p a run found 100, which beats the best-known value 101" in text
    assert "On q" not in text
    assert "There is none for r," in text
    assert dict(zip(*tables.overview([beaten, missed, bare]), strict=True))["at the best known"] == 1


def test_a_mean_gap_shows_that_runs_are_unsolved():
    comparison = compared(run((1, 110), best_known=100), run(status="unknown"), run((1, 150), term="b"))
    assert list(tables.by_instance([comparison], "gap"))[1] == ("x", "100", "110", "10 (1 of 2)", 50)
    assert rankings([comparison])[0].mean_ranks() == {"a": 2, "b": 1}


def ordered(instances):
    return Ranking("gap", {term: [step * (1 + row) for row in range(instances)] for step, term in enumerate("abc")})


def test_terms_in_the_same_order_on_seven_instances():
    ranking = ordered(7)
    assert ranking.mean_ranks() == {"a": 1, "b": 2, "c": 3}
    # The statistic is 14, with two degrees of freedom.
    assert ranking.friedman() == pytest.approx(math.exp(-7))
    assert [tuple(test) for test in ranking.pair_tests()] == [
        (*pair, 7, 0, pytest.approx(2 / 128), pytest.approx(6 / 128), pair[0]) for pair in ("ab", "ac", "bc")
    ]
    assert "too few" not in " ".join(remarks.on_tests([ranking]))


def test_six_instances_are_too_few_for_three_terms():
    ranking = ordered(6)
    assert [test.winner for test in ranking.pair_tests()] == [None] * 3
    (remark,) = remarks.on_tests([ranking])
    assert "at least 7 for 3 terms, and this bench has 6" in remark


def test_rounding_errors_are_ties():
    ranking = Ranking("gap", {"a": [0.1 + 0.2] * 8, "b": [0.3] * 8, "c": [0.3] * 8})
    assert (ranking.friedman(), {test.p_value for test in ranking.pair_tests()}) == (1, {1})


def test_the_duels_of_all_instances_are_corrected_together():
    comparison = compared(*(run((1, value), term="ab"[value > 4]) for value in range(1, 9)))
    assert list(tables.all_duels([comparison]))[1][-4:] == (0.029, "a", 0.029, "a")
    assert list(tables.all_duels([comparison] * 2))[1][-4:] == (0.029, "a", 0.057, "no evidence")
