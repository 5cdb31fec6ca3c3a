"""Any term runs on any problem, or is refused before the run for what the problem lacks."""

import math
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import salsa
from salsa.api import prepare
from salsa.language import OPERATORS, Hole
from salsa.search.run import Settings
from tests.support.terms import runnable
from tests.support.tiny import KINDS, tiny

# In these, V is a variable heuristic and STEP an LNS step.
USES = {
    "ACCEPT": "DO(FIRST(DFS(V)), LOOP(5, ACCEPT(THRESHOLD(0), DFS(V))))",
    "ADAPT": "LOOP(4, ADAPT(LDS(V,0,1,0), FIRST(DFS(V))))",
    "ANNEAL": "DO(FIRST(DFS(V)), LOOP(9, ACCEPT(ANNEAL(10%,1%), STEP)))",
    "AUTO": "DO(FIRST(DFS(V)), LOOP(200, ACCEPT(ANNEAL(), LNS(1,AUTO,50, LDS(V,0,1,0)))))",
    "BEST": "BEST(FIRST(DFS(V)), LDS(V,0,1,0))",
    "BIASED": "DFS(V, BIASED(0.5))",
    "C": "LDS(V,C(1),C(99),0)",
    "COLGEN": "COLGEN(DFS())",
    "CONSTANT": "RESTART(CONSTANT(500), DFS(V), times=2)",
    "COUNT": "COUNT(V)",
    "DFS": "DFS(V)",
    "DO": "DO(LDS(V,0,0,100), DFS(V))",
    "DYNAMIC": "RESTART(DYNAMIC(200,2), DFS(V), times=9)",
    "ERA": "THEN(ERA(report=true), FIRST(DFS(V)))",
    "EXPONENTIAL": "DFS(EXPONENTIAL(V,2))",
    "FIRST": "FIRST(DFS(V))",
    "REPAIR": "REPAIR(DFS(V))",
    "FORALL": "FORALL(V,1,99,0, LDS(V,0,1,0))",
    "GEOMETRIC": "RESTART(GEOMETRIC(1,2), DFS(TIES(V)), times=12)",
    "LATE": "DO(FIRST(DFS(V)), LOOP(9, ACCEPT(LATE(3), STEP)))",
    "LDS": "LDS(V,1,99,0)",
    "LNS": "DO(FIRST(DFS(V)), STEP)",
    "LOOP": "LOOP(2, FIRST(DFS(V)))",
    "LUBY": "RESTART(LUBY(20), DFS(TIES(V)), times=20)",
    "MINCONFLICTS": "THEN(MINCONFLICTS(0.1), FIRST(DFS(V)))",
    "POOL": "LOOP(5, POOL(FIRST(DFS(UNIFORM(f=V))), LDS(V,0,1,0), STEP, size=2))",
    "RANDOM": "LDS(V,1,RANDOM(50,99),0)",
    "RESTART": "RESTART(CONSTANT(3), DFS(TIES(V)), memory=true)",
    "SIZE": "LOOP(SIZE, FIRST(DFS(V)))",
    "TEAM": "TEAM(FIRST(DFS(V)), LDS(V,0,1,0), members=3, round=0.0001)",
    "THEN": "THEN(LDS(V,0,0,100), DFS(V))",
    "THRESHOLD": "DO(FIRST(DFS(V)), LOOP(9, ACCEPT(THRESHOLD(0.1), STEP)))",
    "TIES": "DFS(TIES(V,30))",
    "UNIFORM": "DFS(UNIFORM(f=V), UNIFORM)",
    "UNTIL": "UNTIL(50%, FIRST(DFS(V)))",
}
SECONDS = 0.3
# Of work. A limit is seen between two nodes, or two slices of an LP.
GRACE = 0.02


def lack(operator, problem, model, instance):
    """The words by which the operator must be refused, from what the plugin declares."""
    wanting = {
        "local moves": operator in ("ERA", "MINCONFLICTS") and problem.moves(instance.data) is None,
        "a master problem": operator == "COLGEN" and problem.pricing is None,
        "each solution once": operator == "COUNT" and not model.enumerates,
        "no fragment heuristic": ("STEP" in USES[operator] or operator == "AUTO") and not problem.fragments,
        "does not count its variables": operator == "SIZE" and problem.name == "tsp",
    }
    return next((words for words, is_lacking in wanting.items() if is_lacking), None)


@cache
def best_score(kind, seed):
    """By a proof on the first model that can give one. Each plugin's own tests hold such proofs to brute force."""
    instance = tiny(kind, seed)
    model = next(model for model in instance.problem.models if model.exhaustive)
    result = salsa.solve(f"DFS({model.variables[0].name})", instance)
    assert result.stop_reason == "proof"
    return score(instance, result)


def score(instance, result):
    """The checker gives it, and raises for a broken rule."""
    return -math.inf if result.solution is None else instance.problem.score(instance.data, result.solution)


def assert_sound(kind, seed, result, limit):
    instance, best = tiny(kind, seed), best_score(kind, seed)
    assert score(instance, result) <= best + 1e-6
    if result.stop_reason == "proof":
        assert score(instance, result) == pytest.approx(best)
    assert (result.status == "infeasible") == (result.stop_reason == "proof" and best == -math.inf)
    if result.bound is not None and best > -math.inf:
        optimum, sense = instance.problem.objective(instance.data, best), instance.problem.maximise
        assert result.bound == pytest.approx(optimum) or (result.bound > optimum) == sense
    assert result.seconds <= limit + GRACE


def test_each_operator_has_a_use():
    assert set(USES) == {name for name, operator in OPERATORS.items() if not issubclass(operator, Hole)}
    assert all(re.search(rf"\b{name}\b", text.replace("STEP", "LNS")) for name, text in USES.items())


@pytest.mark.parametrize("kind", KINDS)
def test_each_operator_works_on_each_model_or_is_refused_by_name(kind):
    seed = next(seed for seed in range(20) if best_score(kind, seed) > -math.inf)
    instance = tiny(kind, seed)
    for model in instance.problem.models:
        for operator, text in USES.items():
            term = re.sub(r"\bV\b", model.variables[0].name, text.replace("STEP", "LNS(1,3,50, LDS(V,0,2,0))"))
            if words := lack(operator, instance.problem, model, instance):
                with pytest.raises(salsa.InputError, match=words):
                    prepare(term, instance, Settings())
            else:
                result = salsa.solve(term, instance, time_limit=SECONDS, clock="work")
                assert result.solution is not None, term
                assert_sound(kind, seed, result, SECONDS)


@pytest.mark.parametrize("hole", ["DFS(CHOICE(1,1))", "LOOP(TUNE(1,9), DFS())", "ANY(builder)"])
def test_a_hole_is_refused_until_it_is_filled(hole):
    with pytest.raises(salsa.InputError, match="`salsa tune` fills these holes"):
        salsa.solve(hole, tiny("sat"))


def leaves(instance):
    problem, builders = instance.problem, []
    for model in problem.models:
        for variable in (heuristic.name for heuristic in model.variables):
            value = model.values[len(builders) % len(model.values)].name
            builders += [f"LDS({variable},0,1,50, value={value})", f"LDS(TIES({variable},40),0,0,100, value=UNIFORM)"]
        builders += [f"DFS({variable})", f"FIRST(DFS(EXPONENTIAL({variable},2), BIASED(0.5)))"]
    return builders + ["MINCONFLICTS(0.1, sweeps=5)", "ERA(sweeps=5)"] * bool(problem.moves(instance.data))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=40)
@given(st.data(), st.integers(0, 3), st.integers(0, 99), st.sampled_from([0.00001, 0.001, 0.05]))
def test_a_random_term_keeps_its_limit_and_claims_nothing_false(kind, data, number, seed, limit):
    instance = tiny(kind, number)
    term = data.draw(runnable(leaves(instance), [fragment.name for fragment in instance.problem.fragments]))
    if instance.problem.pricing:
        term = data.draw(st.sampled_from([term, f"THEN({term}, COLGEN(LDS(1,0,1,0)))", f"DO(COLGEN(DFS()), {term})"]))
    assert_sound(kind, number, salsa.solve(term, instance, seed=seed, time_limit=limit, clock="work"), limit)
