"""Integer models that tiny random ones miss: shared parts, long lists and large decompositions."""

import itertools
import random

import numpy as np
import pytest

import salsa
from salsa.kernel.integers import Blueprint
from salsa.problems.csp import AllDifferent, Array, Cumulative, Inverse, Model, NegativeTable, NValue, Regular, Table
from salsa.problems.csp.integer.evaluation import Evaluation, no_overlap


def encoding(model):
    return model.as_instance().data.encoding


def test_a_shared_sum_whose_boolean_is_fixed_between_its_uses():
    model = Model()
    a, b, c, d = model.boolvar(shape=4)
    shared = a + b + c
    model += [shared >= d, a == 0, shared <= 1]
    assert salsa.solve("count", model).solutions == 5


@pytest.mark.parametrize(("kind", "first", "count"), [(NegativeTable, 0, 3), (Table, "*", 2)])
def test_a_long_table_of_few_unfixed_variables(kind, first, count):
    model = Model()
    model += kind([*model.boolvar(shape=2), *[0] * 70], [[first, *[0] * 71]])
    assert salsa.solve("count", model).solutions == count


@pytest.mark.parametrize(
    "state",
    [
        lambda x: ~AllDifferent(x),
        lambda x: ~Cumulative(x, 2, demand=1, capacity=3),
        lambda x: NValue(x, excepted=[0]) < 9,
    ],
)
def test_a_huge_decomposition_is_refused_before_it_is_built(state):
    model = Model()
    model += state(model.intvar(0, 10**4, shape=4000))
    with pytest.raises(salsa.InputError, match="too much memory"):
        encoding(model)


def test_constraints_that_share_an_automaton_count_toward_the_limit(monkeypatch):
    monkeypatch.setattr("salsa.kernel.integers.blueprint.MOST_WORDS", 100_000)
    model = Model()
    x = model.intvar(0, 9, shape=50)
    model += Regular(x, [(a, b, b) for a in range(10) for b in range(10)], 0, [0])
    model.as_instance().data.statement.requirements *= 50
    with pytest.raises(salsa.InputError, match="too much memory"):
        encoding(model)


def test_the_checker_reads_a_shared_matrix_once(monkeypatch):
    model, calls, value = Model(), itertools.count(), Evaluation.value
    x = model.intvar(0, 49, shape=50)
    model.minimize(Array(np.arange(2500).reshape(50, 50))[x, x].sum())
    monkeypatch.setattr(Evaluation, "value", lambda self, part: (next(calls), value(self, part))[1])
    assert Evaluation([1] * 50).value(model.as_instance().data.statement.objective) == 50 * 51
    assert next(calls) < 5000


def test_the_checker_misses_no_pair_of_boxes():
    rng = random.Random(0)
    for axes in [0, 1, 2] * 300:
        origins, lengths = ([[rng.randrange(top) for _ in range(axes)] for _ in range(4)] for top in (6, 3))
        are_apart = all(
            any(origins[a][k] + lengths[a][k] <= origins[b][k] for a, b in (pair, pair[::-1]) for k in range(axes))
            for pair in itertools.combinations(range(4), 2)
        )
        assert no_overlap(origins, lengths, False) == are_apart


def test_a_long_inverse_has_far_fewer_inputs_than_pairs():
    model = Model()
    model += Inverse(*model.intvar(0, 1499, shape=(2, 1500)))
    structure = encoding(model).structure
    assert len(structure.decisions) == 1500
    assert len(structure.inputs.items) < 500_000


def test_values_too_far_apart_to_subtract_are_no_range():
    assert Blueprint.as_ranges(np.array([-(2**62), 2**62])) == ((-(2**62), -(2**62)), (2**62, 2**62))
