"""Integer models stated in Python, against brute force in plain Python."""

import copy
import inspect
import math
import pickle
from itertools import combinations, product

import numpy as np
import pytest

import salsa
from salsa.errors import InputError, InvalidSolution
from salsa.lab.runs.content import content_digest
from salsa.problems.csp import modelling as cp
from salsa.problems.csp.integer.statement import MOST_NESTING, Call

SIGNED, PLACES, FLAGS = [range(-3, 4)] * 3, [range(-1, 4)] + [range(4)] * 3, [range(2)] * 4
COSTS, GRID, CUBE = [3, -1, 2], [[1, 2, 0], [0, -2, 3]], np.arange(12).reshape(2, 3, 2) % 4
STEPS = [("a", 0, "a"), ("a", 1, "b"), ("a", 1, "a"), ("b", 2, "c"), ("c", 3, "c")]


def quotient(a, b):
    return math.trunc(a / b)


def cycle_length(successors, start):
    seen = []
    while start not in seen:
        seen.append(start)
        start = successors[start]
    return len(seen)


def is_subcircuit(v):
    moved = [node for node in range(4) if v[node] != node]
    return sorted(v) == [0, 1, 2, 3] and (not moved or cycle_length(v, moved[0]) == len(moved))


def is_accepted(values, state="a"):
    if not values:
        return state == "c"
    return any(is_accepted(values[1:], to) for at, value, to in STEPS if (at, value) == (state, values[0]))


def are_apart(starts, lengths):
    return all(a + m <= b or b + n <= a for (a, m), (b, n) in combinations(zip(starts, lengths, strict=True), 2))


def peak(starts, lengths, demands):
    tasks = list(zip(starts, lengths, demands, strict=True))
    return max(sum(demand for start, length, demand in tasks if start <= at < start + length) for at in range(-2, 9))


# The domains, the constraint on an array x, and its meaning on a tuple v if that is not the same text.
CASES = {
    "linear": (SIGNED, lambda x: 2 * x[0] - x[1] * 3 + 1 <= -x[2], None),
    "reflected": (SIGNED, lambda x: 1 - x[0] > 2 + x[1] - (+x[2]), None),
    "cancelled": (SIGNED, lambda x: x[0] - x[0] + 0 * x[1] >= x[2], None),
    "product": (SIGNED, lambda x: x[0] * x[1] == x[2] + 1, None),
    "square": (SIGNED, lambda x: x[0] * x[0] + x[1] ** 2 < 5 + x[2] ** 3, None),
    "abs": (SIGNED, lambda x: abs(x[0] - x[1]) != x[2], None),
    "quotient": (SIGNED, lambda x: x[0] // x[1] == x[2], lambda v: v[1] and quotient(v[0], v[1]) == v[2]),
    "constant quotients": (
        SIGNED,
        lambda x: x[0] // 2 == -5 // x[1],
        lambda v: v[1] and quotient(v[0], 2) == quotient(-5, v[1]),
    ),
    "remainder": (SIGNED, lambda x: x[0] % x[1] == x[2], lambda v: v[1] and math.fmod(v[0], v[1]) == v[2]),
    "power": (SIGNED, lambda x: x[0] ** x[1] >= 2 ** x[2], lambda v: min(v[1:]) >= 0 and v[0] ** v[1] >= 2 ** v[2]),
    "truths as numbers": (SIGNED, lambda x: (x[0] < x[1]) + 2 * (x[1] == x[2]) == x[0], None),
    "and or xor": (SIGNED, lambda x: ((x[0] < 1) & (x[1] > 0)) | ((x[2] == 0) ^ (x[0] >= x[1])), None),
    "Booleans": (
        FLAGS,
        lambda x: (x[0] | ~x[1]) & (x[2] ^ x[3] ^ x[0] ^ x[3]),
        lambda v: v[0] >= v[1] and v[2] != v[0],
    ),
    "Boolean constants": (FLAGS, lambda x: (True & x[0]) | (x[1] ^ np.True_) | False, lambda v: v[0] or not v[1]),
    "xor with itself": (FLAGS, lambda x: (x[0] ^ x[0]) | x[1], None),
    "Boolean product": (FLAGS, lambda x: x[0] * x[1], None),
    "equivalence": (FLAGS, lambda x: x[0] == (x[1] | x[2]), None),
    "implies": (FLAGS, lambda x: x[0].implies(x[1:3]), lambda v: not v[0] or all(v[1:3])),
    "implies each": (FLAGS, lambda x: x[:2].implies(~x[2:]), lambda v: v[0] + v[2] < 2 and v[1] + v[3] < 2),
    "all and any": (FLAGS, lambda x: x[:2].all() | ~x[1:].any(), lambda v: all(v[:2]) or not any(v[1:])),
    "AllOf and AnyOf": (FLAGS, lambda x: cp.AnyOf(cp.AllOf(x[:2], []), x[3], cp.AnyOf()), lambda v: all(v[:2]) or v[3]),
    "if numbers": (
        SIGNED,
        lambda x: cp.IfThenElse(x[0] > 0, x[1], 2) == x[2],
        lambda v: (v[1] if v[0] > 0 else 2) == v[2],
    ),
    "if truths": (
        SIGNED,
        lambda x: cp.IfThenElse(x[0] > 0, x[1] < 0, x[2] == 1),
        lambda v: v[1] < 0 if v[0] > 0 else v[2] == 1,
    ),
    "if guards": (
        SIGNED,
        lambda x: cp.IfThenElse(x[0] != 0, 3 // x[0], 0) == x[1],
        lambda v: (v[0] and quotient(3, v[0])) == v[1],
    ),
    "where": (
        SIGNED,
        lambda x: np.where(x > 0, x, COSTS).sum() == 4,
        lambda v: np.where(np.array(v) > 0, v, COSTS).sum() == 4,
    ),
    "min and max": (SIGNED, lambda x: x.max() - cp.Minimum(x[:2], 1) == 3, lambda v: max(v) - min(*v[:2], 1) == 3),
    "maximum each": (
        SIGNED,
        lambda x: np.maximum(x, 0).sum() == cp.Maximum(x),
        lambda v: np.maximum(v, 0).sum() == max(v),
    ),
    "dot": (SIGNED, lambda x: x.dot(COSTS) + np.dot(np.ones(3), x) == COSTS @ x[::-1], lambda v: v[0] * 2 + v[1] == 0),
    "matrix product": (SIGNED, lambda x: np.array(GRID) @ x <= [1, 2], lambda v: (np.dot(GRID, v) <= [1, 2]).all()),
    "broadcast": (
        SIGNED,
        lambda x: (GRID * x).sum(axis=0) >= x[0],
        lambda v: (np.multiply(GRID, v).sum(0) >= v[0]).all(),
    ),
    "one against many": (SIGNED, lambda x: np.array(COSTS) * x[0] != x, lambda v: (np.array(COSTS) * v[0] != v).all()),
    "cumsum": (SIGNED, lambda x: abs(np.diff(x.cumsum())) <= 1, lambda v: max(map(abs, v[1:])) <= 1),
    "concatenate": (SIGNED, lambda x: np.concatenate([x, [1]]) ** 2 == 1, lambda v: {*v} <= {1, -1}),
    "prod": (SIGNED, lambda x: x.prod() == -6, lambda v: math.prod(v) == -6),
    "index constants": (
        SIGNED,
        lambda x: cp.Array(COSTS)[x[0]] == x[1],
        lambda v: 0 <= v[0] < 3 and COSTS[v[0]] == v[1],
    ),
    "index variables": (SIGNED, lambda x: x[x[0] + 1] == 1, lambda v: -1 <= v[0] < 2 and v[v[0] + 1] == 1),
    "index Booleans": (FLAGS, lambda x: x[x[0] + x[1] + 1], None),
    "index matrix": (
        SIGNED,
        lambda x: cp.Element(GRID, (x[0], x[1])) == x[2],
        lambda v: v[0] in (0, 1) and v[1] in (0, 1, 2) and GRID[v[0]][v[1]] == v[2],
    ),
    "index twice": (
        SIGNED,
        lambda x: cp.Array(GRID)[x[0]][x[1]] == x[2],
        lambda v: v[0] in (0, 1) and v[1] in (0, 1, 2) and GRID[v[0]][v[1]] == v[2],
    ),
    "index column": (
        SIGNED,
        lambda x: cp.Array(GRID)[:, x[0]] == x[1:],
        lambda v: 0 <= v[0] < 3 and (GRID[0][v[0]], GRID[1][v[0]]) == v[1:],
    ),
    "index cube": (
        SIGNED,
        lambda x: cp.Array(CUBE)[x[0], x[1], x[2]] < 2,
        lambda v: v in np.ndindex(2, 3, 2) and CUBE[v] < 2,
    ),
    "index by array": (
        SIGNED,
        lambda x: cp.Array(GRID)[range(2), x[:2]].sum() == x[2],
        lambda v: {*v[:2]} <= {0, 1, 2} and GRID[0][v[0]] + GRID[1][v[1]] == v[2],
    ),
    "InDomain": (
        SIGNED,
        lambda x: cp.InDomain(x[:2] + x[2], [-3, 0, 1]),
        lambda v: {v[0] + v[2], v[1] + v[2]} <= {-3, 0, 1},
    ),
    "Count": (PLACES, lambda x: cp.Count(x[:3], x[3]) == x[1], lambda v: v[:3].count(v[3]) == v[1]),
    "Among": (PLACES, lambda x: cp.Among(x, [0, 3, 3]) == x[1], lambda v: v.count(0) + v.count(3) == v[1]),
    "NValue": (PLACES, lambda x: cp.NValue(x, excepted=0) == x[1], lambda v: len({*v} - {0}) == v[1]),
    "AllDifferent": (
        PLACES,
        lambda x: cp.AllDifferent(x[:3] + np.arange(3), 2),
        lambda v: len({v[0], v[1] + 1, v[2] + 2, 2}) == 4,
    ),
    "AllDifferent but": (
        PLACES,
        lambda x: cp.AllDifferent(x, excepted=[0]),
        lambda v: max(map(v.count, (1, 2, 3))) < 2,
    ),
    "AllEqual": (PLACES, lambda x: cp.AllEqual(x[0], x[1], 3 - x[2]), lambda v: v[0] == v[1] == 3 - v[2]),
    "Table": (
        SIGNED,
        lambda x: cp.Table(x, [(1, "*", -2), (0, 0, 9), (3, 3, 3)]),
        lambda v: v[::2] == (1, -2) or v == (3, 3, 3),
    ),
    "empty Table": (SIGNED, lambda x: cp.Table(x, []) | (x[0] == 1), lambda v: v[0] == 1),
    "NegativeTable": (SIGNED, lambda x: cp.NegativeTable(x, np.array(GRID)), lambda v: list(v) not in GRID),
    "cardinality": (
        PLACES,
        lambda x: cp.GlobalCardinalityCount(x, [0, 2], [x[3], 1]),
        lambda v: (v.count(0), v.count(2)) == (v[3], 1),
    ),
    "closed cardinality": (
        PLACES,
        lambda x: cp.GlobalCardinalityCount(x[:3], [1, 2], [1, x[3]], closed=True),
        lambda v: (sorted(v[:3]), v[3]) == ([1, 2, 2], 2),
    ),
    "LexLess": (PLACES, lambda x: cp.LexLess(x[:2], x[2:]), lambda v: v[:2] < v[2:]),
    "LexLessEq": (PLACES, lambda x: cp.LexLessEq(x[:2], [x[2], 1]), lambda v: v[:2] <= (v[2], 1)),
    "Precedence": (PLACES, lambda x: cp.Precedence(x, [2, 0]), lambda v: 0 not in v or 2 in v[: v.index(0)]),
    "Inverse": (PLACES, lambda x: cp.Inverse(x[:2], x[2:]), lambda v: v in ((0, 1, 0, 1), (1, 0, 1, 0))),
    "BinPacking": (
        PLACES,
        lambda x: cp.BinPacking(x[:2], [1, 2], x[2:]),
        lambda v: v in ((0, 0, 3, 0), (0, 1, 1, 2), (1, 0, 2, 1), (1, 1, 0, 3)),
    ),
    "NoOverlap": (PLACES, lambda x: cp.NoOverlap(x[:3], [2, x[3], 1]), lambda v: are_apart(v[:3], [2, v[3], 1])),
    "NoOverlap with ends": (
        PLACES,
        lambda x: cp.NoOverlap(x[:2], 1, x[2:]),
        lambda v: v[0] != v[1] and v[2:] == (v[0] + 1, v[1] + 1),
    ),
    "NoOverlap2D": (
        PLACES,
        lambda x: cp.NoOverlap2D(x[:2], x[2:], [2, 3], 2),
        lambda v: are_apart(v[:2], [2, 3]) or are_apart(v[2:], [2, 2]),
    ),
    "Cumulative": (
        PLACES,
        lambda x: cp.Cumulative(x[:3], [2, 3, 1], demand=[1, 2, 1], capacity=x[3]),
        lambda v: peak(v[:3], [2, 3, 1], [1, 2, 1]) <= v[3],
    ),
    "Cumulative of variables": (
        PLACES,
        lambda x: cp.Cumulative(x[:2], [2, x[2]], None, [x[3], 2], 3),
        lambda v: peak(v[:2], [2, v[2]], [v[3], 2]) <= 3,
    ),
    "constants only": (FLAGS, lambda x: cp.AllDifferent([]) & (cp.Maximum(1, 2) == x[:0].sum() + 2), lambda v: True),
}
TOP_LEVEL = {
    "Circuit": (PLACES, cp.Circuit, lambda v: sorted(v) == [0, 1, 2, 3] and all(cycle_length(v, at) == 4 for at in v)),
    "SubCircuit": (PLACES, cp.SubCircuit, is_subcircuit),
    "Regular": (PLACES, lambda x: cp.Regular(x, STEPS, "a", ["c"]), is_accepted),
}


def statement(model):
    return model.as_instance().data.statement


def is_valid(model, solution):
    try:
        model.as_instance().check(solution)
    except InvalidSolution:
        return False
    return True


@pytest.mark.parametrize(("name", "negated"), [*product(CASES, [False, True]), *product(TOP_LEVEL, [False])])
def test_each_operator_and_global_against_brute_force(name, negated):
    domains, constraint, meaning = (CASES | TOP_LEVEL)[name]
    model = cp.Model()
    x = model.intvar([each[0] for each in domains], [each[-1] for each in domains], name="x")
    model += ~cp.AllOf(constraint(x)) if negated else constraint(x)
    wanted = [v for v in product(*domains) if bool((meaning or constraint)(v)) != negated]
    assert [v for v in product(*domains) if is_valid(model, dict(zip(map(str, x), v, strict=True)))] == wanted
    assert salsa.solve("count", model).solutions == len(wanted)


def knapsack():
    model = cp.Model(name="knapsack")
    take = model.intvar(0, 2, shape=4, name="take")
    model += take @ [3, 4, 5, 2] <= 11
    model.maximize(take @ [4, 6, 7, 1])
    return model, take


def test_a_result_is_read_by_the_users_objects():
    model, take = knapsack()
    model.branch_on(take, "input_order", "indomain_max")
    result = salsa.solve("auto", model, time_limit=20)
    assert (result.status, result.objective) == ("optimal", 16)
    assert result.solution == {"take[0]": 1, "take[1]": 2, "take[2]": 0, "take[3]": 0}
    assert model.value(result, take.reshape(2, 2)).tolist() == [[1, 2], [0, 0]]
    assert model.value(result, take).dtype == np.int64
    assert model.value(result, [take[1], take.sum() > 2, 7]).tolist() == [2, 1, 7]
    assert model.value(result.solution, {"first": take[0]}) == {"first": 1}
    model += (take != model.value(result, take)).any()
    assert model.value(result, take[1]) == 2
    model.minimize(abs(take.sum() - 9))
    assert salsa.solve("auto", model, time_limit=20).objective == 5


def test_a_value_needs_a_solution():
    model, take = knapsack()
    with pytest.raises(InvalidSolution, match=r"take\[1\] has no value"):
        model.value({"take[0]": 1}, take)
    with pytest.raises(InputError, match="has no value in this solution"):
        model.value({"take[0]": 0}, 1 // take[0])
    model += False
    with pytest.raises(InvalidSolution, match="status is infeasible"):
        model.value(salsa.solve("auto", model), take)


def test_a_model_goes_where_an_instance_does(tmp_path):
    model, take = knapsack()
    model += model.intvar(values=[-5, 7], name="größe.1") > 0
    for twin, twins_take in (pickle.loads(pickle.dumps((model, take))), copy.deepcopy((model, take))):
        twin += twins_take[1] == 0
        assert salsa.solve("auto", twin, time_limit=20).objective == 15
    result = salsa.solve("auto", model, time_limit=20)
    salsa.write_solution(tmp_path / "plan.xml", model, result.solution)
    assert salsa.read_solution(tmp_path / "plan.xml", model) == result.solution
    assert salsa.check(model, result.solution) == 16


def test_a_file_with_a_model_function_is_a_plugin(tmp_path):
    (tmp_path / "size.txt").write_text("6")
    (tmp_path / "queens.py").write_text(
        "from salsa.problems.csp import AllDifferent, Model\n"
        "def read(path):\n"
        "    model, n = Model(), int(path.read_text())\n"
        "    x = model.intvar(1, n, shape=n)\n"
        "    model += AllDifferent(x), AllDifferent(x + range(n)), AllDifferent(x - range(n))\n"
        "    return model\n"
    )
    assert salsa.solve("count", salsa.read(tmp_path / "size.txt", tmp_path / "queens.py")).solutions == 4


def test_the_statement_has_lines_rows_and_only_plain_ints():
    model = cp.Model()
    x = model.intvar(np.int8(0), 3.0, shape=(2, np.int64(2)), name="x")
    y = model.intvar(values=np.array([5, 1, 2]))
    model += (np.int64(2) * x[0, 0] + np.True_ <= y) & cp.Among(x, np.arange(2)).__eq__(np.float32(1))
    line = inspect.currentframe().f_lineno - 1
    before = statement(model)
    model += (
        cp.Array(np.eye(2))[y, x[0, 1]],
        cp.InDomain(y, np.arange(3)),
        cp.Cumulative(x[0], np.ones(2), None, True, 2.0),
    )
    stated = statement(model)
    assert (len(before.requirements), stated.source, stated.requirements[0].line) == (2, __file__, line)
    assert [[variable.name for variable in row] for row in stated.rows] == [
        ["x[0][0]", "x[0][1]", "x[1][0]", "x[1][1]"]
    ]
    assert [variable.domain for variable in stated.variables[3:]] == [((0, 3),), ((1, 2), (5, 5))]
    waiting = [each.expression for each in stated.requirements] + [each.domain for each in stated.variables]
    for part in waiting:
        waiting += part.arguments if isinstance(part, Call) else part if isinstance(part, tuple) else ()
        assert type(part).__name__ in ("int", "tuple", "Call", "Variable")


MISTAKES = [
    (lambda m, x: 1 if x[0] == x[1] else 0, "neither True nor False"),
    (lambda m, x: m.add(0 <= x[0] <= 5), "neither True nor False"),
    (lambda m, x: m.add(0 <= x <= 5), "neither True nor False"),
    (lambda m, x: m.add(x[0] > 0 and x[1] > 0), "neither True nor False"),
    (lambda m, x: m.add(not x[0] > 0), "neither True nor False"),
    (lambda m, x: m.add(x[0] in [1, 2]), "neither True nor False"),
    (lambda m, x: m.add(1 in x), "neither True nor False"),
    (lambda m, x: m.add([x[0], x[1]] == [1, 2]), "neither True nor False"),
    (lambda m, x: max(x), "neither True nor False"),
    (lambda m, x: min(x[0], 3), "neither True nor False"),
    (lambda m, x: all(x > 0), "neither True nor False"),
    (lambda m, x: any(x[:1] > 0), "neither True nor False"),
    (lambda m, x: np.sort(x), "neither True nor False"),
    (lambda m, x: np.array_equal(x, [1, 2, 3]), "neither True nor False"),
    (lambda m, x: COSTS[x[0]], r"Array\(entries\)\[index\]"),
    (lambda m, x: x[0] == 1 | x[1] == 2, "put comparisons in brackets"),
    (lambda m, x: m.add(x[0] + 1), "is a number where"),
    (lambda m, x: m.add(None), "not None"),
    (lambda m, x: x[0] == "a", "not 'a'"),
    (lambda m, x: x[0] * 0.5, "0.5 is not a whole number"),
    (lambda m, x: x @ np.array([1, 2.5, 1]), "2.5 is not a whole number"),
    (lambda m, x: x <= math.inf, "inf is not a whole number"),
    (lambda m, x: x[0] < math.nan, "nan is not a whole number"),
    (lambda m, x: x[0] < 10**30, "beyond the limit"),
    (lambda m, x: x / 2, "write `//`"),
    (lambda m, x: np.sqrt(x), "sqrt does not work"),
    (lambda m, x: x + np.ones(2), "could not be broadcast"),
    (lambda m, x: x[x > 0].sum(), "multiply by them"),
    (lambda m, x: x[x[0], 1], "at most one index"),
    (lambda m, x: cp.Array(GRID)[5, x[0]], "out of bounds"),
    (lambda m, x: cp.Array([[1], [1, 2]]), "one length"),
    (lambda m, x: x[0] + cp.Model().boolvar(), "another model"),
    (lambda m, x: cp.Model().add(x > 0), "another model"),
    (lambda m, x: cp.Model().minimize(x[0]), "another model"),
    (lambda m, x: cp.Model().value({}, x), "another model"),
    (lambda m, x: m.minimize(x), "not an array"),
    (lambda m, x: m.intvar(3, 2), "above the upper bound"),
    (lambda m, x: m.intvar(3), "both bounds"),
    (lambda m, x: m.intvar(values=[]), "at least one value"),
    (lambda m, x: m.intvar(0, x[0]), "a constant is needed"),
    (lambda m, x: m.intvar(0, [1, 2], shape=3), "do not fit"),
    (lambda m, x: m.intvar(0, [1, 10**13]), "beyond the limit"),
    (lambda m, x: m.boolvar(shape=(10**5, 10**5)), "more than the limit"),
    (lambda m, x: m.boolvar(name="x"), "is taken"),
    (lambda m, x: m.boolvar(name="x[1]"), "is taken"),
    (lambda m, x: m.boolvar(name="a b"), "a name must be"),
    (lambda m, x: m.branch_on(x, "first_fial"), "did you mean first_fail"),
    (lambda m, x: m.branch_on(x + 1), "expected variables"),
    (lambda m, x: m.rule(len), "Predicate"),
    (lambda m, x: ~cp.Circuit(x), "can only be added"),
    (lambda m, x: (x[0] > 0).implies(cp.Regular(x, STEPS, "a", ["c"])), "can only be added"),
    (lambda m, x: m.minimize(cp.SubCircuit(x)), "can only be added"),
    (lambda m, x: cp.Regular(x, STEPS, "z", ["c"]), "in no transition"),
    (lambda m, x: cp.AllDifferent(dict(enumerate(x))), r"\.values\(\)"),
    (lambda m, x: cp.Table(x, [[1, 2]]), "needs 3 values"),
    (lambda m, x: cp.Maximum([]), "at least one"),
    (lambda m, x: cp.LexLess(x, x[:2]), "equally long"),
    (lambda m, x: cp.NoOverlap(x, [1, 2]), "each of the 3 tasks"),
    (lambda m, x: cp.Cumulative(x, 1, [1, 1, 1], 2), "needs demand"),
    (lambda m, x: cp.BinPacking(x, x, x), "a constant is needed"),
]


@pytest.mark.parametrize(("mistake", "cause"), MISTAKES)
def test_a_mistake_is_refused_with_its_line(mistake, cause):
    model = cp.Model()
    x = model.intvar(0, 5, shape=3, name="x")
    with pytest.raises(InputError, match=cause) as raised:
        mistake(model, x)
    assert str(raised.value).startswith(f"{__file__}:{mistake.__code__.co_firstlineno}: ")
    assert (len(statement(model).variables), statement(model).requirements) == (3, [])


@pytest.mark.parametrize("count", [5_000, pytest.param(100_000, marks=pytest.mark.slow)])
def test_long_chains_are_flat(count):
    model = cp.Model()
    x = model.boolvar(shape=count)
    either, both = False, True
    for each in x:
        either, both = each | either, both & each
    model.minimize(sum(3 * each - 1 for each in x))
    model += either, ~both
    stated = statement(model)
    assert stated.objective.arguments == ((3,) * count + (1,), (*stated.variables, -count))
    assert stated.requirements[0].expression.arguments[0][:-1] == tuple(reversed(stated.variables))
    assert stated.requirements[1].expression.arguments[0].arguments[0][1:] == tuple(stated.variables)
    assert len(pickle.loads(pickle.dumps(both)).node.arguments[0]) == count + 1


def test_a_sum_that_is_used_twice_at_each_step_stays_small():
    total = cp.Model().boolvar()
    for _ in range(50):
        total = total + total
    assert total.node.arguments[0] == (2**50,)


@pytest.mark.parametrize(
    "deeper", [lambda e: abs(e - 1), lambda e: cp.Maximum(-e, 0), lambda e: cp.Array([[0, e], [1, 0]])[0, e > 0]]
)
def test_nesting_works_up_to_its_limit(deeper):
    model = cp.Model()
    nested = [model.intvar(0, 1)]
    with pytest.raises(InputError, match=f"deeper than the limit of {MOST_NESTING}"):
        for _ in range(MOST_NESTING + 1):
            nested.append(deeper(nested[-1]))
    model.minimize(nested[-1])
    assert content_digest(model.as_instance().data)
    assert salsa.solve("auto", pickle.loads(pickle.dumps(model)), time_limit=20).status == "optimal"
