"""The propagators, the decompositions and the search of integer models, against brute force."""

import itertools
import pickle
import random

import pytest

import salsa
from salsa.kernel.integers import PROPAGATORS, packing
from salsa.problems.csp import AllDifferent, Csp, Cumulative, GlobalCardinalityCount, Model, NoOverlap, heuristics
from salsa.problems.csp.integer.translation import expressions, scheduling, tables, tabulation
from tests.support.statements import NUMBERS, TRUTHS, TinyStatement

VALUES = [*(heuristic.name for heuristic in heuristics.VALUES), "UNIFORM"]
AMPLE = {"time_limit": 20, "clock": "work"}
FRAGMENTS = [heuristic.name for heuristic in heuristics.FRAGMENTS]


def agree_with_brute_force(focus, seeds):
    """Gives how many of the models have a solution."""
    solvable = 0
    for seed in seeds:
        tiny, rng = TinyStatement(f"{focus} {seed}", focus), random.Random(f"{seed} {focus}")
        solutions, instance = tiny.solutions(), tiny.instance()
        order = f"TIES({rng.choice(heuristics.VARIABLES).name}), {rng.choice(VALUES)}"
        assert salsa.solve(f"COUNT({order})", instance, **AMPLE).solutions == len(solutions), seed
        if solutions and tiny.statement.objective is not None:
            steps = f"LOOP(3, LNS({rng.choice(FRAGMENTS)},2,80, DFS({order})))"
            term = f"DO(FIRST(DFS({order})), THEN({steps}, RESTART(LUBY(1), DFS({order}), memory=true)))"
            result, best = salsa.solve(term, instance, **AMPLE), max if tiny.statement.maximise else min
            assert (result.status, result.objective) == ("optimal", best(value for _, value in solutions)), seed
        solvable += bool(solutions)
    return solvable


@pytest.fixture
def as_if_large(monkeypatch):
    """Tiny models then take the ways of large ones."""
    monkeypatch.setattr(packing, "MOST_WORDS_OF_BITS", 1)
    monkeypatch.setattr(tabulation, "MOST_PARTS", 0)
    monkeypatch.setattr(tables, "MOST_ROWS", 10)
    monkeypatch.setattr(scheduling, "MOST_PAIRED", 2)
    monkeypatch.setattr(expressions, "MOST_COUNTED", 2)


@pytest.mark.parametrize("focus", [*NUMBERS, *TRUTHS])
def test_each_operator(focus):
    agree_with_brute_force(focus, range(6))


@pytest.mark.slow
@pytest.mark.parametrize("focus", [*NUMBERS, *TRUTHS, None])
def test_each_operator_at_length(focus):
    assert agree_with_brute_force(focus, range(6, 66)) > 2


@pytest.mark.slow
@pytest.mark.parametrize("focus", [*NUMBERS, *TRUTHS, None])
def test_each_operator_as_in_a_large_model(focus, as_if_large):
    assert agree_with_brute_force(focus, range(66, 126)) > 2


def test_the_tiny_models_use_every_propagator():
    used = set()
    for focus, seed in itertools.product([*NUMBERS, *TRUTHS], range(6, 36)):
        packed = TinyStatement(f"{focus} {seed}", focus).instance().data.encoding.packed
        used |= {packed.families[number] for number in packed.family.tolist()}
    assert used >= set(PROPAGATORS)


def test_a_flow_prunes_what_counting_alone_does_not():
    """Each value that is left has a solution, so no decision fails."""
    for seed in range(25):
        rng, model = random.Random(seed), Model()
        domains = [rng.sample(range(5), rng.randint(2, 3)) for _ in range(6)]
        limits = [sorted(rng.choices(range(4), k=2)) if rng.random() < 0.5 else (0, 2) for _ in range(5)]
        items = [model.intvar(values=domain) for domain in domains]
        model += GlobalCardinalityCount(items, range(5), [model.intvar(*limit) for limit in limits])
        expected = sum(
            all(low <= values.count(value) <= high for value, (low, high) in enumerate(limits))
            for values in itertools.product(*domains)
        )
        result = salsa.solve("COUNT(min_size)", model)
        assert (result.solutions, result.backtracks) == (expected, max(0, expected - 1)), seed


def shop(seed, tasks=12):
    rng, model = random.Random(seed), Model()
    durations = [rng.randint(1, 9) for _ in range(tasks)]
    starts, end = model.intvar(0, 200, shape=tasks, name="start"), model.intvar(0, 200, name="end")
    model += NoOverlap(starts[::2], durations[::2])
    model += Cumulative(starts, durations, demand=[rng.randint(1, 3) for _ in durations], capacity=4)
    model += starts + durations <= end
    model.minimize(end)
    return model


def decisions(model):
    data = model.as_instance().data
    return {data.statement.variables[number].name for number in data.encoding.structure.decisions}


def test_defined_variables_and_a_makespan_are_no_decisions():
    assert decisions(shop(0, 3)) == {"start[0]", "start[1]", "start[2]"}
    model = Model()
    total, picks = model.intvar(0, 50, name="total"), model.boolvar(shape=3, name="pick")
    model += [total == (picks * [3, 4, 5]).sum(), (picks * [2, 3, 4]).sum() <= 6]
    model.maximize(total)
    assert decisions(model) == {"pick[0]", "pick[1]", "pick[2]"}


@pytest.mark.parametrize("fragment", FRAGMENTS)
def test_each_fragment_improves_a_poor_schedule(fragment):
    model, poor = shop(1), "FIRST(DFS(min_size, largest))"
    start = salsa.solve(poor, model)
    result = salsa.solve(
        f"LOOP(150, ACCEPT(THRESHOLD(0), LNS({fragment},4,90, LDS(TIES(earliest),0,9,0))))", model, start=start
    )
    assert result.objective < start.objective - 50


def test_tasks_after_a_window_of_time_move_up():
    """Freeing one task's start alone could not shorten a schedule that is packed at its end."""
    model = shop(2)
    step = "LOOP(20, LNS({},1,100, LDS(earliest,0,0,0)))"
    by_time, by_any = (
        salsa.solve(f"DO(FIRST(DFS(min_size, largest)), {step.format(h)})", model) for h in ("time", "any")
    )
    assert by_time.objective < by_any.objective


def test_auto_proves_an_optimum_after_pickling():
    instance = pickle.loads(pickle.dumps(shop(3, 6).as_instance()))
    exact = salsa.solve("DFS(earliest, split)", instance)
    result = salsa.solve("auto", instance, clock="work", workers=2)
    assert (result.status, result.objective) == ("optimal", exact.objective)


def test_bounds_that_creep_for_ever_do_not_outlast_the_time_limit():
    model = Model()
    x, y, z = model.intvar(0, 10**12, shape=3)
    model += [x < y, y < z, z < x]
    result = salsa.solve("DFS()", model, time_limit=0.1, clock="work")
    assert (result.status, result.stop_reason) == ("unknown", "time")


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (lambda model, x, y: model.add(x * y >= 5), "overflow"),
        (lambda model, x, y: model.add(10**7 * x + (10**7 + 1) * y <= 5), "overflow"),
        (lambda model, x, y: model.maximize(1000 * x), "the objective could pass"),
    ],
)
def test_overflow_is_an_error(state, message):
    model = Model()
    state(model, *model.intvar(-(10**12), 10**12, shape=2))
    with pytest.raises(salsa.InputError, match=message):
        salsa.solve("auto", model)


def test_a_plain_contradiction_is_named():
    model = Model()
    x = model.intvar(0, 5, shape=2)
    model += AllDifferent(x)
    model += x[0] + x[1] > 10
    result = salsa.solve("auto", model)
    assert result.status == "infeasible"
    assert "cannot hold, given the domains" in result.reason


def test_a_network_takes_every_heuristic(tmp_path):
    salsa.generate("csp", tmp_path / "net.xml", {"variables": 6, "values": 4, "tightness": 0.3})
    network, general = (salsa.read(tmp_path / "net.xml", Csp(), {"general": flag}) for flag in (False, True))
    expected = salsa.solve("count", network).solutions
    for variable, value in zip(heuristics.VARIABLES, itertools.cycle(VALUES)):
        term = f"COUNT({variable.name}, {value})"
        assert salsa.solve(term, network).solutions == salsa.solve(term, general).solutions == expected > 0
    first, last = (salsa.solve(f"DFS(min_size, {value})", network).solution for value in ("smallest", "largest"))
    assert first["x[0]"] < last["x[0]"]
