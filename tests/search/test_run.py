import os
import pickle
import signal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import salsa
from salsa.plugin import Model
from tests.support.knapsack import CompiledKnapsack, Knapsack, KnapsackSpace, knapsack, optimum
from tests.support.terms import runnable

BUILDERS = ["DFS()", "DFS(noisy)", "LDS(profit,0,0,100)", "LDS(noisy,0,2,60)", "LDS(1,0,9,0,backtracks=3)"]
ANNEALING = "LOOP(200,ACCEPT(ANNEAL(2%,0.1%),LNS(1,RANDOM(2,6),90,LDS(noisy,0,1,50))))"
ENDLESS = f"DO(LDS(profit,0,0,100),LOOP(1e15,{ANNEALING}))"


def essence(result):
    objectives = [objective for _, objective in result.trace]
    return result.status, result.solution, result.nodes, result.backtracks, result.iterations, objectives


def with_space(space):
    return type("Changed", (Knapsack,), {"models": (Model(space, Knapsack.heuristics),)})


@settings(max_examples=300)
@given(runnable(BUILDERS, ["random"]), st.integers(0, 20), st.sampled_from([0, 0, 130, 999]))
def test_any_term_is_truthful_and_reproducible_on_any_number_of_workers(term, seed, least_weight):
    instance = knapsack(8, seed, least_weight, CompiledKnapsack)
    best = optimum(instance)
    result, again = (salsa.solve(term, instance, seed=seed, clock="work", workers=n) for n in (1, 3))
    assert (essence(result), result.trace, result.seconds) == (essence(again), again.trace, again.seconds)
    assert result.bound is None or result.bound >= best
    if result.solution is None:
        assert result.status == "unknown" or (result.status == "infeasible" and best < 0)
    else:
        assert result.trace[-1][1] == result.objective == salsa.check(instance, result.solution)
        assert result.status == "feasible" or (result.status == "optimal" and result.objective == best)


@pytest.mark.parametrize("generator", ["random", "derandomized"])
def test_compiled_and_plain_plugins_search_alike(generator):
    term = f"DO(RESTART(LUBY(2),FORALL(noisy,0,2,50,LNS(1,3,50,DFS())),times=5),{ANNEALING})"
    plain, fast = (
        salsa.solve(term, knapsack(20, problem=problem), seed=5, generator=generator)
        for problem in (Knapsack, CompiledKnapsack)
    )
    assert essence(plain) == essence(fast)
    assert essence(fast) != essence(salsa.solve(term, knapsack(20, problem=CompiledKnapsack), generator=generator))


@pytest.mark.parametrize("problem", [Knapsack, CompiledKnapsack])
def test_the_callback_sees_each_new_best_and_may_stop(problem):
    seen = []

    def note(best):
        seen.append((best.objective, best.solution))
        return len(seen) == 3

    instance = knapsack(30, problem=problem)
    result = salsa.solve(ENDLESS, instance, on_best=note)
    assert [objective for objective, _ in seen] == [objective for _, objective in result.trace]
    assert (len(seen), seen[-1], result.stop_reason) == (3, (result.objective, result.solution), "callback")


@pytest.mark.parametrize("problem", [Knapsack, CompiledKnapsack])
def test_an_exception_in_the_callback_ends_all_branches_and_reaches_the_caller(problem):
    with pytest.raises(ZeroDivisionError):
        salsa.solve(f"BEST({ENDLESS},{ENDLESS})", knapsack(problem=problem), on_best=lambda best: 1 / 0)


def test_ctrl_c_returns_the_best_so_far():
    sent = []

    def interrupt(best):
        if not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    result = salsa.solve(ENDLESS, knapsack(30, problem=CompiledKnapsack), on_best=interrupt)
    assert (result.status, result.stop_reason) == ("feasible", "interrupt")


def test_the_time_limit_ends_an_endless_term():
    result = salsa.solve(ENDLESS, knapsack(30, problem=CompiledKnapsack), time_limit=0.2)
    assert (result.status, result.stop_reason) == ("feasible", "time")
    assert result.seconds >= 0.2


def test_the_result_is_never_worse_than_the_start():
    instance = knapsack()
    best = salsa.solve("DFS()", instance)
    for term in ("LDS(profit,0,0,100)", ANNEALING):
        result = salsa.solve(term, instance, start=best.solution)
        assert (result.status, result.solution) == ("feasible", best.solution)
    with pytest.raises(salsa.InvalidSolution):
        salsa.solve("DFS()", instance, start=set(range(12)))


def test_a_solution_that_fails_the_checker_is_never_reported():
    class Careless(KnapsackSpace):
        def post(self, item):
            return super().post(item) or True

    with pytest.raises(RuntimeError, match="broke a rule"):
        salsa.solve("DFS()", knapsack(problem=with_space(Careless)))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"score": lambda self: -KnapsackSpace.score(self), "bound": lambda self: 0}, "where the checker gives"),
        ({"bound": lambda self: 1}, "more than the bound"),
        ({"reset": lambda self: None}, "reset must return True"),
        ({"post": lambda self, item: None}, "post must return True"),
    ],
)
def test_a_slip_in_a_plugin_is_an_error_and_never_a_proof(slip, message):
    with pytest.raises((RuntimeError, TypeError), match=message):
        salsa.solve("DFS()", knapsack(least_weight=9, problem=with_space(type("Slipping", (KnapsackSpace,), slip))))


def test_a_model_that_is_not_exhaustive_proves_nothing():
    model = Model(KnapsackSpace, Knapsack.heuristics, exhaustive=False)
    assert (
        salsa.solve("DFS()", knapsack(8, problem=type("Lossy", (Knapsack,), {"models": (model,)}))).status == "feasible"
    )


def test_a_satisfaction_problem_stops_at_its_first_solution():
    class Flat(KnapsackSpace):
        def score(self):
            return 0.0

        bound = score

    class Satisfaction(with_space(Flat)):
        def check(self, data, plan):
            super().check(data, plan)

        def objective(self, data, score):
            return None

    result = salsa.solve("RESTART(CONSTANT(50),DFS(noisy))", knapsack(least_weight=150, problem=Satisfaction))
    assert (result.status, result.objective, result.stop_reason) == ("feasible", None, "proof")


def test_results_and_instances_pickle_and_the_library_is_silent(instance, capfd):
    result = salsa.solve("greedy", instance)
    copy = pickle.loads(pickle.dumps(instance))
    assert copy.data == instance.data
    assert pickle.loads(pickle.dumps(result)) == result
    assert salsa.solve(result.term, copy).solution == result.solution
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "setting",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"workers": 0},
        {"workers": 1.5},
        {"seed": None},
        {"time_limit": "5"},
        {"clock": "cpu"},
        {"generator": "x"},
    ],
)
def test_wrong_settings_are_refused(setting):
    with pytest.raises(salsa.InputError):
        salsa.solve("DFS()", knapsack(), **setting)
