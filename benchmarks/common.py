"""What all benchmarks use: the shared data with its referees, whole commands, and printing."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import salsa

SHARED = Path(os.environ.get("SALSA_SHARED", Path(__file__).parent.parent.parent / "shared"))
SALSA = str(Path(sys.executable).with_name("salsa"))
WORKERS = 2

Outcome = TypeVar("Outcome")

missed: list[str] = []


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def command(*arguments: Any, cache: str | None = None) -> Process:
    environment = os.environ | ({"SALSA_CACHE": cache} if cache else {})
    started = time.perf_counter()
    process = subprocess.Popen(
        [SALSA, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment, text=True
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"salsa {arguments} failed")
    return Process(time.perf_counter() - started, usage.ru_maxrss / 1024, output)


def judge(file: Path, instance: salsa.Instance, plan: Any) -> Any:
    """The plan's objective in the eyes of the problem's independent referee, which must accept it."""
    with tempfile.TemporaryDirectory() as folder:
        salsa.write_solution(Path(folder, "plan"), instance, plan)
        return judge_file(instance.problem.name, file, Path(folder, "plan"))


def judge_file(problem: str, file: Path, plan: Path) -> Any:
    referee = [sys.executable, SHARED / "referee" / f"{problem}.py", file, plan]
    return json.loads(subprocess.run(referee, capture_output=True, check=True).stdout)


def in_processes(run: Callable[..., Outcome], jobs: Iterable[Sequence[object]]) -> list[Outcome]:
    """For many short runs, whose wiring in Python would keep threads waiting for each other."""
    with ProcessPoolExecutor(WORKERS, get_context("spawn")) as processes:
        return list(processes.map(run, *zip(*jobs, strict=True), chunksize=5))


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
