"""`auto` beside the `alns` library and CP-SAT, at equal time on the same cores."""

import math
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.common import WORKERS, table, target
from benchmarks.satellite.challenge import LARGE, ROUNDING, gap, load, referee, runs

SECONDS = 15
SEED = 1


def run_alns(name: str) -> tuple[list[int], float]:
    """It has one thread, so it gets the best of one process for each core."""
    from benchmarks.satellite import alns_model

    with ProcessPoolExecutor(WORKERS, get_context("spawn")) as processes:
        runs = [processes.submit(alns_model.solve, name, SECONDS, SEED + copy) for copy in range(WORKERS)]
    plan, _, found = max((run.result() for run in runs), key=lambda run: (round(run[1]), -run[2]))
    return plan, found


def run_cpsat(name: str) -> tuple[list[int], float]:
    from benchmarks.satellite import cpsat_model

    return cpsat_model.solve(name, SECONDS, SEED)


def compare() -> None:
    outcomes = []

    def rows() -> Iterator[tuple[str, ...]]:
        for name in LARGE:
            instance = load(name)
            (ours,) = runs("auto", [name], seeds=[SEED], time_limit=SECONDS, cores=WORKERS)[name]["auto"]
            for peer, run in (("alns", run_alns), ("CP-SAT", run_cpsat)):
                plan, found = run(name)
                value = referee(name, instance.problem.decode(instance.data, plan))
                reached = next((time for time, objective in ours.trace if objective >= value - ROUNDING), math.inf)
                outcomes.append(ours.objective > value + ROUNDING or reached < found)
                when, sooner = (
                    (f"{found:.2f} s", f"{found / reached:.{int(found < reached)}f}x") if found else ("its start", "")
                )
                times = when, f"{reached:.3f} s", sooner
                yield name, f"{gap(name, ours.objective):.2f}%", peer, f"{gap(name, value):.2f}%", *times

    table(("instance", "auto's gap", "peer", "its gap", "it got there at", "auto got there at", "sooner"), rows())
    target("auto is better than each peer, or as good and sooner", all(outcomes))
