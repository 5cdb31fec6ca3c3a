"""The cost of a step, of starting, and of size."""

import json
import tempfile
from pathlib import Path
from statistics import median

import salsa
from benchmarks.common import command, table, target
from benchmarks.satellite.challenge import LARGE, file_of, runs

STEP = """
rebuild = LDS(noisy_insert,0,0,100)
step = LNS({},RANDOM(1,7),100,rebuild)
DO(LDS(insert,0,0,100), LOOP(100000, ACCEPT(ANNEAL(0.5%,0.04%), step)))
"""


def step() -> None:
    terms = [STEP.format(fragment) for fragment in ("run", "run_requests")]
    costs = {
        name: [median(1e6 * run.seconds / run.iterations for run in cell) for cell in by_term.values()]
        for name, by_term in runs(terms, LARGE, seeds=3, time_limit=60, workers=1).items()
    }
    table(
        ("instance", "`run` (µs)", "`run_requests` (µs)"),
        [(name, *(f"{cost:.1f}" for cost in pair)) for name, pair in costs.items()],
    )
    target("a step on 2_27_22 takes at most 110 µs", max(costs["2_27_22"]) <= 110)


def startup() -> None:
    file, rows, cold_seconds, warm_seconds, megabytes = file_of("2_27_22"), [], [], [], []
    for term in ("greedy", "caseau", "auto"):
        with tempfile.TemporaryDirectory() as cache:
            # The limit leaves time for a first solution; without one the command would fail.
            cold, *warm = (command("run", term, file, "--time-limit", 0.05, cache=cache) for _ in range(6))
        cold_seconds.append(cold.seconds)
        warm_seconds.append(median(process.seconds for process in warm))
        megabytes.append(cold.megabytes)
        rows.append(
            (
                term,
                f"{cold.seconds:.1f} s, {cold.megabytes:.0f} MB",
                f"{warm_seconds[-1]:.2f} s, {warm[0].megabytes:.0f} MB",
            )
        )
    table(("term", "first run ever", "later runs"), rows)
    help_seconds = median(command("--help").seconds for _ in range(9))
    target(f"`salsa --help` within 0.3 s: {help_seconds:.2f} s", help_seconds <= 0.3)
    target("a warm start within 1.5 s", max(warm_seconds) <= 1.5)
    target("the first compilation within 30 s", max(cold_seconds) <= 30)
    target("at most 500 MB", max(megabytes) <= 500)


def scale() -> None:
    rows, megabytes, overruns = [], [], []
    for seconds in (6000, 600):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "pass")
            salsa.generate("satellite", file, {"strips": 5000, "seconds": seconds})
            for term in ("greedy", "auto"):
                command("run", term, file_of("2_9_36"))
                process = command("run", term, file, "--time-limit", 10, "--workers", 2, "--json")
                result = json.loads(process.output)
                megabytes.append(process.megabytes)
                overruns.append(result["seconds"] - 10)
                first = f"{result['trace'][0][0]:.2f} s"
                rows.append((f"{seconds} s", term, first, result["objective"], f"{process.megabytes:.0f} MB"))
    table(("length of the pass", "term", "first plan after", "value within 10 s", "memory"), rows)
    target("5,000 strips in under 1 GB", max(megabytes) < 1000)
    target(f"the time limit overrun by at most 0.2 s: {max(overruns):.3f} s", max(overruns) <= 0.2)
