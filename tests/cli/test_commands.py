import json
import subprocess
import sys

import pytest

import salsa

SALSA = [sys.executable, "-m", "salsa"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, status=0):
    done = subprocess.run([*SALSA, *map(str, arguments)], capture_output=True, text=True, check=False, timeout=300)
    assert done.returncode == status, done.stderr
    return done


def test_generate_run_check_and_resume(tmp_path):
    run("generate", "satellite", "pass", "--set", "strips=90", "--seed", 3)
    first = json.loads(run("run", "greedy", "pass", "--out", "plan", "--json").stdout)
    assert first.keys() >= {"bound", "seconds", "nodes", "backtracks", "restarts", "iterations", "seed", "subterms"}
    assert (first["problem"], first["status"]) == ("satellite", "feasible")
    assert (first["term"], first["trace"][-1][1]) == ("LDS(density,0,0,100)", first["objective"])
    assert run("check", "pass", "plan").stdout == f"valid, objective {first['objective']}\n"

    (tmp_path / "term.txt").write_text("# improve\r\nLOOP(500, LNS(run,5,80,LDS(noisy_insert,0,1,80)))", "utf-16")
    second = run("run", "term.txt", "pass", "--start", "plan", "--out", "plan", "--plot", "plan.png").stdout
    objective = json.loads(run("check", "pass", "plan", "--json").stdout)["objective"]
    assert objective > first["objective"]
    assert f"objective  {objective}\n" in second
    assert ["LNS(run,5,80)", "500"] in [line.split()[:2] for line in second.splitlines()]
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_no_solution_and_a_failed_check_give_status_1(example, tmp_path):
    done = run("run", "greedy", example, "--time-limit", 0, "--json", "--out", "plan", status=1)
    assert (json.loads(done.stdout)["status"], list(tmp_path.iterdir())) == ("unknown", [])
    label = " ".join(example.read_text().split()[:3])
    (tmp_path / "plan").write_text(f"{label}\n2\n1 0\n1 1\n")
    assert "acquired twice" in run("check", example, "plan", status=1).stdout
    assert "not a valid start" in run("run", "greedy", example, "--start", "plan", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("LDS(densty,0,0,0) pass", "<term>:1:5: this problem has no variable heuristic 'densty'; did you mean"),
        ("atuo pass", "neither a file nor a bundled term; did you mean auto?"),
        ("auto absent", "absent: no such file"),
        ("auto .", "the tables of no known problem"),
        ("auto /dev/null", "not a regular file"),
        ("auto plan", "does not begin like any known instance"),
        ("auto pass --out " + "n" * 300, "cannot be written"),
        ("auto cut", "cut:"),
        ("auto pass --problem satelite", "did you mean satellite?"),
        ("auto pass --set sco", "KEY=VALUE"),
        ("auto pass --set branchng=dynamic", "did you mean branching?"),
        ("auto pass --set altitude=nan", "altitude must be a number"),
        ("auto pass --start plan", "plan:1:"),
        ("auto pass --time-limit nan", "time limit"),
        ("auto pass --plot plan.doc", "must end in"),
        ("auto pass --plot absent/plan.png", "does not exist"),
        ("auto pass --out pass", "--out would overwrite the instance"),
    ],
)
def test_bad_input_gets_one_message_and_touches_nothing(example, tmp_path, arguments, message):
    files = {"pass": example.read_text(), "cut": example.read_text()[:900], "plan": "precious"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = run("run", "--out", "plan", *arguments.split(), status=2)
    assert done.stderr.startswith("error: ")
    assert message in done.stderr
    assert done.stdout == ""
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_compilation_is_announced_once(example, monkeypatch, tmp_path):
    monkeypatch.setenv("SALSA_CACHE", str(tmp_path / "cache"))
    first, second = (run("run", "LDS(insert,0,0,100)", example).stderr for _ in range(2))
    assert (first.count("Compiling"), second.count("Compiling")) == (1, 0)


def test_fmt():
    assert run("fmt", "n = 2\nloop(n, dfs(),)").stdout == "LOOP(2, DFS(1,1))\n"
    assert salsa.parse(run("fmt", "caseau", "--problem", "satellite").stdout).builder == salsa.parse("LDS(1,2,7,80)")
    assert "did you mean gain?" in run("fmt", "DFS(gian)", "--problem", "satellite", status=2).stderr


def test_describe():
    assert "LNS(h,N,d,L)" in run("describe").stdout
    assert all(word in run("describe", "satellite").stdout for word in ("noisy_insert", "slew_rate", "caseau"))


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "salsa", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "generate" in done.stdout
    assert not {"numba", "numpy", "lark"} & set(done.stderr.split())
