import gzip
import itertools
import lzma
import pickle
import random
from functools import cache

import numpy as np
import pytest

import salsa
from salsa.problems.sat import Sat, lookahead
from salsa.problems.sat.clauses import Theory
from salsa.problems.sat.formula import Formula
from salsa.problems.sat.resolvents import short_resolvents

SEEDS = range(150)
CLEAN = "c an example\np cnf 5 3\n1 -2 0\n2 3 -4 0\n-1 0\n"


def theory(variables, clauses):
    literals, ends = np.array([*itertools.chain(*clauses)], np.int64), np.cumsum([0, *map(len, clauses)])
    return Theory(Formula(variables, literals, ends, np.arange(len(clauses))))


@cache
def case(seed):
    """Near the threshold, with repeated literals, and now and then short or empty clauses."""
    rng = random.Random(seed)
    count = rng.randint(1, 16)
    widths = rng.choice([[3], [4], [5], [5], [2, 3, 3, 3, 5], [0, 1, 1, *[2, 3, 3, 4] * 20]])
    literals = [sign * variable for variable in range(1, count + 1) for sign in (1, -1)]
    clauses = [rng.choices(literals, k=rng.choice(widths)) for _ in range(count * {4: 11, 5: 26}.get(widths[0], 4))]
    rows, holds = np.arange(2**count), np.ones(2**count, bool)
    for clause in clauses:
        holds &= np.any([rows >> abs(literal) - 1 & 1 == (literal > 0) for literal in clause], axis=0)
    return salsa.Instance(Sat(), theory(count, clauses)), bool(holds.any())


def read(tmp_path, content, name="formula"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return salsa.read(tmp_path / name)


def test_the_formulas_are_a_fair_mix():
    assert 40 < sum(case(seed)[1] for seed in SEEDS) < 110
    assert sum(salsa.solve("deterministic", case(seed)[0]).backtracks > 0 for seed in SEEDS) > 10


@pytest.mark.parametrize(
    "term",
    [
        "deterministic",
        "gomes",
        "auto",
        "DFS(weighted, gentlest)",
        "RESTART(CONSTANT(1), DFS(TIES(binaries,90), UNIFORM), memory=true)",
    ],
)
def test_complete_searches_agree_with_brute_force(term):
    for seed in SEEDS:
        instance, is_satisfiable = case(seed)
        assert salsa.solve(term, instance, seed=seed).status == ("feasible" if is_satisfiable else "infeasible")


def test_repetitions_and_tautologies_are_left_out():
    tidied = theory(3, [(2, 1, 2), (), (3, 1, -3), (1, 2), (-1,), (), (-2, 3)])
    assert tidied.clauses.tuples() == [(0, 2), (), (1,), (3, 4)]
    assert list(map(tidied.number_in_file, range(4))) == [0, 1, 4, 6]


def test_resolvents_follow_from_the_clauses():
    clauses = theory(6, [(1, 2, 3), (-1, 2, 4), (2, -4), (5, 6), (5, -6)]).clauses
    assert set(short_resolvents(clauses)) == {(2, 4, 6), (1, 2), (2, 4), (8,)}


def test_a_look_ahead_may_be_spread_over_many_calls(monkeypatch):
    """As Python, where the slice can be made small."""
    monkeypatch.setattr("salsa.search.run.Run.compile", lambda *_: None)
    whole = [salsa.solve("deterministic", case(seed)[0]) for seed in SEEDS[:40]]
    monkeypatch.setattr(lookahead, "WORK_AT_A_TIME", 1)
    for seed, expected in enumerate(whole):
        sliced = salsa.solve("deterministic", case(seed)[0])
        assert (sliced.status, sliced.solution, sliced.nodes) == (expected.status, expected.solution, expected.nodes)


def test_a_move_foresees_the_clauses_that_it_breaks():
    for seed in SEEDS[:60]:
        rng, instance = random.Random(seed), case(seed)[0]
        moves, clauses = instance.problem.moves(instance.data), instance.data.clauses.tuples()
        for clause in rng.choices(range(len(clauses)), k=30) if all(clauses) and clauses else ():
            choice, before = rng.randrange(moves.choices(clause)), set(moves.troubled.items[: moves.troubled.size])
            foreseen = moves.conflicts(clause, choice)
            moves.move(clause, choice)
            false = {number for number, literals in enumerate(clauses) if not moves.is_true[list(literals)].any()}
            assert (set(moves.troubled.items[: moves.troubled.size]), len(false - before)) == (false, foreseen)


def test_minconflicts_is_a_walksat(tmp_path):
    salsa.generate("sat", tmp_path / "random", {"variables": 2000, "ratio": 3.8})
    instance = pickle.loads(pickle.dumps(salsa.read(tmp_path / "random")))
    assert salsa.solve("MINCONFLICTS(0.3)", instance).status == "feasible"
    stuck = salsa.solve("ERA(report=true)", read(tmp_path, "p cnf 1 2\n1 0\n-1 0\n"))
    assert stuck.status == "unknown"
    assert stuck.conflicts in {(f"clause {n}, in line {n + 1}, has no true literal",) for n in (1, 2)}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN + "%\n0\n\n",
        "c\n\np  cnf\t5 3 \r\n 1\t-2\r\n0 2 3\r\nc late\r\n-4 0\tc later\r\n-1\r\n",
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
        lzma.compress(CLEAN.encode()),
    ],
)
def test_satlibs_habits(tmp_path, content):
    instance = read(tmp_path, content)
    formula = instance.data.formula
    assert (formula.literals.tolist(), formula.first_literal.tolist()) == ([1, -2, 2, 3, -4, -1], [0, 2, 5, 6])
    salsa.write_solution(tmp_path / "out", instance, (-1, -2, 3))
    assert (tmp_path / "out").read_text() == "s SATISFIABLE\nv -1 -2 3 -4 -5 0\n"
    assert salsa.read_solution(tmp_path / "out", instance) == (-1, -2, 3, -4, -5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-4", "-6"), "f.cnf:4: the literal -6 is beyond the header's 5 variables"),
        (CLEAN.replace("p cnf 5 3\n", ""), "f.cnf:2: expected a header"),
        ("c nothing\n", "f.cnf:1: the header.* is missing"),
        (CLEAN[:-3], "f.cnf:5: the file seems cut off"),
        (CLEAN.replace("-4", "x"), "f.cnf:4: 'x' is not a literal"),
        (CLEAN.replace("-1 0\n", ""), "f.cnf:4: the header declares 3 clauses, but the file has 2"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-6], r"f.cnf:6: the archive is truncated"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, content, message):
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, content, "f.cnf")


@pytest.mark.parametrize(
    ("literals", "fault"), [((1, -2, 3), "clause 3, in line 5"), ((1, -1), "both"), ((6,), "no variable 6")]
)
def test_the_checker_names_the_fault(tmp_path, literals, fault):
    with pytest.raises(salsa.InvalidSolution, match=fault):
        salsa.check(read(tmp_path, CLEAN), literals)


def test_declared_variables_cost_nothing(tmp_path):
    instance = read(tmp_path, "p cnf 900000000000 2\n899999999999 7 0\n-7 0\n")
    salsa.write_solution(tmp_path / "out", instance, salsa.solve("auto", instance).solution)
    assert (tmp_path / "out").read_text() == "s SATISFIABLE\nv -7 899999999999 0\n"
