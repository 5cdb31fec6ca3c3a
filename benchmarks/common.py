"""What all benchmarks use: the shared data with its referees, whole commands, and printing."""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

import salsa
from salsa.lab.benching.records import Record

SHARED = Path(os.environ.get("SALSA_SHARED", Path(__file__).parent.parent.parent / "shared"))
SALSA = str(Path(sys.executable).with_name("salsa"))
WORKERS = 2
# A child's peak memory starts from its parent's, which a peer may have swollen. So a small process is the parent.
MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.run(sys.argv[1:]).returncode
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
sys.exit(status)
"""

Cells = dict[str, dict[str, list[Record]]]

missed: list[str] = []


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def command(*arguments: Any, cache: str | None = None, statuses: Sequence[int] = (0,)) -> Process:
    environment = os.environ | ({"SALSA_CACHE": cache} if cache else {})
    words = [sys.executable, "-c", MEASURE, SALSA, *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, env=environment, text=True, check=False)
    if done.returncode not in statuses or "Traceback" in done.stderr:
        raise RuntimeError(f"salsa {' '.join(words[4:])} ended with status {done.returncode}: {done.stderr}")
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    return Process(*map(float, figures.split()), output)


def judge(file: Path, instance: salsa.Instance, plan: Any) -> Any:
    """The plan's objective in the eyes of the problem's independent referee, which must accept it."""
    with tempfile.TemporaryDirectory() as folder:
        salsa.write_solution(Path(folder, "plan"), instance, plan)
        return judge_file(instance.problem.name, file, Path(folder, "plan"))


def judge_file(problem: str, file: Path, plan: Path) -> Any:
    referee = [sys.executable, SHARED / "referee" / f"{problem}.py", file, plan]
    return json.loads(subprocess.run(referee, capture_output=True, check=True).stdout)


def experiment(terms: Any, instances: Mapping[str, Any], **settings: Any) -> Cells:
    """The runs by instance and term. Each plan for a file of the shared data must satisfy the problem's referee."""
    bench, judged = salsa.bench(terms, instances, **{"workers": WORKERS} | settings), set()
    for run in bench.runs:
        if run.error:
            raise RuntimeError(f"{run.term} failed on {run.instance}: {run.error}")
        file, instance = instances[run.instance], run.subject.instance
        has_referee = isinstance(file, Path) and (SHARED / "referee" / f"{instance.problem.name}.py").exists()
        if has_referee and run.solution_file and (file, run.solution_file) not in judged:
            judged.add((file, run.solution_file))
            if not np.allclose(judge(file, instance, run.solution), run.objective, rtol=1e-7, atol=1e-6):
                raise AssertionError(f"the referee values the plan for {run.instance} otherwise")
    return bench.cells


def median_seconds(runs: Sequence[Record]) -> float:
    """An unsolved run counts as endless."""
    return median(run.seconds if run.is_solved else math.inf for run in runs)


def spell_seconds(seconds: float | None, limit: float) -> str:
    return f"none in {limit:g} s" if seconds in (None, math.inf) else f"{seconds:.{3 if seconds < 1 else 1}f} s"


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (columns, ["---"] * len(columns)):
        print("| " + " | ".join(row) + " |", flush=True)
    for cells in rows:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print()


def target(claim: str, met: bool) -> None:
    print(f"{'met' if met else 'MISSED'}: {claim}", flush=True)
    if not met:
        missed.append(claim)
