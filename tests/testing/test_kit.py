"""Each bundled plugin passes the kit, and the kit finds each kind of slip."""

import itertools
import random

import attrs
import pytest

import salsa
from salsa.kernel import compiled
from salsa.plugin import DEAD_END, SOLVED, Heuristic
from salsa.plugin.discovery import installed, load_problem
from salsa.testing import Violation, check_plugin
from tests.support.tiny import FAST_TSP, KINDS, PLAIN_TSP, tiny, write_cities

TSP = load_problem(str(PLAIN_TSP))
Tsp, Tours = type(TSP), TSP.models[0].space
Neighbours = type(TSP.fragmenter(tiny("plain tsp").data))
FastTours = load_problem(str(FAST_TSP)).models[0].space


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_plugin_passes(kind):
    problem, making, _ = KINDS[kind]
    check_plugin(problem, *([tiny(kind, 0), tiny(kind, 1)] if making else []))


def test_no_bundled_plugin_is_left_out():
    bundled = {name for name, entry in installed().items() if entry.dist.name == "salsa-search"}
    assert bundled and bundled <= {problem for problem, _, _ in KINDS.values()}


def test_instances_without_solutions_are_not_enough(tmp_path):
    (tmp_path / "teams").write_text("A\nB\nC\nD\n")
    with pytest.raises(Violation, match="no search found a solution"):
        check_plugin("roundrobin", tmp_path / "teams")


def leak_refutation(self, decision):
    self.refuted_for.cells[decision % self.count] = self.pending[0] = decision // self.count
    return True


OWN_DICE, OWN_CLOCK = random.Random(0), itertools.count()


def choose_by_chance(self, variables, values, choose=Tours.choose):
    variables.stream.first = OWN_DICE.getrandbits(32)
    return choose(self, variables, values)


def select_by_the_clock(self, solution, fragment, select=Neighbours.select):
    return select(self, solution, fragment) + 100 * next(OWN_CLOCK)


def give_up_below_the_root(self, variables, values, choose=Tours.choose):
    return DEAD_END if self.pending[0] else choose(self, variables, values)


def write_in_order(self, distance, plan, path, write=Tsp.write_solution):
    write(self, distance, sorted(plan), path)


UNSTEADY = (attrs.evolve(TSP.models[0], variables=(Heuristic("far", "", False), Heuristic("any", "", False))),)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([(Tours, "restore", lambda self: self.trail.keep())], "after `restore`"),
        ([(Tours, "refute", leak_refutation)], "after `restore`|claims that nothing scores"),
        ([(Tours, "refute", lambda self, decision: None)], "must return True"),
        ([(Tours, "choose", give_up_below_the_root)], "the proof by .* claims that nothing scores"),
        ([(Tours, "choose", lambda self, variables, values: None)], "choose must return a decision"),
        ([(Tours, "choose", choose_by_chance), (Tsp, "models", UNSTEADY)], "on seed0: descending by any .* one seed"),
        ([(Neighbours, "select", select_by_the_clock)], "on seed0: .* two runs with one seed differ"),
        ([(Tours, "refute", lambda self, decision: True)], "does `refute` rule its decision out"),
        ([(Tours, "choose", lambda self, variables, values: variables.offer(0, -1))], "use `offer_cost`"),
        ([(Tours, "load", lambda self, solution, fragment: False), (Tsp, "terms", None)], "LNS can do nothing"),
        ([(Tsp, "check", lambda self, distance, plan: True)], "`check` must give the objective"),
        ([(Tsp, "models", TSP.models[0])], "Tsp.models must be a tuple"),
        ([(Tours, "bound", lambda self: -9 * self.least_length)], "a bound on the way was"),
        ([(Tours, "score", lambda self: -self.least_length)], "but the checker at"),
        ([(Tours, "store", lambda self, values: values.append(0))], "the checker refuses"),
        ([(Tours, "load", lambda self, solution, fragment: self.following[99])], "IndexError"),
        ([(Tsp, "write_solution", write_in_order)], "writing a plan and reading it"),
        ([(Tsp, "encode", lambda self, distance, plan: sorted(plan))], "encoding a plan"),
        ([(Tsp, "fragments", TSP.fragments * 2)], "near, near do not all differ"),
        ([(Tsp, "fragments", (Heuristic("close", ""),))], "no fragment heuristic 'near'"),
    ],
)
def test_a_slip_is_found(changes, message, monkeypatch):
    for change in changes:
        monkeypatch.setattr(*change)
    with pytest.raises(Violation, match=message):
        check_plugin(TSP, *(tiny("plain tsp", seed) for seed in range(4)))


def test_without_an_instance_it_generates_some(monkeypatch):
    with pytest.raises(salsa.InputError, match="has no generator"):
        check_plugin(PLAIN_TSP)
    monkeypatch.setattr(Tsp, "generate", lambda self, options, seed, path: write_cities(path, seed))
    monkeypatch.setattr(Tours, "score", lambda self: 0.0)
    with pytest.raises(Violation, match="on generated_0: "):
        check_plugin(Tsp)


def with_space(space, monkeypatch):
    monkeypatch.setattr(Tsp, "terms", None)
    monkeypatch.setattr(Tsp, "models", (attrs.evolve(TSP.models[0], space=space),))
    return salsa.Instance(TSP, tiny("plain tsp").data)


@compiled
class Truncating(FastTours):
    share: int

    def __init__(self, distance):
        super().__init__(distance)
        self.share = 0

    def choose(self, variables, values):
        self.share = 0.5
        for city in range(self.count):
            if self.following[city] < 0 and (city == self.pending[0] or self.pending[0] == 0):
                variables.offer(city, 1 + self.share * city)
        city = variables.pick()
        for other in range(self.count if city >= 0 else 0):
            if self.following[other] >= 0 and self.refuted_for[other] != city:
                values.offer_cost(city * self.count + other, self.distance[other, city])
        return SOLVED if city < 0 else values.pick()


@compiled
class Listing(FastTours):
    order: list[int]

    def __init__(self, distance):
        super().__init__(distance)
        self.order = [1, 2]


def test_a_field_that_differs_between_the_speeds_is_found(monkeypatch):
    with pytest.raises(Violation, match="is a float annotated int"):
        check_plugin(TSP, with_space(Truncating, monkeypatch))


def test_a_compiled_space_that_must_run_as_python_is_told_of(monkeypatch):
    instance, cause = with_space(Listing, monkeypatch), "runs as Python: Listing.order holds int"
    with pytest.warns(RuntimeWarning, match=cause):
        assert salsa.solve("DFS()", instance).status == "optimal"
    with pytest.raises(Violation, match=cause):
        check_plugin(TSP, instance)


@pytest.mark.parametrize(("method", "term"), [("bound", "DFS()"), ("load", "DO(DFS(), LNS(near,2,100,DFS()))")])
def test_a_run_names_a_missing_method(method, term, monkeypatch):
    monkeypatch.delattr(Tours, method)
    with pytest.raises(salsa.InputError, match=f"needs the method {method}, which Tours lacks"):
        salsa.solve(term, tiny("plain tsp"))


def test_a_checker_that_says_false_accepts_nothing(monkeypatch):
    monkeypatch.setattr(Tsp, "check", lambda self, distance, plan: False)
    with pytest.raises(salsa.InvalidSolution):
        salsa.check(tiny("plain tsp"), [0])
