"""Each plugin leaves its best solution when it is stopped. How soon is for the benchmarks to say."""

import json
import signal
import subprocess
import sys
import time

import pytest

import salsa
from tests.support.tiny import FAST_TSP, PLUGIN

# Instances that no proof ends early: the problem, the generator's options, and the problem's own.
IMPROVING = {
    "satellite": ({"strips": 200}, {}),
    "tail": ({"aircraft": 40, "days": 3}, {}),
    "gta": ({"excess": 0.1}, {}),
    "crew": ({"crew": 40, "pairings": 300}, {}),
    "csp": ({"variables": 60, "tightness": 0.6}, {"partial": True}),
}
# With any solution these would end, so they get what they cannot solve.
SEEKING = {"sat": {"variables": 3000, "ratio": 6}, "roundrobin": {"teams": 64}}
# The command, but it tells when the search is under way.
TELLING = """
import pathlib, salsa.cli, salsa.cli.watch
tick = salsa.cli.watch.Watch.tick
salsa.cli.watch.Watch.tick = lambda watch: (tick(watch), pathlib.Path("searching").touch())
salsa.cli.main()
"""


def stopped(words, sent, folder, sign):
    command = [sys.executable, "-c", TELLING, "run", *map(str, words), "--out", "plan", "--json"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while not (folder / sign).exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(sent)
        output, progress = process.communicate(timeout=60)
    return process.returncode, output, progress


def assert_best_is_kept(words, instance, sent, folder):
    status, output, progress = stopped(words, sent, folder, "plan")
    objective = salsa.check(instance, salsa.read_solution(folder / "plan", instance))
    assert " best " in progress
    if sent == signal.SIGKILL:
        assert status == -sent
    else:
        result = json.loads(output)
        assert (status, result["stop_reason"], result["objective"]) == (0, "interrupt", objective)


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL], ids=["interrupt", "kill"])
@pytest.mark.parametrize("problem", IMPROVING)
def test_a_signal_leaves_the_best_solution(problem, sent, tmp_path):
    making, options = IMPROVING[problem]
    salsa.generate(problem, tmp_path / "instance", making)
    words = [
        "DO(FIRST(DFS()), BEST(UNTIL(1000, LNS(1,3,50, LDS(1,0,0,100))), UNTIL(1000, LNS(2,3,50, LDS(1,0,0,100)))))"
    ]
    words += ["instance", *(f"--set={key}={value}" for key, value in options.items())]
    assert_best_is_kept(words, salsa.read(tmp_path / "instance", options=options), sent, tmp_path)


def test_termination_of_a_plugin_from_a_file(tmp_path):
    words = ["DFS()", PLUGIN / "grid200.tsp", "--problem", FAST_TSP]
    assert_best_is_kept(words, salsa.read(words[1], FAST_TSP), signal.SIGTERM, tmp_path)


@pytest.mark.parametrize("problem", SEEKING)
def test_an_interrupt_before_any_solution_leaves_the_old_file(problem, tmp_path):
    salsa.generate(problem, tmp_path / "instance", SEEKING[problem])
    (tmp_path / "plan").write_text("precious")
    term = "DFS(min_size)" if problem == "roundrobin" else "DFS()"
    status, output, _ = stopped([term, "instance"], signal.SIGINT, tmp_path, "searching")
    assert (status, json.loads(output)["stop_reason"], (tmp_path / "plan").read_text()) == (1, "interrupt", "precious")
