"""Arguments in the wrong order, or of the wrong type, get a message that says so."""

from pathlib import Path

import numpy as np
import pytest

import salsa

pytestmark = pytest.mark.usefixtures("plain_plugin")


@pytest.fixture
def formula(plain_plugin):
    Path("f.cnf").write_text("p cnf 2 1\n1 2 0\n")
    Path("answer").write_text("s SATISFIABLE\nv 1 2 0\n")
    Path("term.txt").write_text("# complete\nDFS()\n")
    Path("plan").write_text("1 2\n")
    return salsa.read("f.cnf")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run f.cnf auto", "the term and the instance are swapped: write salsa run auto f.cnf"),
        ("run f.cnf term.txt", "swapped: write salsa run term.txt f.cnf"),
        ("run f.cnf DFS()", "swapped: write salsa run 'DFS()' f.cnf"),
        ("run items term.txt --problem plain.py", "swapped: write salsa run term.txt items"),
        ("run items term.txt --problem roundrobin", "swapped: write salsa run term.txt items"),
        ("tune f.cnf term.txt --budget 1 --time-limit 1 --out tuned", "'term.txt' is a term, not an instance"),
        ("bench --terms f.cnf --instances auto --out bench", "'auto' is a term, not an instance; are the two swapped"),
        ("fmt f.cnf", "f.cnf looks like an instance of the sat problem"),
        ("check answer f.cnf", "the instance and the solution are swapped: write salsa check f.cnf answer"),
        ("check plan items --problem plain.py", "swapped: write salsa check items plan"),
    ],
)
def test_a_swap_is_named(command, formula, line, message):
    status, printed, said = command(line)
    assert (status, printed) == (2, "")
    assert message in said


@pytest.mark.parametrize("line", ["run auto absent", "run atuo f.cnf", "check f.cnf term.txt", "check plan answer"])
def test_other_faults_are_not_called_swaps(command, formula, line):
    status, _, said = command(line)
    assert (status, "swapped" in said) == (2, False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: salsa.solve("f.cnf", "auto"), r"swapped: write solve\('auto', 'f.cnf'\)"),
        (lambda f: salsa.solve(f, "auto"), r"term and instance are swapped: write solve\(term, instance\)"),
        (lambda _: salsa.solve("f.cnf", salsa.parse("DFS()")), "instance and term are swapped"),
        (lambda f: salsa.check((1, 2), f), "instance and solution are swapped"),
        (lambda f: salsa.read_solution(f, "answer"), "path and instance are swapped"),
        (lambda f: salsa.write_solution("out", (1, 2), f), "instance and solution are swapped"),
        (lambda f: salsa.solve(None, f), "solve's term must be .*, not None$"),
        (lambda _: salsa.solve("auto", 7), "solve's instance must be .*, not 7$"),
        (lambda f: salsa.solve("auto", f, on_best=3), "on_best must be a function"),
        (lambda f: salsa.solve("auto", f, clock=1), "clock must be text"),
        (lambda f: salsa.solve("auto", f, seed="1"), "seed must be a whole number"),
        (lambda f: salsa.solve("auto", f, start=3), "start does not have the form of a solution"),
        (lambda f: salsa.check(f, "answer"), "solution is a file's name"),
        (lambda f: salsa.check(f, 3), "solution does not have the form"),
        (lambda _: salsa.check("f.cnf", (1, 2)), "check's instance must be an Instance, as salsa.read gives"),
        (lambda _: salsa.parse(b"DFS()"), "parse's text must be text"),
        (lambda _: salsa.percent("10"), "amount must be a number"),
        (lambda _: salsa.read(None), "read's path must be"),
        (lambda _: salsa.read("f.cnf", 3), "read's problem must be"),
        (lambda _: salsa.read("f.cnf", options=["header=ignore"]), "read's options must be a dict"),
        (lambda _: salsa.read("f.cnf", options={1: 2}), "read's options must be a dict"),
        (lambda _: salsa.generate(None, "out"), "generate's problem must be"),
        (lambda _: salsa.generate("sat", "out", seed=[1]), "generate's seed must be"),
        (lambda _: salsa.generate("sat", "out", force="no"), "force must be True or False"),
    ],
)
def test_a_wrong_argument_is_named(formula, call, message):
    with pytest.raises(salsa.InputError, match=message):
        call(formula)


def test_a_result_stands_for_its_solution():
    instance = salsa.read(Path("items"), Path("plain.py"), options=[])
    result = salsa.solve("DFS()", instance, seed=np.int64(1), time_limit=np.float32(60))
    assert salsa.check(instance, result.solution) == 9
    assert salsa.check(instance, result) == 9
