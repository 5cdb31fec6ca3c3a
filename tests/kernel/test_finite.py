"""Each propagator against brute force, as Python and as machine code."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salsa.kernel.finite import (
    AllDifferent,
    Arcs,
    BinaryConstraints,
    Cardinality,
    Domains,
    Inverse,
    Listing,
    TupleConstraints,
    TupleSets,
    ordering,
)
from salsa.kernel.finite.propagation import Propagation
from salsa.kernel.routine import Routine

# Values on both sides of the borders between words.
SPREAD = (0, 62, 63, 64, 127, 128)
BOTH_SPEEDS = pytest.mark.parametrize("compile_it", [False, True])


def domains_of(sets, width):
    return Domains([value in allowed for value in range(width)] for allowed in sets)


def sets_of(domains, width):
    sets = [
        {value for value in range(width) if domains.has(variable, value)}
        for variable in range(len(domains.sizes.cells))
    ]
    assert list(map(len, sets)) == domains.sizes.cells.tolist()
    assert all(allowed == {domains.value(variable)} for variable, allowed in enumerate(sets) if len(allowed) == 1)
    return sets


def started(domains, propagators, compile_it):
    propagation = Propagation(domains, propagators)
    start = Routine(propagation.start)
    for routine in [start, *propagation.routines] * compile_it:
        routine.compile(lambda: None)
    return propagation, bool(start.call())


def supports(sets, holds):
    solutions = [values for values in itertools.product(*sets) if holds(values)]
    return [set(column) for column in zip(*solutions, strict=True)] if solutions else None


def distinct(values):
    return len(set(values)) == len(values)


@BOTH_SPEEDS
@settings(max_examples=250)
@given(st.lists(st.sets(st.sampled_from(SPREAD), max_size=4), min_size=1, max_size=6), st.data())
def test_alldifferent_keeps_exactly_the_supported_values_through_a_search(compile_it, sets, data):
    domains = domains_of(sets, 130)
    propagation, consistent = started(domains, [AllDifferent(domains, range(len(sets)))], compile_it)
    sets = supports(sets, distinct)
    assert consistent == (sets is not None)
    for _ in range(4 * consistent):
        assert sets_of(domains, 130) == sets
        variable, value = data.draw(st.integers(0, len(sets) - 1)), data.draw(st.sampled_from(SPREAD))
        fixes = data.draw(st.booleans())
        narrowed = [
            *sets[:variable],
            sets[variable] & {value} if fixes else sets[variable] - {value},
            *sets[variable + 1 :],
        ]
        expected = supports(narrowed, distinct)
        domains.trail.save()
        assert propagation.run((domains.fix if fixes else domains.remove)(variable, value)) == (expected is not None)
        assert expected is None or sets_of(domains, 130) == expected
        if expected is None or data.draw(st.booleans()):
            domains.trail.restore()
        else:
            sets = expected


def inverse_rows(length):
    full = set(range(length))
    return st.lists(
        st.sets(st.integers(0, length - 1), max_size=2).map(full.__sub__), min_size=2 * length, max_size=2 * length
    )


@BOTH_SPEEDS
@pytest.mark.parametrize("with_matching", [False, True])
@settings(max_examples=150)
@given(st.integers(1, 4).flatmap(inverse_rows))
def test_inverse_is_sound_and_with_alldifferent_exact(compile_it, with_matching, sets):
    length = len(sets) // 2
    domains = domains_of(sets, length)
    propagators = [Inverse(domains, range(length), range(length, 2 * length))]
    _, consistent = started(domains, propagators + [AllDifferent(domains, range(length))] * with_matching, compile_it)
    expected = supports(sets, lambda values: all(values[length + values[index]] == index for index in range(length)))
    if with_matching:
        assert (sets_of(domains, length) if consistent else None) == expected
    elif not consistent:
        assert expected is None
    else:
        left = sets_of(domains, length)
        assert all(supported <= kept for supported, kept in zip(expected or [], left, strict=False))
        assert all((j in left[i]) == (i in left[length + j]) for i in range(length) for j in range(length))
        assert expected or any(len(kept) > 1 for kept in left)


def test_the_measures_of_variables():
    domains = domains_of([{0, 1}, {0, 1, 2}, {0, 1, 2, 3}, {0, 1, 2, 3, 4}], 5)
    propagation, _ = started(domains, [AllDifferent(domains, scope) for scope in ([0, 1, 2], [2, 3])], False)
    order = ordering.Ordering(propagation, 4)
    order.failures[1] = 3

    def measures(rule):
        order.measure(rule)
        return order.measures.tolist()

    assert measures(ordering.SIZE) == [2, 3, 4, 5]
    assert measures(ordering.SIZE_BY_DEGREE) == pytest.approx([2 / 2, 3 / 2, 4 / 3, 5 / 1])
    assert measures(ordering.SIZE_BY_WEIGHT) == pytest.approx([2 / 2, 3 / 2, 4 / 6, 5 / 4])
    assert measures(ordering.STATIC_DEGREE) == [2, 2, 3, 1]
    assert propagation.run(domains.fix(3, 4))
    assert measures(ordering.STATIC_DEGREE) == [2, 2, 3, 1]
    assert np.array_equal(measures(ordering.DEGREE)[:3], [2, 2, 2])


@BOTH_SPEEDS
@settings(max_examples=250)
@given(st.lists(st.sets(st.integers(0, 2), min_size=1), min_size=1, max_size=6), st.integers(0, 2), st.integers(0, 1))
def test_cardinality_loses_no_solution_and_lets_no_other_through(compile_it, sets, least, spare):
    def holds(values):
        return all(least <= values.count(value) <= max(1, least + spare) for value in range(3))

    domains, supported = domains_of(sets, 3), supports(sets, holds)
    _, consistent = started(
        domains, [Cardinality(domains, range(len(sets)), 3, least, max(1, least + spare))], compile_it
    )
    left = sets_of(domains, 3)
    assert not supported or (consistent and all(map(set.issubset, supported, left)))
    assert supported or not consistent or max(map(len, left)) > 1


@BOTH_SPEEDS
@settings(max_examples=150)
@given(st.lists(st.sets(st.sampled_from(SPREAD), min_size=1), min_size=3, max_size=3), st.randoms(use_true_random=True))
def test_tables_on_pairs_and_on_triples_keep_exactly_the_supported_values(compile_it, sets, rng):
    for arity in (2, 3):
        tuples = [row for row in itertools.product(SPREAD, repeat=arity) if rng.random() < 0.4 / (arity - 1)] or [
            (0,) * arity
        ]
        columns = [np.arange(130)[:, None] == column for column in np.array(tuples).T]
        domains = domains_of(sets[:arity], 130)
        if arity == 2:
            table = BinaryConstraints(domains, Arcs(2, [(0, 1, 0)], [columns[0] @ columns[1].T]), False)
        else:
            table = TupleConstraints(domains, TupleSets(3, [((0, 1, 2), 0)], [Listing(columns, True)]), False)
        _, consistent = started(domains, [table], compile_it)
        assert (sets_of(domains, 130) if consistent else None) == supports(sets[:arity], tuples.__contains__)
