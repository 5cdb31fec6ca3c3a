import csv
import json
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import attrs
import pytest

import salsa
from salsa.lab.benching import latex, remarks
from salsa.lab.benching.paper import write_paper
from salsa.lab.benching.records import Bench
from tests.support.moody import Moody

ODD = "_[x] $\\nosuch$ 5% & #é中{"
TERMS = {ODD: "DFS(good)", "a name that is far too long for the header of a table": "DFS(poor)"}
INSTANCES = {"*a_1^~": salsa.Instance(Moody(), "a"), "[b]": salsa.Instance(Moody(), "b")}
QUICK = {"seeds": 1, "time_limit": 0.01, "clock": "work", "workers": 1}
# What a run's outcome held when schema 1 was released.
RELEASED = (
    *("status", "objective", "bound", "score", "seconds", "stop_reason", "nodes", "backtracks", "restarts"),
    *("iterations", "solutions", "error", "trace"),
)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    out = tmp_path_factory.mktemp("bench")
    return salsa.bench(TERMS, INSTANCES, out=out, best_known={"*a_1^~": 8}, paper=True, **QUICK), out


def test_gaps_reach_python_and_the_files(written):
    bench, out = written
    assert [(run.best_known, run.gap) for run in bench.runs] == [(8, -25), (8, 37.5), (None, 0), (None, 50)]
    with (out / "runs.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header[-4:] == ["error", "best_known", "gap", "primal_integral"]
    assert [float(row[-2]) for row in rows] == [-25, 37.5, 0, 50]
    assert [float(row[-1]) for row in rows] == pytest.approx([run.primal_integral for run in bench.runs])
    page = (out / "report.html").read_text(encoding="utf-8")
    for text in ("beats the best-known value 8", "none for [b]", "too few instances", "made on this machine", "Numba"):
        assert text in page
    assert r"{*}a\_1\textasciicircum{}\textasciitilde{} & 8 & 10 & $-25.000$ & $37.500$ \\" in (
        (out / "paper/gaps.tex").read_text()
    )


def test_the_document_inputs_every_file_and_fonts_are_embedded(written):
    folder = written[1] / "paper"
    document = (folder / "report.tex").read_text()
    for file in set(folder.iterdir()) - {folder / "report.tex"}:
        assert f"{{{file.name.removesuffix('.tex')}}}" in document
    picture = (folder / "mean-gap.pdf").read_bytes()
    assert b"/FontFile2" in picture
    assert b"/Type3" not in picture


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_document_compiles(written, tmp_path):
    folder = shutil.copytree(written[1] / "paper", tmp_path / "paper")
    rows = [("name", "value"), *((chr(code), -1e-7 * code) for code in range(0x180))]
    (folder / "gaps.tex").write_text(latex.table(rows, "All characters", "all"))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-2000:]


def test_only_a_bench_s_own_files_are_replaced_or_removed(written, tmp_path):
    bench, out = written
    folder = shutil.copytree(out / "paper", tmp_path / "paper")
    shutil.copy(folder / "gaps.tex", folder / "mine.tex")
    assert (folder / "instance-2-quality.pdf").exists()
    write_paper(attrs.evolve(bench, runs=bench.runs[:2]), folder)
    assert not list(folder.glob("instance-2-*"))
    assert (folder / "mine.tex").exists()
    for name in ("report.tex", "mean-gap.pdf"):
        (folder / name).write_text("mine")
        with pytest.raises(salsa.InputError, match=f"{name} would be overwritten"):
            salsa.bench(TERMS, INSTANCES, out=tmp_path, paper=True, **QUICK)
        assert (folder / name).read_text() == "mine"
    assert not (tmp_path / "runs.sqlite").exists()


def test_bad_arguments_are_refused_before_any_run(tmp_path):
    (tmp_path / "paper").touch()
    (tmp_path / "summary.csv").write_text("instance,best\n[b],1\n")
    for settings, message in [
        ({"paper": True}, "needs a folder"),
        ({"best_known": 5}, "best_known must be a table's file"),
        ({"best_known": tmp_path / "none.csv", "out": tmp_path / "out"}, "none.csv"),
        ({"best_known": tmp_path / "summary.csv", "out": tmp_path}, "would overwrite the best-known values"),
    ]:
        with pytest.raises(salsa.InputError, match=message):
            salsa.bench(TERMS, INSTANCES, **QUICK, **settings)
    (tmp_path / "summary.csv").unlink()
    with pytest.raises(salsa.InputError, match="is in the way"):
        salsa.bench(TERMS, INSTANCES, out=tmp_path, paper=True, **QUICK)
    assert [file.name for file in tmp_path.iterdir()] == ["paper"]


def test_a_database_of_schema_1_gives_a_whole_report_and_stays_as_it_was(written, tmp_path):
    with closing(sqlite3.connect(written[1] / "runs.sqlite")) as database:
        rows = database.execute("SELECT * FROM runs").fetchall()
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database:
        database.executescript(Path(__file__).with_name("schema_1.sql").read_text())
        for row in rows:
            outcome = {name: json.loads(row[5])[name] for name in RELEASED}
            outcome["trace"] = [[0.005, outcome["objective"]]]
            database.execute("INSERT INTO runs VALUES (?,?,?,?,?,?,?,?)", [*row[:5], json.dumps(outcome), *row[6:]])
        database.commit()
        before = list(database.iterdump())
        bench = salsa.bench(TERMS, INSTANCES, out=tmp_path, best_known={"[b]": 20}, **QUICK)
        assert list(database.iterdump()) == before
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
    assert [run.primal_integral for run in bench.runs] == pytest.approx([50, 75, 75, 87.5])
    assert [run.solution for run in bench.runs] == [[10], [5], [10], [5]]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "4 runs came from the database" in page
    assert "made on this machine" not in page


def test_a_cluster_s_runs_are_not_put_down_to_this_machine(written):
    assert "went to a cluster" in remarks.on_machine(Bench([], written[0].settings, on_cluster=True))
