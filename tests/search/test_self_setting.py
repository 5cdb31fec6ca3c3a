"""AUTO, ANNEAL(), POOL and the generic term."""

import itertools
import pickle
import random
from statistics import mean

import numpy as np
import pytest

import salsa
from salsa.api import load_term
from salsa.api.generic import generic_term
from salsa.cli.fmt import fmt
from salsa.plugin import DEAD_END, Heuristic, Model, TrailedSpace
from salsa.search.losses import Losses
from salsa.search.population import Member, Population, differences
from tests.search.test_operators import GREEDY, calls, solve, spy_on
from tests.support.jobshop import JobShop, all_plans, job_shop
from tests.support.knapsack import Knapsack, KnapsackSpace, knapsack, optimum
from tests.support.tiny import KINDS, tiny

NOISY = "LDS(noisy,0,0,100)"


def test_auto_grows_while_steps_are_exhausted_and_shrinks_while_they_are_cut_off():
    means = []
    for steps, rebuild in ((70, "DFS()"), (600, "RESTART(CONSTANT(1), DFS(noisy), unit=nodes, times=1)")):
        spy, _ = spy_on(f"DO({GREEDY}, LOOP({steps}, LNS(random,AUTO,100, {rebuild})))")
        means.append(mean(spy.sizes[-25:]))
    assert means[0] > 5.5
    assert means[1] < 3.5


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_anneal_makes_the_same_search_on_any_scale_and_around_zero(scale, monkeypatch):
    term = f"DO({GREEDY}, LOOP(500, ACCEPT(ANNEAL(), LNS(random,12,100,{NOISY}))))"
    monkeypatch.setattr(KnapsackSpace, "bound", lambda self: np.inf)
    plain, _ = spy_on(term)
    middle, score, check = plain.scores[250], KnapsackSpace.score, Knapsack.check
    # Powers of two keep the arithmetic exact.
    factor = 2.0 ** round(np.log2(scale))
    monkeypatch.setattr(KnapsackSpace, "score", lambda self: factor * (score(self) - middle))
    monkeypatch.setattr(Knapsack, "check", lambda *arguments: factor * (check(*arguments) - middle))
    scaled, _ = spy_on(term)
    assert [each / factor + middle for each in scaled.scores] == plain.scores
    losses = [
        [a - b for a, b in itertools.pairwise(half) if b < a] for half in (plain.scores[:350], plain.scores[350:])
    ]
    assert sum(losses[0]) > 2 * sum(losses[1])


def test_only_the_lowest_level_of_a_lexicographic_objective_sets_the_temperature():
    rng, losses = random.Random(0), Losses()
    for step in range(3000):
        is_minor = step < 2000 and rng.random() < 0.1
        losses.add(rng.uniform(0.2, 1.6) if is_minor else 100 * rng.randint(1, 3) + rng.uniform(-1, 1))
        assert step < 100 or 0.2 <= losses.small <= losses.usual <= 1.6
    assert losses.rising.tolist() == sorted(losses.recent)


@pytest.mark.parametrize("text", ["ANNEAL()", "LNS(1,AUTO,50, DFS(1,1))", "TEAM(DFS(1,1), members=3, round=0.5)"])
def test_the_new_forms_print_and_pickle(text):
    assert str(salsa.parse(text)) == text
    assert pickle.loads(pickle.dumps(salsa.parse(text))) == salsa.parse(text)


def test_a_definition_named_auto_keeps_its_meaning():
    assert salsa.parse("auto = 7\nLNS(1,auto,50,DFS())").size == 7


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("LOOP(AUTO, DFS())", "only the size of an LNS can be AUTO"),
        ("DO(DFS(), LNS(1,RANDOM(1,AUTO),50,DFS()))", "only the size of an LNS can be AUTO"),
        ("ACCEPT(ANNEAL(1%), DFS())", "both from and to, or neither"),
        ("ACCEPT(ANNEAL(per=unit), DFS())", "so it needs them"),
        ("DO(DFS(), LNS(1,2,50, POOL(DFS(), DFS(), DFS())))", "cannot stand inside LNS"),
        ("POOL(DFS(), DFS(), DFS(), size=1)", "size must be a whole number from 2"),
    ],
)
def test_bad_arguments_are_named(term, message):
    with pytest.raises(salsa.InputError, match=message):
        solve(term)


def test_differences_of_assignments_and_of_sequences():
    assert differences(np.array([1, 1, 2, 0]), np.array([1, 2, 2, 1])).tolist() == [1, 3]
    assert differences(np.arange(9), np.array([0, 1, 3, 4, 5, 6, 7, 8, 2])).tolist() == [1, 2, 3, 8]
    assert differences(np.array([3, 5, 0, 2, 4, 1]), np.array([5, 3, 0, 2, 4, 1])).tolist() == [0, 1]
    assert differences(np.array([7, 8, 9]), np.array([7, 8])).tolist() == [8, 9]


def test_a_population_keeps_its_best_and_prefers_a_distant_member_to_a_close_one():
    population = Population(3)
    for score, values in [(9, "000000"), (9, "000000"), (8, "000111"), (7, "000001"), (6, "222222")]:
        population.add(Member(score, 0, np.array(list(map(int, values)))))
    assert [member.score for member in population.members] == [9, 8, 6]
    for _ in range(20):
        population.add(Member(1, 0, np.zeros(6, np.int64)))
    assert 9 not in [member.score for member in population.members]


def test_a_pool_fills_up_and_then_frees_only_where_two_members_differ(monkeypatch):
    loads, load = [], KnapsackSpace.load

    def spying(self, solution, fragment):
        loads.append((solution.values.to_list(), self.mate, fragment.items.to_list()))
        return load(self, solution, fragment)

    monkeypatch.setattr(KnapsackSpace, "load", spying)
    monkeypatch.setattr(
        KnapsackSpace, "prefer_solution", lambda self, mate: setattr(self, "mate", mate.values.to_list()), raising=False
    )
    result = solve(f"LOOP(14, POOL({NOISY}, {NOISY}, LOOP(0, DFS()), size=4))", knapsack(30))
    assert calls(result, "LDS") == [4, len(loads)]
    assert (result.iterations, len(loads) > 5) == (10, True)
    assert all(items and all(first[item] != second[item] for item in items) for first, second, items in loads)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_plugin_without_terms_has_an_auto(workers):
    result = salsa.solve("auto", knapsack(9), clock="work", workers=workers)
    assert (result.status, result.objective) == ("optimal", optimum(knapsack(9)))
    shop = job_shop(1)
    best = min(salsa.check(shop, plan) for plan in all_plans(shop.data))
    assert salsa.solve("auto", shop, clock="work", workers=workers).objective == best
    assert load_term("auto", JobShop()) == salsa.parse(generic_term(JobShop()))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_generic_term_does_as_well_as_auto_on_a_tiny_instance(kind):
    instance = tiny(kind, 1)
    generic, auto = (salsa.solve(term, instance, clock="work", time_limit=0.3) for term in ("generic", "auto"))
    assert (generic.objective, generic.solution is None) == (auto.objective, auto.solution is None)
    text = generic_term(instance.problem, instance)
    assert ("COLGEN" in text, "MINCONFLICTS" in text, "LNS" in text) == (
        bool(instance.problem.pricing),
        bool(instance.problem.moves(instance.data)),
        bool(instance.problem.fragments),
    )


def test_the_generic_term_suits_odd_declarations():
    class Greedy(TrailedSpace):
        def __init__(self, data):
            super().__init__()

        def reset(self):
            return True

        def choose(self, variables, values):
            return DEAD_END

        def bound(self):
            return np.inf

    names = tuple(Heuristic(name, "") for name in ("by-density", "step", "size"))
    models = Model(Greedy, (Heuristic("dive", ""),), exhaustive=False), Model(KnapsackSpace, names)
    problem = type("Odd", (Knapsack,), {"models": models, "fragments": (Heuristic("team", ""),)})
    result = salsa.solve("auto", knapsack(8, problem=problem), clock="work")
    assert (result.status, result.objective) == ("optimal", optimum(knapsack(8)))


def test_fmt_prints_the_generic_term_as_auto(tmp_path, capsys):
    (tmp_path / "bare.py").write_text("from tests.support.jobshop import JobShop\nclass Bare(JobShop): ...\n")
    fmt("auto", str(tmp_path / "bare.py"))
    assert salsa.parse(text := capsys.readouterr().out) == load_term("auto", JobShop())
    assert "rebuild = ADAPT(" in text
