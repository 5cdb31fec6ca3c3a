"""salsa as MiniZinc's solver: the configuration, the flags, and the library against Gecode."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import salsa
from salsa.api import prepare
from salsa.cli import app
from salsa.search.run import Settings

SALSA = [sys.executable, "-m", "salsa"]
needs_driver = pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc is not installed")
# Each is a constraint, and what its FlatZinc must hold. The variables that it names are declared for it.
VARIABLES = {
    "x": "array[0..2] of var -1..2",
    "y": "array[2..4] of var 0..2",
    "z": "array[3..6] of var 2..7",
    "w": "array[0..2] of var 0..2",
    "v": "array[0..2] of var 0..1",
    "p": "array[1..3] of var bool",
    "q": "array[1..2] of var bool",
    "e": "array[1..0] of var 0..1",
    "a": "var -3..3",
    "b": "var -2..3",
    "c": "var -9..9",
    "r": "var bool",
    "s": "var set of 1..3",
    "t": "var set of 2..4",
}
GLOBALS = [
    ("all_different(x)", "fzn_all_different_int"),
    ("all_different([a, a, b])", ""),
    ("alldifferent_except_0(x)", "fzn_alldifferent_except"),
    ("alldifferent_except(x, {-1, 2, 9})", "fzn_alldifferent_except"),
    ("table([a, b, a], [| 1, 2, 1 | 1, 2, 2 | -3, 0, -3 | 7, 0, 7 | 1, 2, 1 |])", "salsa_table"),
    ("table(q, [| true, false | false, false |])", "salsa_table"),
    ("regular(x, 2, 2, [| 2, 1 | 0, 1 |], 1, {1})", "salsa_regular"),
    ("regular(x, 2, 0..1, array2d(1..2, 0..1, [2, 1, 0, 1]), 2, 1..2)", "salsa_regular"),
    ('regular([y[i] + 1 | i in 2..4], "1* (2 | 3) .")', "salsa_regular"),
    ("regular_nfa(x, 2, 2, [| {1, 2}, {1} | {}, {2} |], 1, {2})", "salsa_regular_nfa"),
    ("regular_nfa(x, 2, 0..1, array2d(1..2, 0..1, [{1, 2}, {1}, {}, {2}]), 1, {2})", "salsa_regular_nfa"),
    ("count(x, a, b)", "fzn_count_eq"),
    *((f"count_{how}(x, 1, b)", "fzn_count_eq") for how in ("geq", "gt", "leq", "lt", "neq")),
    ("count(e, 1, b)", ""),
    ("count(each in x)(each = 2) >= 2", "fzn_count_eq"),
    ("global_cardinality(x, [2, 0, 7], [a, b, 0])", "salsa_cardinality"),
    ("global_cardinality(y, [1, 1], [a, b]) /\\ a <= 1", "fzn_count_eq"),
    ("global_cardinality_closed(x, [2, 0], [a, b])", "salsa_cardinality"),
    ("global_cardinality(x, [2, 0], [0, 0], [2, 2])", "salsa_cardinality"),
    ("global_cardinality(x, [2, 0, 2], [-1, 1, 1], [9, 1, 2])", ""),
    ("global_cardinality(x, [2], [2], [1])", ""),
    ("global_cardinality_closed(x, [2, 0, 1], [1, 0, 0], [3, 1, 1])", "salsa_cardinality"),
    ("nvalue(a, x)", "fzn_nvalue"),
    *((f"lex_{how}(x, y)", "salsa_lex") for how in ("less", "lesseq")),
    *((f"lex_{how}({lists})", "salsa_lex") for how in ("less", "lesseq") for lists in ("p, q", "q, p")),
    ("inverse(x, [y[i] | i in 2..4])", ""),
    ("inverse(array1d(2..4, x), array1d(0..2, [z[3], z[4], z[5]])) /\\ z[6] = 2", "salsa_inverse"),
    ("inverse(w, array1d(0..1, [a, b]))", ""),
    ("circuit(z)", "salsa_subcircuit"),
    ("circuit([a])", ""),
    ("subcircuit(z)", "salsa_subcircuit"),
    ("subcircuit(x)", "salsa_subcircuit"),
    ("bin_packing(3, x, array1d(0..2, [2, 0, 2]))", "salsa_bin_packing"),
    ("bin_packing_capa(array1d(0..2, [3, 2, 2]), x, array1d(0..2, [2, 1, 2]))", "salsa_bin_packing"),
    ("bin_packing_load(array1d(-1..0, [a, b]), x, array1d(0..2, [2, 1, 0]))", "salsa_bin_packing"),
    ("disjunctive(x, w)", "fzn_disjunctive"),
    ("disjunctive([0, a], [2, b])", "fzn_disjunctive"),
    ("disjunctive_strict(x, w)", "fzn_disjunctive_strict"),
    ("disjunctive_strict([0], [b])", ""),
    *((f"{name}(w, v, array1d(0..2, [2, r, 1]), v)", "salsa_diffn") for name in ("diffn", "diffn_nonstrict")),
    *((f"{name}([0, a], [0, r], [2, b], [1, 1])", "") for name in ("diffn", "diffn_nonstrict")),
    ("cumulative(w, array1d(0..2, [2, r, 1]), v, b)", "fzn_cumulative"),
    ("cumulative([a, b, 0], [2, 0, 3], [1, 5, 1], 2)", "fzn_cumulative"),
    ("value_precede(2, 0, x)", "salsa_precedence"),
    ("value_precede(1, 1, x)", ""),
    ("value_precede_chain([2, -1, 0], x)", "salsa_precedence"),
    ("value_precede_chain([5, 0, 1], x)", "salsa_precedence"),
    ("seq_precede_chain(x)", "salsa_precedence"),
]
BUILTINS = [
    ("a = max(x) /\\ b = min(x)", "array_int_maximum"),
    ("c = max(a, b) - min(a, b)", "int_m"),
    ("c = abs(a) * b", "int_times"),
    ("c = a div b", "int_div"),
    ("c = a mod b", "int_mod"),
    ("r <-> a div b = 1", "int_div"),
    ("c = pow(a, 2)", "salsa_pow"),
    ("c = pow(a, 3)", "salsa_pow"),
    ("x[a] = b", "salsa_element"),
    ("r <-> [4, 0, 2][a] = b", "salsa_element"),
    ("p[a] != r", "salsa_bool_element"),
    ("array2d(0..1, -1..1, [3, 1, c, 1, 5, 9])[a, b] = 1", "salsa_matrix"),
    ("array2d(0..1, -1..0, [true, q[1], q[2], false])[a, b] = r", "salsa_bool_matrix"),
    ("r <-> (p[1] \\/ not p[2] \\/ p[3])", "bool_clause_reif"),
    ("xorall(p) /\\ (r <-> (q[1] xor q[2]))", "xor"),
    ("(forall(p) \\/ a < b) /\\ (exists(q) -> 2 * a != b + 1)", "_reif"),
    ("r <-> a in {-3, 0, 1}", "set_in_reif"),
    ("a in {-3, 0, 1} \\/ b in 1..2", "set_in_reif"),
    ("card(s diff t) = a /\\ (b in s symdiff t \\/ t subset s)", "bool"),
    ("c = if r then a else b endif", ""),
    ("card(s union t) = a /\\ b in s", "bool"),
    ("[s, t, {2}][a] = {2} /\\ s != t", "bool"),
    ("array2d(0..1, 1..2, [s, {1}, {2}, {}])[a, b] = {2}", "bool"),
]
REIFIED = [
    *("all_different(x)", "alldifferent_except_0(x)", "count(x, 1, b)", "count_leq(x, 1, b)", "nvalue(a, y)"),
    *("table([a, b], [| 1, 2 | 0, 0 |])", "lex_less(v, w)", "inverse(w, v)", "disjunctive(w, v)"),
    *("global_cardinality(x, [2, 0], [0, 1], [1, 2])", "global_cardinality(w, [2, 0], [a, 1])"),
    *("bin_packing(3, x, array1d(0..2, [2, 1, 2]))", "c = pow(a, 2)"),
    *("cumulative([a, b, 0], [2, 1, 3], [1, 1, 1], 2)", "diffn([0, a], [0, b], [2, 1], [1, 2])"),
]
CASES = [*GLOBALS, *BUILTINS, *((f"r <-> {constraint}", "") for constraint in REIFIED)]

PAIRS = "var 1..3: a :: output_var;\nvar 1..3: b :: output_var;\nvar 1..2: hidden;\nconstraint int_lt(a, b);\n"


def call(*words, **how):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=300, check=False, **how)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def model_text(constraint):
    words = set("".join(letter if letter.isalnum() or letter == "_" else " " for letter in constraint).split())
    declared = "".join(f"{kind}: {name};\n" for name, kind in VARIABLES.items() if name in words)
    return f'include "globals.mzn";\n{declared}constraint {constraint};\nsolve satisfy;\n'


def solutions_in(output):
    *solutions, status = output.split("----------\n")
    assert status == ("==========\n" if solutions else "=====UNSATISFIABLE=====\n")
    return sorted(sorted(solution.splitlines()) for solution in solutions)


def every_solution(file):
    """As `salsa flatzinc -a` prints them, without a process for each model."""
    instance, lines = salsa.read(file), []
    transcript, run = instance.problem.transcript_for(instance.data), prepare("count", instance, Settings())
    run.hear_leaves(lambda leaf: lines.append(transcript.improved(None, lambda: leaf.solution)))
    run.compile()
    result = run.search()
    return "".join(lines) + transcript.ended(result.status, None, None, result.solutions is not None or not lines)


def golomb(marks):
    """FlatZinc that has solutions at once, and no proof for hours."""
    pairs = [(i, j) for j in range(marks) for i in range(j)]
    lines = [f"var 0..{marks**3}: m{i} :: output_var;" for i in range(marks)]
    lines += [f"var 1..{marks**3}: d{i}_{j};" for i, j in pairs]
    lines += [f"constraint int_lin_eq([1,-1,-1],[m{j},m{i},d{i}_{j}],0):: defines_var(d{i}_{j});" for i, j in pairs]
    lines.append(f"constraint fzn_all_different_int([{','.join(f'd{i}_{j}' for i, j in pairs)}]);")
    return "\n".join([*lines, f"solve minimize m{marks - 1};"])


@pytest.fixture(scope="module")
def configuration():
    return call(*SALSA, "minizinc").strip()


@pytest.fixture
def solve(tmp_path):
    def solve(text, *flags):
        (tmp_path / "model.fzn").write_text(text)
        return call(*SALSA, "flatzinc", *flags, tmp_path / "model.fzn")

    return solve


def test_the_configuration_names_the_library_and_this_python(tmp_path):
    printed = CliRunner().invoke(app, ["minizinc"], env={"SALSA_CACHE": str(tmp_path)}).stdout.strip()
    fields = json.loads(Path(printed).read_text())
    assert Path(printed).is_relative_to(tmp_path) and sys.executable in fields["executable"]
    assert Path(fields["mznlib"], "redefinitions.mzn").is_file()


def test_a_cache_that_cannot_be_written_is_no_obstacle(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    printed = CliRunner().invoke(app, ["minizinc"], env={"SALSA_CACHE": str(tmp_path / "file")}).stdout.strip()
    assert json.loads(Path(printed).read_text())["name"] == "salsa"


def test_competition_lines_need_a_format(example):
    for flags, cause in ([], "no competition format"), (["--json"], "not both"):
        words = [*SALSA, "run", "auto", example, "--competition", *flags]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("goal", "flags", "count", "status"),
    [
        ("solve satisfy;", [], 1, ""),
        ("solve satisfy;", ["-f", "-i", "-p", "2", "-r", "-7"], 1, ""),
        ("solve satisfy;", ["-a"], 3, "==========\n"),
        ("solve satisfy;", ["-n", "0"], 3, "==========\n"),
        ("solve satisfy;", ["-n", "1"], 1, ""),
        ("solve satisfy;", ["-a", "-n", "2"], 2, ""),
        ("solve satisfy;", ["-n", "4"], 3, "==========\n"),
        ("solve satisfy;", ["-a", "--term", "DFS(1)"], 1, ""),
        ("solve satisfy;", ["--term", "count"], 1, ""),
        ("solve maximize a;", [], 1, "==========\n"),
        ("solve maximize a;", ["-p", "1", "-t", "200000"], 1, "==========\n"),
        ("constraint int_lt(b, a);\nsolve satisfy;", ["-a"], 0, "=====UNSATISFIABLE=====\n"),
        ("constraint int_lt(b, a);\nsolve minimize a;", [], 0, "=====UNSATISFIABLE=====\n"),
    ],
)
def test_flags_and_status_lines(solve, goal, flags, count, status):
    *solutions, last = solve(PAIRS + goal, *flags).split("----------\n")
    assert (len(solutions), len(set(solutions)), last) == (count, count, status)


@pytest.mark.slow
def test_statistics_come_before_the_status(solve):
    output = solve(PAIRS + "solve maximize a;", "-s", "-a")
    assert "a = 2;\nb = 3;\n----------\n%%%mzn-stat: " in output
    assert "%%%mzn-stat: objective=2\n" in output and output.endswith("%%%mzn-stat-end\n==========\n")


@pytest.mark.slow
def test_competition_prints_flatzinc_lines(tmp_path):
    (tmp_path / "model.fzn").write_text(PAIRS + "solve maximize a;")
    output = call(*SALSA, "run", "auto", tmp_path / "model.fzn", "--competition")
    assert output.endswith("a = 2;\nb = 3;\n----------\n==========\n")


@pytest.mark.slow
def test_the_time_limit_is_wall_time(solve):
    solve(golomb(4))
    output = solve(golomb(16), "-t", "5000")
    assert output.count("----------") == 1 and output.endswith("----------\n")


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_with_the_best_solution(tmp_path, number):
    (tmp_path / "model.fzn").write_text(golomb(16))
    with subprocess.Popen([*SALSA, "flatzinc", "-i", tmp_path / "model.fzn"], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(number)
        assert process.stdout.read().endswith(b"----------\n") and process.wait() == 0


@pytest.mark.slow
def test_without_a_limit_shares_of_time_go_on_to_a_proof(tmp_path, monkeypatch, capsys):
    from salsa.cli import rounds
    from salsa.cli.transcribing import Transcriber, transcript_of

    monkeypatch.setattr(rounds, "DEFAULT_SECONDS", 1e-4)
    monkeypatch.setattr(rounds, "on_signal", lambda action: None)
    (tmp_path / "model.fzn").write_text(golomb(7))
    instance = salsa.read(tmp_path / "model.fzn")
    search = rounds.Rounds("UNTIL(100%, DFS(1))", instance, Settings(), Transcriber(transcript_of(instance)), False)
    result = search.search(None)
    assert (result.status, result.objective) == ("optimal", 25) and len(search.results) > 1


@pytest.mark.slow
@needs_driver
def test_an_installed_solver_is_found_by_name_from_any_folder(tmp_path):
    (tmp_path / "salsa.py").write_text("raise SystemExit('the wrong salsa')")
    (tmp_path / "model.mzn").write_text(
        "var 1..9: a; var set of 1..3: s; constraint a = 2 * card(s); solve maximize a;"
    )
    how = {"env": {**os.environ, "HOME": str(tmp_path), "PATH": str(Path(shutil.which("minizinc")).parent)}}
    assert call(*SALSA, "minizinc", "--install", **how).strip() == str(tmp_path / ".minizinc/solvers/salsa.msc")
    for flags in ([], ["-f", "-p", "2", "-r", "3", "-t", "200000"], ["--term", "THEN(DFS(1), DFS(1))"]):
        output = call("minizinc", "--solver", "salsa", *flags, "model.mzn", cwd=tmp_path, **how)
        assert output.endswith("a = 6;\ns = 1..3;\n----------\n==========\n")


@pytest.mark.slow
@needs_driver
def test_floats_are_refused_by_name(tmp_path, configuration):
    (tmp_path / "model.mzn").write_text("var 0.0..1.0: share; solve maximize share;")
    words = ["minizinc", "--solver", configuration, tmp_path / "model.mzn"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert "=====ERROR=====" in done.stdout and "share: floats are not supported" in done.stderr


@pytest.mark.slow
@needs_driver
@pytest.mark.parametrize(("constraint", "native"), CASES)
def test_the_solutions_are_those_of_gecode(tmp_path, configuration, constraint, native):
    (model := tmp_path / "model.mzn").write_text(model_text(constraint))
    # The standard decompositions say what each global means.
    expected = solutions_in(call("minizinc", "--solver", "gecode", "-G", "std", "-a", model))
    call("minizinc", "--solver", configuration, "--compile", model)
    assert native in model.with_suffix(".fzn").read_text()
    found = every_solution(model.with_suffix(".fzn"))
    assert solutions_in(call("minizinc", "--ozn-file", model.with_suffix(".ozn"), input=found)) == expected
