"""Each operator's meaning, on the plain Python knapsack."""

import itertools
import threading

import pytest

import salsa
from salsa.search.operators.schedules import Cutoffs
from salsa.search.parts import Attempts
from tests.support.knapsack import Knapsack, RandomItems, knapsack, optimum

GREEDY = "LDS(profit,0,0,100)"
IDLE = "LNS(1,1,100,LOOP(0,DFS()))"
STEP = "LNS(random,4,100,LDS(noisy,0,0,100))"


def solve(term, instance=None, **settings):
    return salsa.solve(term, instance or knapsack(), **{"clock": "work"} | settings)


def calls(result, label):
    return [row.calls for row in result.subterms if row.term.startswith(label)]


class Spy(RandomItems):
    """Notes what each LNS step starts from and asks for."""

    def __init__(self):
        self.scores, self.sizes, self.noises = [], [], []

    def select(self, solution, fragment):
        self.scores.append(solution.score)
        self.sizes.append(fragment.wanted(solution.values.size))
        self.noises.append(fragment.noise)
        return super().select(solution, fragment)


def spy_on(term, **settings):
    spy = Spy()
    problem = type("Spied", (Knapsack,), {"fragmenter": lambda self, data: spy})
    return spy, solve(term, knapsack(20, problem=problem), **settings)


def losses(scores):
    return [(before - after) / before for before, after in itertools.pairwise(scores) if after < before]


def test_dfs_proves_the_optimum():
    result = solve("DFS()")
    assert (result.status, result.objective, result.bound) == ("optimal", optimum(knapsack()), result.objective)


def test_dfs_proves_infeasibility_and_a_cut_off_search_does_not():
    impossible = knapsack(6, least_weight=10_000)
    assert solve("DFS()", impossible).status == "infeasible"
    result = solve(f"DO(RESTART(CONSTANT(3),DFS(),times=2),UNTIL(100,{STEP}))", impossible)
    assert (result.status, result.solution, result.objective) == ("unknown", None, None)


def test_lds_limits():
    greedy = solve(GREEDY)
    assert greedy.objective < optimum(knapsack())
    assert solve("LDS(profit,9,9,100)").nodes == greedy.nodes
    nodes = [solve(f"LDS(profit,9,{discrepancies},0)").nodes for discrepancies in range(4)]
    assert nodes == sorted(set(nodes))
    assert greedy.nodes < solve("LDS(profit,9,3,93)").nodes < nodes[3]
    assert solve("LDS(profit,0,99,0)").backtracks == 200
    assert solve("LDS(profit,1,99,0)", knapsack(18)).backtracks == 2000
    assert solve("LDS(profit,0,99,0,backtracks=7)").backtracks == 7


def test_forall_improves_each_solution_and_keeps_the_best():
    plain, result = solve("LDS(profit,1,2,0)"), solve(f"FORALL(profit,1,2,0,LOOP(3,{STEP}))")
    assert calls(result, "LOOP") == [len(plain.trace)]
    assert result.objective >= plain.objective
    spy, result = spy_on(f"DO(FORALL(profit,0,1,0,LOOP(9,{STEP})),{STEP})")
    assert spy.scores[-1] == max(spy.scores) > spy.scores[0]


def test_lns_only_climbs_and_passes_on_its_numbers():
    spy, result = spy_on(f"DO({GREEDY},THEN(LOOP(60,LNS(1,RANDOM(3,6),75,DFS())),LNS(1,25%,100,DFS())))")
    assert spy.scores == sorted(spy.scores)
    assert spy.scores[0] < spy.scores[-1]
    assert (set(spy.sizes[:-1]), spy.sizes[-1]) == ({3, 4, 5, 6}, 5)
    assert (spy.noises[0], spy.noises[-1], result.iterations) == (0.25, 0, 61)


def test_an_exhausted_neighbourhood_ends_its_loops_but_proves_nothing():
    result = solve(f"DO({GREEDY},LNS(1,2,100,RESTART(LUBY(1),UNTIL(1000,DFS()))))")
    assert result.status == "feasible"
    assert result.seconds < 1


def test_until_counts_from_its_own_start_and_interrupts():
    big = knapsack(40)
    result = solve(f"THEN(UNTIL(0.01,DFS()),UNTIL(0.02,{STEP}),UNTIL(50%,DFS()))", big, time_limit=0.11)
    seconds = [row.seconds for row in result.subterms if row.term.startswith("UNTIL")]
    assert seconds == pytest.approx([0.01, 0.02, 0.04], abs=1e-4)
    assert result.status == "feasible"


def test_a_share_of_no_limit_is_a_share_of_ten_seconds():
    assert solve("UNTIL(0.1%,DFS())", knapsack(40)).seconds == pytest.approx(0.01, abs=1e-4)
    assert solve("UNTIL(0.02,UNTIL(10%,DFS()))", knapsack(40)).seconds == pytest.approx(0.02, abs=1e-4)


@pytest.mark.parametrize("criterion", ["ANNEAL(5%,1%)", "ANNEAL(0.05,0)", "THRESHOLD(5%)", "LATE(30)"])
def test_accept_wanders_and_its_loop_ends_on_the_best(criterion):
    spy, result = spy_on(f"DO({GREEDY},THEN(LOOP(300,ACCEPT({criterion},{STEP})),{IDLE}))")
    assert losses(spy.scores)
    assert spy.scores[-1] == result.objective == max(spy.scores)


def test_criteria_cool_over_the_loop():
    for term in (f"LOOP(600,ACCEPT(ANNEAL(20%,1e-9),{STEP}))", f"ACCEPT(ANNEAL(20%,1e-9),UNTIL(0.04,{STEP}))"):
        scores = spy_on(f"DO({GREEDY},{term})")[0].scores
        assert losses(scores[: len(scores) // 4])
        assert not losses(scores[len(scores) // 2 :])
    scores = spy_on(f"DO({GREEDY},LOOP(600,ACCEPT(THRESHOLD(3%),{STEP})))")[0].scores
    assert 0.015 < max(losses(scores[:300])) <= 0.03
    assert max(losses(scores[300:])) <= 0.015


def test_late_acceptance_compares_with_the_solution_of_n_steps_ago():
    scores = spy_on(f"DO({GREEDY},LOOP(300,ACCEPT(LATE(20),{STEP})))")[0].scores
    assert losses(scores)
    assert all(scores[n + 1] >= min(scores[n], scores[max(0, n - 20)]) for n in range(299))


def test_adapt_gives_most_work_to_the_branch_that_gains():
    result = solve(f"DO({GREEDY},LOOP(4000,ACCEPT(THRESHOLD(5%),ADAPT(LOOP(99,{IDLE}),{STEP}))))")
    wasted, paying = (row.seconds for row in result.subterms if row.depth == 4)
    assert sum(row.calls for row in result.subterms if row.depth == 4) == 4000
    assert 0.05 < wasted / (wasted + paying) < 0.2


def test_schedules():
    def cutoffs(method, first, ratio=1.0, improved=()):
        attempts, values = Attempts(), []
        for run in range(8):
            values.append(getattr(Cutoffs(attempts, first, ratio), method)())
            attempts.made, attempts.improving = run + 1, attempts.improving + (run in improved)
        return values

    assert cutoffs("luby", 3) == [3, 3, 6, 3, 3, 6, 12, 3]
    assert cutoffs("geometric", 4, 1.5)[:4] == [4, 6, 9, 14]
    assert cutoffs("dynamic", 4, 2, improved=(0, 3)) == [4, 8, 8, 8, 16, 16, 16, 16]
    assert cutoffs("geometric", 10**15, 1000)[-1] == 10**18


@pytest.mark.parametrize("unit", ["backtracks", "nodes"])
@pytest.mark.parametrize(("schedule", "total"), [("CONSTANT(5)", 20), ("LUBY(5)", 25), ("GEOMETRIC(5,2)", 75)])
def test_restart_keeps_to_its_cutoffs(schedule, total, unit):
    result = solve(f"RESTART({schedule},DFS(),times=4,unit={unit})", knapsack(30))
    assert (result.restarts, getattr(result, unit)) == (3, total)


def test_dynamic_grows_only_after_an_improving_run():
    assert solve("RESTART(DYNAMIC(5,2),DFS(),times=4,unit=nodes)", knapsack(20)).nodes == 20
    assert solve("RESTART(DYNAMIC(40,1.5),DFS(profit),times=2,unit=nodes)", knapsack(20)).nodes == 100


def test_restart_with_growing_cutoffs_proves():
    result = solve("RESTART(GEOMETRIC(1,2),DFS(noisy))", knapsack(9))
    assert (result.status, result.objective) == ("optimal", optimum(knapsack(9)))
    assert result.restarts > 3


def test_best_starts_each_branch_from_the_same_solution_and_keeps_the_best():
    spy, result = spy_on(f"DO({GREEDY},THEN(BEST({IDLE},LDS(density,0,0,100),{IDLE}),{IDLE}))")
    first, better = (solve(term, knapsack(20)).objective for term in (GREEDY, "LDS(density,0,0,100)"))
    assert spy.scores == [first, first, better]
    assert first < better == result.objective


def test_best_runs_its_branches_at_the_same_time():
    meeting = threading.Barrier(2, timeout=30)

    class Meeting(RandomItems):
        def select(self, solution, fragment):
            meeting.wait()
            return 0

    problem = type("Met", (Knapsack,), {"fragmenter": lambda self, data: Meeting()})
    assert solve(f"DO({GREEDY},BEST({STEP},{STEP}))", knapsack(problem=problem), workers=2).iterations == 2


def test_branches_share_one_worker():
    branch = f"UNTIL(0.5,{STEP})"
    result = solve(f"DO({GREEDY},BEST({branch},{branch},{branch}))", workers=1, clock="wall")
    assert min(calls(result, "LNS")) > 0.3 * max(calls(result, "LNS")) > 0


@pytest.mark.parametrize("workers", [1, 2])
def test_a_proof_in_one_branch_ends_the_others(workers):
    result = solve(f"BEST(DO({GREEDY},LOOP(1e15,{STEP})),DFS())", knapsack(9), workers=workers)
    assert (result.status, result.nodes) == ("optimal", solve("DFS()", knapsack(9)).nodes)


def test_too_many_branches_are_refused():
    with pytest.raises(salsa.InputError, match="256 branches"):
        solve(f"BEST({'DFS(),' * 300})")


def test_the_deepest_term_runs():
    assert solve("THEN(" * 199 + GREEDY + ")" * 199).status == "feasible"


def test_a_temperature_per_element_is_divided_by_the_solutions_length():
    def scores(criterion):
        return spy_on(f"DO({GREEDY},LOOP(200,ACCEPT({criterion},{STEP})))")[0].scores

    assert scores("ANNEAL(40%,20%,per=element)") == scores("ANNEAL(2%,1%)") != scores("ANNEAL(40%,20%)")


@pytest.mark.parametrize("start", ["DO(LDS(noisy,0,0,100),{})", "FORALL(noisy,0,0,100,{})"])
def test_repeated_building_is_a_multi_start_that_keeps_the_best(start):
    spy, result = spy_on(f"THEN(LOOP(30,{start.format(IDLE)}),{IDLE})")
    assert len(spy.scores) == 31
    assert losses(spy.scores[:30])
    assert spy.scores[-1] == max(spy.scores) == result.objective


def test_a_start_solution_competes_with_the_first_build_only():
    start = solve("LDS(density,0,0,100)", knapsack(20))
    greedy = solve(GREEDY, knapsack(20)).objective
    spy, _ = spy_on(f"THEN(LOOP(2,DO({GREEDY},{IDLE})),{IDLE})", start=start.solution)
    assert spy.scores == [start.objective, greedy, start.objective]


def test_a_wandering_loop_ends_on_its_peak_below_the_record_too():
    wander = f"LOOP(8,ACCEPT(ANNEAL(9%,9%),LOOP(5,{STEP})))"
    spy, result = spy_on(f"THEN(LDS(density,1,3,0),DO({GREEDY},THEN({wander},{IDLE})))")
    assert losses(spy.scores)
    assert spy.scores[0] < spy.scores[-1] == max(spy.scores) < result.objective


def test_too_many_subterms_are_refused():
    with pytest.raises(salsa.InputError, match="5000 builders and improvers"):
        solve(f"a = THEN({'DFS(),' * 100}) THEN({'a,' * 100})")
