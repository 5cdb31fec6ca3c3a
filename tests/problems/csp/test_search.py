import pickle
import random
import tempfile
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import salsa
from salsa.plugin import NOTHING
from tests.support.networks import TinyNetwork
from tests.support.terms import runnable

SEEDS = range(120)


@cache
def case(seed, partial=False, propagation="arc"):
    network = TinyNetwork(seed)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.xml").write_text(network.text())
        instance = salsa.read(Path(folder, "tiny.xml"), "csp", {"partial": partial, "propagation": propagation})
    return instance, network.solutions(partial)


def longest(solutions):
    return max(len(values) - values.count(None) for values in solutions)


def generated(tmp_path, shape, **options):
    salsa.generate(
        "csp", tmp_path / "b.xml", dict(zip(("variables", "values", "density", "tightness"), shape, strict=True))
    )
    return salsa.read(tmp_path / "b.xml", options=options)


def test_the_tiny_networks_are_a_fair_mix():
    counts = [len(case(seed)[1]) for seed in SEEDS]
    assert counts.count(0) > 20
    assert sum(count > 3 for count in counts) > 20


@pytest.mark.parametrize("propagation", ["arc", "forward"])
def test_counts_agree_with_brute_force(propagation):
    for seed in SEEDS:
        instance, solutions = case(seed, False, propagation)
        result = salsa.solve(f"COUNT(TIES({seed % 7 + 1},30), {seed % 2 + 1})", instance, seed=seed)
        assert (result.solutions, result.status) == (len(solutions), "feasible" if solutions else "infeasible")
        assert not solutions or tuple(result.solution.values()) in solutions


def test_partial_assignments_agree_with_brute_force():
    for seed in SEEDS:
        instance, solutions = case(seed, True)
        result = salsa.solve("bt", instance)
        assert (result.status, result.objective) == ("optimal", longest(solutions))
        assert salsa.solve("count", instance).solutions == len(solutions)


def test_the_checker_accepts_exactly_the_solutions():
    for seed in SEEDS:
        rng, network, (instance, solutions) = random.Random(seed), TinyNetwork(seed), case(seed, True)
        for _ in range(10):
            values = tuple(rng.choice([*domain, None]) for domain in network.domains)
            try:
                salsa.check(instance, {f"v{n}": value for n, value in enumerate(values) if value is not None})
            except salsa.InvalidSolution:
                assert values not in solutions
            else:
                assert values in solutions


def test_incremental_conflicts_match_the_constraints():
    for seed in SEEDS:
        rng, (instance, solutions) = random.Random(seed), case(seed, True)
        moves, values = instance.problem.moves(instance.data), [0] * len(solutions[0])
        for _ in range(15):
            variable = rng.randrange(len(values))
            choice = rng.randrange(NOTHING, moves.choices(variable))
            foreseen = moves.conflicts(variable, choice)
            moves.move(variable, choice)
            values[variable] = moves.value_of(variable, choice)
            assert moves.troubled.has(variable) == (foreseen > 0)
            plan = instance.problem.decode(instance.data, values)
            assert (moves.troubled.size == 0) == (tuple(map(plan.get, instance.data.network.numbers)) in solutions)


@settings(max_examples=60)
@given(
    st.sampled_from(SEEDS),
    runnable(("LDS(2,0,1,50)", "DFS(size_by_weight,UNIFORM)", "ERA(sweeps=3)", "MINCONFLICTS(sweeps=3)"), (1, 2)),
)
def test_any_term_gives_a_consistent_assignment_and_no_false_proof(seed, term):
    instance, solutions = case(seed, True)
    result = salsa.solve(term, instance, seed=seed, clock="work", time_limit=0.01)
    assert result.bound is None or result.bound >= longest(solutions)
    assert result.status != "infeasible"
    assert result.status != "optimal" or result.objective == longest(solutions)


def test_domains_of_several_words(tmp_path):
    arc, forward = (generated(tmp_path, (4, 130, 1, 0.9), propagation=kind) for kind in ("arc", "forward"))
    by_arcs, by_forward = salsa.solve("count", arc), salsa.solve("count", forward)
    assert by_arcs.solutions == by_forward.solutions > 100
    assert by_arcs.nodes < by_forward.nodes / 2
    assert salsa.solve("ls", generated(tmp_path, (8, 130, 1, 0.5))).status == "feasible"


@pytest.mark.parametrize("term", ["bt", "ls", "era", "rgr", "rdgr", "auto"])
def test_each_bundled_term_solves_a_loose_network_and_shortens_a_tight_one(tmp_path, term):
    assert salsa.solve(term, generated(tmp_path, (40, 20, 0.5, 0.15)), clock="work").status == "feasible"
    tight = pickle.loads(pickle.dumps(generated(tmp_path, (40, 20, 0.5, 0.5), partial=True)))
    result = salsa.solve(term, tight, clock="work", time_limit=0.05)
    assert 3 < result.objective == len(result.solution) < 40
    assert bool(result.conflicts) == (term == "era")


def test_a_count_that_is_cut_short_says_so(tmp_path):
    result = salsa.solve("count", generated(tmp_path, (30, 10, 0.1, 0.1)), clock="work", time_limit=0.01)
    assert (result.status, result.solutions) == ("feasible", None)
    assert "at least" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "count"), [("bqwh-15-106-00_X2", 182), ("10_6queens-conflicts", 4), ("ehi-85-297-00", 0)]
)
def test_known_counts(shared, name, count):
    assert salsa.solve("count", shared / "data" / "csp" / f"{name}.xml").solutions == count
