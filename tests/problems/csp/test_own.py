"""Users' own constraints and fragments in integer models."""

import pickle
import warnings
from itertools import product

import numpy as np
import pytest

import salsa
from salsa.errors import InputError, InvalidSolution
from salsa.kernel import glue
from salsa.kernel.jit import share
from salsa.lab.runs.content import content_digest
from salsa.problems.csp import AllDifferent, Model, Predicate
from salsa.problems.csp.integer.own_calls import Predicates

LNS = "LOOP(60, LNS(own, 2, 100, DFS(conflict)))"
needs_jit = pytest.mark.skipif(not glue.enabled(), reason="nothing is compiled")


def is_listed(values, table):
    return table[values[0] % 5, values[1] % 5, values[2] % 5]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(12))
def test_counts_and_proofs_are_exact_for_any_function(seed):
    rng, model = np.random.default_rng(seed), Model()
    domains = [range(-2, 3), [-7, 0, 1, 10**6], range(300 if seed % 3 == 0 else 4)]
    x = [model.intvar(values=domain) for domain in domains]
    tables, scopes = rng.random((3, 5, 5, 5)) < 0.7, rng.integers(0, 5, (3, 3))

    def parts(x):
        return [[[*x, x[0] - x[2], 3][place] for place in scope] for scope in scopes]

    first, second, third = (
        Predicate(is_listed, part, table=table) for part, table in zip(parts(x), tables, strict=True)
    )
    model += first, second != third
    wanted = []
    for values in product(*domains):
        holds = list(map(is_listed, parts(values), tables))
        wanted += [values] if holds[0] and holds[1] != holds[2] else []
    assert salsa.solve("count", model).solutions == len(wanted)
    model.maximize(x[0] + x[2])
    result = salsa.solve("auto", model, time_limit=20)
    best = max((values[0] + values[2] for values in wanted), default=None)
    assert (result.status, result.objective) == ("optimal" if wanted else "infeasible", best)


def is_regular(square, least):
    return abs(square[0, 0] * square[1, 1] - square[0, 1] * square[1, 0]) >= least


def matrices(least=1):
    model = Model()
    model += Predicate(is_regular, model.boolvar(shape=(2, 2), name="x"), least=least)
    return model


@pytest.mark.filterwarnings("error")
def test_a_function_sees_the_shape_and_travels_with_the_model():
    assert salsa.solve("count", pickle.loads(pickle.dumps(matrices()))).solutions == 6
    digests = [content_digest(matrices(least).as_instance().data) for least in (1, 1, 2)]
    assert digests[0] == digests[1] != digests[2]
    with pytest.raises(InvalidSolution, match="is against line"):
        salsa.check(matrices(), {f"x[{row}][{column}]": 1 for row, column in np.ndindex(2, 2)})


def test_constraints_that_share_a_function_still_do_after_a_pickle():
    model = Model()
    model += [Predicate(is_regular, model.boolvar(shape=(2, 2)), least=least) for least in (0, 1)]
    first, second = pickle.loads(pickle.dumps(model)).as_instance().data.statement.requirements
    assert first.expression.arguments[1].rule.function is second.expression.arguments[1].rule.function


def test_the_last_open_variable_is_filtered():
    model = Model()
    model += Predicate(is_listed, [1, 2, model.intvar(0, 200)], table=np.zeros((5, 5, 5), bool))
    result = salsa.solve("count", model)
    assert (result.solutions, result.nodes) == (0, 0)


@needs_jit
def test_what_does_not_compile_runs_as_python_with_one_warning():
    allowed, model = {(0, 1), (1, 2), (2, 3), (1, 0)}, Model()

    def is_allowed(pair):
        return tuple(pair) in allowed

    x = model.intvar(0, 3, shape=3)
    model += Predicate(is_allowed, x[:2]), Predicate(is_allowed, x[1:])
    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("default")
        assert salsa.solve("count", model).solutions == 4
    assert [str(each.message).partition(",")[0] for each in shown] == ["the constraint is_allowed runs as Python"]


@pytest.mark.filterwarnings("ignore:.*runs as Python")
@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda values: values[values[0] + 1] > 0, "raised IndexError"),
        (lambda values: values[0] + 2, "returned 2, but it must return True or False"),
        (lambda values: values >= 0, "returned an array"),
        (lambda values: None, "returned None"),
    ],
)
def test_a_faulty_constraint_is_reported_with_its_line(function, cause):
    model = Model()
    model += Predicate(function, model.boolvar(shape=2))
    with pytest.raises(InputError, match=f"test_own.py:{function.__code__.co_firstlineno}: the constraint .* {cause}"):
        salsa.solve("count", model)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda m, x: Predicate(x, is_listed), "a constraint must be a function"),
        (lambda m, x: Predicate(is_listed, x), "does not fit its arrays"),
        (lambda m, x: Predicate(is_listed, x, table=x), "must be a number or an array of numbers"),
        (lambda m, x: m.fragment(is_listed), "say which variables"),
        (lambda m, x: m.fragment(x + 1), "expected variables"),
        (lambda m, x: m.fragment([]), "at least one variable"),
        (lambda m, x: m.fragment(x)(lambda values: []), "the values, size and random"),
    ],
)
def test_a_mistake_is_refused_at_once(mistake, cause):
    model = Model()
    with pytest.raises(InputError, match=f"test_own.py:{mistake.__code__.co_firstlineno}: .*{cause}"):
        mistake(model, model.boolvar(shape=3))


def first_row(values, size, random):
    free = np.zeros(values.shape, np.bool_)
    free[0] = True
    return free


def some_of_the_first_row(values, size, random, width):
    return [random.below(width) for _ in range(size)]


def two_rows():
    """The start has all at 0, so what has risen was freed."""
    model = Model()
    x = model.intvar(0, 1, shape=(2, 4), name="x")
    model.maximize(x.sum())
    return model, x, {str(variable): 0 for variable in x.flat}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("function", "arrays"), [(first_row, {}), (some_of_the_first_row, {"width": 4})])
def test_lns_frees_what_the_function_picks(function, arrays):
    model, x, start = two_rows()
    assert model.fragment(x, **arrays)(function) is function
    result = salsa.solve(LNS, pickle.loads(pickle.dumps(model)), start=start)
    assert model.value(result, x).tolist() == [[1] * 4, [0] * 4]


def test_each_of_several_fragments_is_drawn():
    model, x, start = two_rows()
    model.fragment(x[:, :1])(first_row)
    model.fragment(x[::-1, 2:])(first_row)
    assert model.value(salsa.solve(LNS, model, start=start), x).tolist() == [[1, 0, 0, 0], [0, 0, 1, 1]]


@pytest.mark.filterwarnings("ignore:.*runs as Python")
def test_a_fragment_gets_the_values_and_the_size_and_follows_the_seed():
    def calls(seed):
        model, x, start = two_rows()
        seen = []

        @model.fragment(x[1])
        def note(values, size, random):
            seen.append((values.tolist(), size, random.uniform()))
            return [0] if len(seen) > 1 else []

        salsa.solve(LNS, model, start=start | {"x[1][2]": 1}, seed=seed)
        return seen

    first = calls(1)
    assert [call[:2] for call in (first[0], first[-1])] == [([0, 0, 1, 0], 2), ([1, 0, 1, 0], 2)]
    assert first == calls(1) != calls(2)


@pytest.mark.filterwarnings("ignore:.*runs as Python")
@pytest.mark.parametrize("function", [lambda v, n, r: [8], lambda v, n, r: v[0] > 0, lambda v, n, r: None])
def test_a_faulty_fragment_is_reported_with_its_line(function):
    model, x, start = two_rows()
    model.fragment(x)(function)
    with pytest.raises(InputError, match=f"test_own.py:{function.__code__.co_firstlineno}: the fragment .* positions"):
        salsa.solve(LNS, model, start=start)


def test_auto_uses_the_fragment():
    def broken(values, size, random):
        raise LookupError

    model = Model()
    x = model.intvar(0, 29, shape=30)
    model += AllDifferent(x)
    model.minimize((abs(x[:, None] - x) * np.random.default_rng(0).integers(0, 9, (30, 30))).sum())
    model.fragment(x)(broken)
    with pytest.raises(InputError, match="the fragment broken raised LookupError"):
        salsa.solve("auto", model, time_limit=5)


@needs_jit
def test_the_search_is_compiled_once_for_all_functions():
    layouts = set()
    for case in range(3):
        model, x, _ = two_rows()
        if case == 1:
            model.fragment(x)(first_row)
            model += Predicate(is_regular, x[:, :2], least=0)
        if case == 2:
            model.fragment(x[0], width=4)(some_of_the_first_row)
            model += Predicate(is_listed, x[0], table=np.ones((5, 5, 5), bool))
        instance = model.as_instance()
        space = instance.problem.models[0].space(instance.data)
        parts = space, space.fixpoint.propagator(Predicates), instance.problem.fragmenter(instance.data)
        layouts.add(tuple(share(part) and part._layout for part in parts))
    assert len(layouts) == 1


@pytest.mark.slow
def test_a_model_with_own_functions_is_benched_and_tuned():
    model, x, _ = two_rows()
    model += Predicate(lambda values, most: values.sum() <= most, x, most=5)
    model.fragment(x)(first_row)
    term = "DO(DFS(conflict), LOOP(5, LNS(own, 2, 100, DFS(conflict))))"
    study = salsa.bench([term], [model], seeds=2, time_limit=1, workers=2)
    assert [run.objective for run in study.runs] == [5, 5]
    assert salsa.tune(term.replace("2,", "TUNE(1, 4),"), [model], budget=3, time_limit=0.1, workers=1)
