import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from salsa.kernel import IntList, Trail

WRITES = st.tuples(st.integers(0, 3), st.integers(-9, 9))


@given(st.lists(WRITES | st.sampled_from(["save", "restore"]), max_size=60))
def test_the_trail_behaves_like_a_stack_of_copies(actions):
    trail = Trail()
    ints, floats = trail.ints(4, 1), trail.floats(4, 0.5)
    copies = [([1] * 4, [0.5] * 4)]
    for action in actions:
        if action == "save":
            trail.save()
            copies.append(tuple(list(values) for values in copies[-1]))
        elif action != "restore":
            index, value = action
            ints[index] = copies[-1][0][index] = value
            floats[index] = copies[-1][1][index] = value / 3
        elif len(copies) > 1:
            trail.restore()
            copies.pop()
        assert (ints.cells.tolist(), floats.cells.tolist()) == copies[-1]
    trail.restore_all()
    assert (ints.cells.tolist(), floats.cells.tolist()) == copies[0]


@given(st.lists(st.floats(-5, 5), max_size=80))
def test_sorting_by_a_key(keys):
    items = IntList(range(len(keys)))
    items.sort_by(np.array(keys))
    assert sorted(items.to_list()) == list(range(len(keys)))
    assert [keys[item] for item in items.to_list()] == sorted(keys)


@given(st.lists(st.integers(0, 20)), st.integers(-1, 21))
def test_counting_below(items, limit):
    assert IntList(sorted(items)).count_below(limit) == sum(item < limit for item in items)


def test_a_negative_index_is_restored():
    trail = Trail()
    before, array = trail.ints(2, 5), trail.floats(3, 1.5)
    trail.save()
    array[-1], before[-2] = 9.0, 7
    trail.restore()
    assert (before.cells.tolist(), array.cells.tolist()) == ([5, 5], [1.5] * 3)


def test_python_iterates_over_a_list_up_to_its_size():
    assert list(IntList([3, 4])) == [3, 4]
