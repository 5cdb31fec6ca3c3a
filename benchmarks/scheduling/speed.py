"""Time and memory for a first schedule of many tasks."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import salsa
from benchmarks.common import WORKERS, command, table, target

LARGE = {
    "job shop": {"jobs": 1000, "machines": 20},
    "flexible shop with setups, breaks and due dates": (
        {"jobs": 1000, "machines": 20, "flexibility": 3, "families": 5, "breaks": 10, "due": 1}
    ),
    "project": {"kind": "project", "activities": 20_000},
}
FIRST_SCHEDULE = "LDS(reinsert,0,0,100)"  # As auto begins.
MOST_SECONDS, MOST_MEGABYTES, SECONDS = 5, 1000, 10


def large() -> None:
    """Each figure is of a whole command, which reads the file, and checks and writes the schedule."""
    figures = []

    def rows(folder: Path) -> Iterator[tuple[str, ...]]:
        for number, (name, options) in enumerate(LARGE.items()):
            salsa.generate("scheduling", file := folder / f"large{number}", options, 1)
            run = ("--problem", "scheduling", "--workers", WORKERS, "--json", "--out", folder / "plan.csv")
            run += ("--set", "makespan=1")  # Tardiness alone may be 0 at once, which would end the run.
            command("run", "auto", file, *run, "--time-limit", 1)  # Compiles.
            first = command("run", FIRST_SCHEDULE, file, *run)
            later = command("run", "auto", file, *run, "--time-limit", SECONDS)
            figures.append((first.seconds, later.megabytes))
            ratio = json.loads(later.output)["objective"] / json.loads(first.output)["objective"]
            yield name, f"{first.seconds:.1f} s", f"{later.megabytes:.0f} MB", f"{ratio:.2f}"

    with tempfile.TemporaryDirectory() as folder:
        table(("20,000 tasks", "first schedule", "memory", f"cost after {SECONDS} s, to the first"), rows(Path(folder)))
    target(f"a first schedule within {MOST_SECONDS} s", all(seconds <= MOST_SECONDS for seconds, _ in figures))
    target("under 1 GB", all(megabytes < MOST_MEGABYTES for _, megabytes in figures))
