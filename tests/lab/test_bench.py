import csv
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import salsa
from salsa.lab.benching.comparison import Comparison, advised_restarts
from salsa.lab.runs import sandbox
from salsa.lab.runs.store import Store
from tests.support.moody import Moody

QUICK = {"time_limit": 0.01, "clock": "work", "workers": 2}
LNS = "DO(LDS(insert,0,0,100),UNTIL(100%,LNS(run,5,80,LDS(noisy_insert,0,0,100))))"


def stored(folder):
    with closing(sqlite3.connect(folder / "runs.sqlite")) as database:
        return database.execute("SELECT count(*) FROM runs").fetchone()[0]


def test_runs_equal_those_of_solve_and_the_better_term_is_found(instance, example, tmp_path):
    bench = salsa.bench({"greedy": "LDS(insert,0,0,100)", "lns": LNS}, example, seeds=6, out=tmp_path, **QUICK)
    for run in bench.cells["pass.txt"]["lns"]:
        alone = salsa.solve(LNS, instance, seed=run.seed, **QUICK)
        assert (run.objective, run.nodes, run.solution) == (alone.objective, alone.nodes, alone.solution)
    (duel,) = Comparison("", bench.cells["pass.txt"]).duels()
    assert duel.winner == "lns"
    assert duel.shift.low <= duel.shift.estimate <= duel.shift.high < 0
    with (tmp_path / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert sorted(int(row["objective"]) for row in rows) == sorted(run.objective for run in bench.runs)
    assert bench.frame("polars")["objective"].to_list() == [int(row["objective"]) for row in rows]
    assert list(bench.frame("pandas").columns) == list(rows[0])
    page = (tmp_path / "report.html").read_text()
    assert page.count("<img") == 3
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_only_a_change_of_content_makes_new_runs(tmp_path, monkeypatch):
    (tmp_path / "one").write_text("a")
    (tmp_path / "term").write_text("DFS(good)")

    def total(name="one", **changes):
        settings = QUICK | {"seeds": 1, "problem": Moody()} | changes
        salsa.bench(tmp_path / "term", tmp_path / name, out=tmp_path / "out", **settings)
        return stored(tmp_path / "out")

    assert total() == 1
    shutil.copy(tmp_path / "one", tmp_path / "copy")
    (tmp_path / "term").write_text("dfs( good )  # the same")
    assert total("copy") == 1
    (tmp_path / "one").write_text("b")
    assert total() == 2
    (tmp_path / "term").write_text("DFS(poor)")
    assert total() == 3
    assert total(time_limit=0.02) == 4
    monkeypatch.setattr(salsa, "__version__", "99")
    with pytest.raises(salsa.InputError, match="the command has 99"):
        total()
    assert stored(tmp_path / "out") == 4


def test_options_are_part_of_the_key(example, tmp_path):
    first, second = (
        salsa.bench("LDS(insert,0,0,100)", example, seeds=1, out=tmp_path, options={"settle_time": seconds}).runs[0]
        for seconds in (1, 20)
    )
    assert first.objective > second.objective


def test_failures_are_recorded_and_names_stay_text(tmp_path, monkeypatch):
    monkeypatch.setattr(sandbox, "LEAST_PATIENCE", 2)
    name = "=1+1 <script>alert(1)</script> $\\x$"
    terms = {mood: f"DFS({mood})" for mood in ("raises", "dies", "hangs", "chatty")} | {name: "DFS(good)"}
    runs = salsa.bench(terms, {name: salsa.Instance(Moody(), "")}, seeds=1, out=tmp_path, **QUICK).runs
    assert [run.status for run in runs] == ["crashed", "crashed", "hung", "feasible", "feasible"]
    assert (runs[0].error, runs[1].error) == ("ZeroDivisionError: <b>oops</b>", "the process ended with status 7")
    assert stored(tmp_path) == 5
    page = (tmp_path / "report.html").read_text()
    assert "<script>" not in page
    assert "<b>" not in page
    assert "&lt;script&gt;" in page
    for table in ("runs.csv", "summary.csv"):
        assert all(line.startswith("'=1+1") for line in (tmp_path / table).read_text().splitlines()[1:])


def test_the_advised_restarts_run(tmp_path):
    salsa.generate("csp", tmp_path / "b.xml", {"tightness": 0.32})
    bench = salsa.bench("DFS(TIES(min_size),UNIFORM)", tmp_path / "b.xml", seeds=60, out=tmp_path / "out")
    best, ready = advised_restarts(bench.runs)
    assert str(ready).startswith(f"RESTART(CONSTANT({best.cutoff}), DFS(")
    assert str(ready) in (tmp_path / "out" / "report.html").read_text()
    assert salsa.solve(ready, tmp_path / "b.xml", time_limit=60).status == "feasible"


def test_bad_input_is_refused_before_any_run(example, tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    for term, settings, message in [
        ("ERA()", {}, "local moves"),
        ("LDS(1,0,TUNE(0,3),80)", {}, "salsa tune"),
        ("greedy", {"seeds": 0}, "needs a term, an instance and a seed"),
        ("greedy", {"workers": 0}, "workers"),
        ("greedy", {"out": tmp_path}, "would be overwritten"),
    ]:
        with pytest.raises(salsa.InputError, match=message):
            salsa.bench(term, example, **settings)
    assert [file.name for file in tmp_path.iterdir()] == ["runs.csv"]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE runs (mine)", "another program"),
        ("CREATE TABLE runs (x); PRAGMA application_id = 1936487265; PRAGMA user_version = 2", "a later salsa"),
    ],
)
def test_another_database_is_left_alone(tmp_path, script, message):
    with closing(sqlite3.connect(tmp_path / "other")) as database:
        database.executescript(script)
    before = (tmp_path / "other").read_bytes()
    with pytest.raises(salsa.InputError, match=message):
        Store(tmp_path / "other")
    assert (tmp_path / "other").read_bytes() == before


def test_a_database_of_schema_1_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old")) as database:
        database.executescript(Path(__file__).with_name("schema_1.sql").read_text())
    with closing(Store(tmp_path / "old")) as store:
        outcome, elapsed = store.find("k")
    assert (outcome.objective, outcome.nodes, outcome.trace[0], elapsed) == ([2, 4.5], 9, [0.25, [2, 4.5]], 1.5)
    assert outcome.solution_file == b"ok"


NOTEBOOK = """
import salsa

Knap.write_solution = lambda self, data, plan, path: path.write_text(str(plan[0]))
Knap.read_solution = lambda self, data, path: [int(path.read_text())]
for CAPACITY in (3, 5):
    print(salsa.bench("DFS(1,1)", "items", problem=Knap(), seeds=1, out="out", workers=1).runs[0].objective)
"""


def test_a_change_in_a_notebook_makes_new_runs(tmp_path, request):
    (tmp_path / "items").touch()
    cells = (request.config.rootpath / "tests/cases/knap.py").read_text() + NOTEBOOK
    for _ in range(2):
        plain = os.environ | {"NUMBA_DISABLE_JIT": "1"}
        printed = subprocess.check_output([sys.executable, "-c", cells], cwd=tmp_path, env=plain, text=True)
        assert (printed.split(), stored(tmp_path / "out")) == (["3", "5"], 2)
