"""How the number of runs grows with the workers."""

import time

import salsa
from benchmarks.common import table, target
from benchmarks.satellite.challenge import file_of

SEEDS = 60


def workers() -> None:
    """On the work clock, so that a run that shares a core takes longer and does not do less."""

    def runs_a_minute(count: int, seeds: int = SEEDS) -> float:
        started = time.perf_counter()
        salsa.bench("auto", file_of("2_15_170"), seeds=seeds, time_limit=0.25, clock="work", workers=count)
        return 60 * seeds / (time.perf_counter() - started)

    runs_a_minute(1, seeds=1)  # Compiles.
    one, two = runs_a_minute(1), runs_a_minute(2)
    table(("workers", "runs a minute"), [(1, f"{one:.0f}"), (2, f"{two:.0f}")])
    target(f"two workers give at least 1.8 times the runs of one: {two / one:.2f}", two / one >= 1.8)
