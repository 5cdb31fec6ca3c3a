import functools
import inspect
import itertools
import math
import os
import pickle
import subprocess
import sys
import types
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import salsa
from salsa import InputError
from salsa.kernel.jit import share
from salsa.kernel.routine import compile_all
from salsa.plugin import Rule, Rules
from tests.support.packing import Load, Scratch, packing

ROOT = Path(__file__).parent.parent.parent
LOAD = Load(np.array([0, 2]), 0)
RATE = 2.0


def compiled_rules(*rules, most=1e12):
    together = Rules(rules, Scratch([0, 2]), most)
    compile_all(together.routines, lambda: None)
    return together


def total_in_machine_code(*rules):
    together = compiled_rules(*rules)
    together.uncompiled = [type(routine)(lambda: pytest.fail("it ran as Python")) for routine in together.uncompiled]
    return together.total()


def line_of(function, marker):
    lines, first = inspect.getsourcelines(function)
    return f"{__file__}:{first + next(number for number, line in enumerate(lines) if marker in line)}: "


def scaled(amount):
    return RATE * amount


def priced(load, prices, *, bonus, floor=1):
    return scaled(prices[load.items].sum()) - bonus + floor


def apart(load, kinds):
    for item in load.items:
        if kinds[item] != kinds[load.items[0]]:
            return math.inf
    return -1.5 * len(load.items)


def by_table(load):
    return {"light": 0, "heavy": math.fsum([6])}["heavy" if load.weight > 9 else "light"]


def test_numpy_expressions_helpers_and_keywords_compile_and_are_never_stale(monkeypatch):
    rule = Rule(priced, {"prices": [1, 10, 100], "bonus": 3})
    assert total_in_machine_code(rule) == rule(LOAD) == 200
    monkeypatch.setitem(globals(), "RATE", 3.0)
    assert total_in_machine_code(rule) == 301
    monkeypatch.setitem(globals(), "scaled", lambda amount: -amount)
    assert total_in_machine_code(rule) == -103


def test_a_helper_in_a_closure_or_a_module_compiles():
    module = types.ModuleType("tariffs")
    module.toll, module.base = lambda count: 5 * count, 100
    half = lambda amount: amount / 2  # noqa: E731
    rule = Rule(lambda load: half(module.toll(len(load.items))) + module.base)
    assert total_in_machine_code(rule) == 105
    module.toll = lambda count: 7 * count
    assert total_in_machine_code(rule) == 107


def test_the_sum_stops_at_a_rule_that_forbids():
    allows, forbids = (Rule(apart, {"kinds": kinds}) for kinds in ([1, 0, 1], [1, 0, 2]))
    assert total_in_machine_code(allows, allows) == -6
    assert Rules([forbids, Rule(lambda load: 1 / 0)], Scratch([0, 2])).total() == math.inf


def test_the_layout_does_not_depend_on_the_rules():
    none, some = Rules([], Scratch([0])), Rules([Rule(apart, {"kinds": [1]}), Rule(by_table)], Scratch([0]))
    share(none), share(some)
    assert none._layout is some._layout
    assert (none.exist, none.total(), some.exist) == (False, 0, True)


@pytest.mark.parametrize(
    ("function", "arrays", "warned"), [(None, {}, 0), (apart, {"kinds": [0, 1, 1, 0, 1]}, 0), (by_table, {}, 1)]
)
def test_a_search_agrees_with_brute_force(function, arrays, warned):
    instance, objectives = packing(function, **arrays).as_instance(), []
    for plan in (plan for size in range(6) for plan in itertools.combinations(range(5), size)):
        with suppress(salsa.InvalidSolution):
            objectives.append(salsa.check(instance, plan))
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        results = [salsa.solve(term, instance) for term in ("DFS(profit)", "BEST(DFS(profit), DFS(profit))")]
    assert {(result.status, result.objective) for result in results} == {("optimal", max(objectives))}
    assert ["by_table runs as Python" in str(warning.message) for warning in heard] == [True] * warned


def past_the_end(load, prices):
    total = 0.0
    for item in load.items:
        total += prices[item]  # here
    return total


def forgets(load, prices):
    if len(load.items) > 1:
        return None  # here
    return prices[0]


def not_a_number(load, prices):
    if len(load.items) > 1:
        return prices[0] / prices[0]  # here
    return 0.0


def yes_or_no(load, prices):
    return load.weight < 99  # here


def too_dear(load, prices):
    return -2e12  # here


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (past_the_end, "raised IndexError"),
        (forgets, "returned None"),
        (not_a_number, "returned NaN"),
        (yes_or_no, "returned True, which is not a cost"),
        (too_dear, "returned -2e+12"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_fault_in_machine_code_is_told_with_its_line(function, cause):
    with pytest.raises(InputError) as caught:
        salsa.solve("DFS(profit)", packing(function, prices=[0.0]).as_instance())
    assert str(caught.value).startswith(f"{line_of(function, '# here')}the rule {function.__name__} {cause}")


def mixed(load):
    return False if len(load.items) > 1 else 2.5


def writes(load):
    load.items[0] = 7
    return 0


@pytest.mark.parametrize(("function", "cause"), [(mixed, "returned False"), (writes, "read-only")])
def test_machine_code_lets_nothing_pass_that_python_refuses(function, cause):
    with pytest.warns(RuntimeWarning, match="runs as Python"), pytest.raises(InputError, match=cause):
        compiled_rules(Rule(function)).total()


def test_a_space_may_allow_less():
    with pytest.raises(InputError, match="from -2 to 2"):
        compiled_rules(Rule(apart, {"kinds": [1, 0, 1]}), most=2).total()


@pytest.mark.parametrize("value", [-math.inf, "3", [1], np.ones(1), 1j, 10**400, np.True_])
def test_what_is_not_a_cost_is_refused(value):
    with pytest.raises(InputError, match=r"test_rules.py:\d+: the rule <lambda> returned"):
        Rule(lambda load: value)(LOAD)


def test_the_warning_says_why():
    fees = [4, 5]
    with pytest.warns(RuntimeWarning, match="reads a list that is not its own"):
        assert compiled_rules(Rule(lambda load: fees[load.weight])).total() == 4


def test_any_callable_runs_as_python():
    with pytest.warns(RuntimeWarning, match="apart runs as Python"):
        assert compiled_rules(Rule(functools.partial(apart, kinds=[1, 0, 1]))).total() == -3


@pytest.mark.parametrize(
    ("function", "arrays", "cause"),
    [
        (3, {}, "must be a function"),
        (apart, [1], "by name"),
        (apart, {}, "missing a required argument: 'kinds'"),
        (apart, {"kind": [1]}, "did you mean kinds"),
        (apart, {"a b": [1]}, "cannot have an array named"),
        (lambda kinds: 0, {"kinds": [1]}, "needs a first parameter"),
        (apart, {"kinds": ["a"]}, "holds text"),
        (apart, {"kinds": [1, None]}, "missing"),
        (apart, {"kinds": [[1], [1, 2]]}, "rows of one length"),
        (apart, {"kinds": {1: 2}}, "array of numbers"),
    ],
)
def test_a_bad_rule_is_refused_when_it_is_made(function, arrays, cause):
    with pytest.raises(InputError, match=cause):
        Rule(function, arrays)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_series_become_arrays(library):
    kinds = Rule(apart, {"kinds": pytest.importorskip(library).Series([True, False])}).arrays["kinds"]
    assert (kinds.dtype, kinds.tolist()) == (bool, [True, False])


def test_arrays_are_contiguous_copies():
    given = np.arange(6, dtype=np.int8).reshape(2, 3).T
    kinds = Rule(apart, {"kinds": given}).arrays["kinds"]
    given[0, 0] = 9
    assert (kinds.dtype, kinds.flags.c_contiguous, kinds[0].tolist()) == (np.int64, True, [0, 3])


def test_a_closure_pickles():
    extra = 4
    assert pickle.loads(pickle.dumps(Rule(lambda load, a: a[1] + extra, {"a": [1, 2]})))(LOAD) == 6


def test_indices_are_checked_without_the_setting_and_the_code_is_cached():
    script = """
import sys
from salsa import InputError
from salsa.kernel.routine import compile_all
from salsa.plugin import Rule, Rules
from tests.support.packing import Scratch
def last(prices, items): return prices[items[-1]]
for items in ([0], [5]):
    rules = Rules([Rule(lambda load, prices: last(prices, load.items), {"prices": [1.5]})], Scratch(items))
    compile_all(rules.routines, lambda: None)
    try: print(rules.total(), rules.routines[0].argument != 0)
    except InputError as error: print(error)
print("numba" in sys.modules)
"""
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_BOUNDSCHECK"}
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", script], env=environment, cwd=ROOT, capture_output=True, text=True)
        assert done.stdout.startswith("1.5 True\n<string>:7: the rule <lambda> raised IndexError"), done.stderr
    assert done.stdout.endswith("False\n")
