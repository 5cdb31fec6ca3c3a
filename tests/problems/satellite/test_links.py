"""Caseau's model against brute force."""

import math
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import salsa
from salsa.kernel import IntList, Stream
from salsa.plugin import DEAD_END, SOLVED, Choice
from salsa.problems.satellite.links import neighbours
from salsa.problems.satellite.links.space import LinkSpace
from salsa.problems.satellite.links.timetable import Timetable
from tests.support.tracks import all_plans, best_gain, tiny

SEEDS = st.integers(0, 10**6)
VARIANTS = [{"sco": sco, "branching": way} for sco in (True, False) for way in ("dynamic", "chronological")]


def explore(space, choices, leaves):
    """Visit the whole tree without pruning, check each node, and give the best score below it."""
    bound, decision = space.bound(), space.choose(*choices)
    best = -math.inf
    if decision == SOLVED:
        values = IntList()
        space.store(values)
        leaves.append((values.to_list(), best := space.score()))
    elif decision != DEAD_END:
        before = space.trail.words.copy()
        for branch in (space.post, space.refute):
            space.save()
            if branch(decision):
                best = max(best, explore(space, choices, leaves))
            space.restore()
            assert (space.trail.words == before).all()
    assert bound >= best - 1e-6
    return best


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
@settings(max_examples=80)
@given(SEEDS, st.integers(1, 5), st.booleans(), st.integers(0, 3), st.integers(0, 1))
def test_the_tree_holds_every_plan_once_under_its_bound_and_restore_undoes_all(
    variant, seed, strips, shortcuts, heuristic, order
):
    instance = tiny(seed, strips, shortcuts, **variant)
    space, leaves = LinkSpace(instance.data), []
    assert space.reset()
    explore(space, (Choice(heuristic, Stream(0, "")), Choice(order, Stream(0, ""))), leaves)
    found = {instance.problem.decode(instance.data, values): score for values, score in leaves}
    assert len(found) == len(leaves)
    assert found == pytest.approx(all_plans(instance.data.track))


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
@settings(max_examples=60)
@given(SEEDS, st.integers(0, 8), st.booleans(), st.integers(1, 4))
def test_compiled_search_proves_the_optimum(variant, seed, strips, shortcuts, heuristic):
    instance = tiny(seed, strips, shortcuts, **variant)
    result = salsa.solve(f"DFS({heuristic})", instance)
    assert (result.status, result.objective) == ("optimal", best_gain(instance))


@settings(max_examples=150)
@given(SEEDS, st.integers(2, 40), st.integers(1, 4))
def test_with_sco_a_descent_never_backtracks(seed, strips, heuristic):
    result = salsa.solve(f"LDS({heuristic},0,0,100)", tiny(seed, strips))
    assert (result.solution is not None, result.backtracks) == (True, 0)


@settings(max_examples=60)
@given(SEEDS)
def test_a_scan_that_is_cut_short_loses_no_plan(seed):
    instance, leaves = tiny(seed, 5), []
    space = LinkSpace(instance.data)
    with mock.patch.object(neighbours, "LONGEST_SCAN", 0):
        assert space.reset()
        explore(space, (Choice(0, Stream(0, "")),) * 2, leaves)
    assert len(leaves) == len(all_plans(instance.data.track))


JOBS = st.lists(st.tuples(st.integers(0, 8), st.integers(1, 5), st.integers(1, 4)), max_size=7)


@given(JOBS)
def test_the_timetable_takes_as_much_as_a_matching_of_time_units(jobs):
    holder = {}

    def augment(window, seen):
        for unit in window:
            if unit not in seen:
                seen.add(unit)
                if unit not in holder or augment(holder[unit], seen):
                    holder[unit] = window
                    return True
        return False

    timetable = Timetable(len(jobs) + 1, longest=100)
    for release, span, length in jobs:
        matched = sum(augment(range(release, release + span), set()) for _ in range(length))
        assert timetable.fill(release, release + span, length) == matched
