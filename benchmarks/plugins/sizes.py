"""Generated instances of each problem, at a usual size and at ten times that."""

import random
import tempfile
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import salsa


class Kind(NamedTuple):
    """`usual` and `tenfold` are the generator's options, of which the first says the size."""

    problem: str
    usual: dict[str, Any]
    tenfold: dict[str, Any]
    options: tuple[str, ...] = ()


KINDS = {
    "satellite": Kind("satellite", {"strips": 500}, {"strips": 5000}),
    "tail": Kind(
        "tail", {"flights": 2500, "aircraft": 100, "days": 5}, {"flights": 25000, "aircraft": 1000, "days": 5}
    ),
    "gta": Kind("gta", {"gtas": 100, "excess": 0.1}, {"gtas": 1000, "excess": 0.1}),
    "crew": Kind(
        "crew",
        {"pairings": 600, "crew": 100, "preassigned": 100, "bases": 3},
        {"pairings": 6000, "crew": 1000, "preassigned": 1000, "bases": 3},
    ),
    "crew, OR-Library": Kind("crew", {"tasks": 500}, {"tasks": 5000}),
    "csp": Kind(
        "csp",
        {"variables": 100, "values": 20, "density": 0.2, "tightness": 0.4},
        {"variables": 1000, "values": 20, "density": 0.02, "tightness": 0.4},
        ("--set", "partial=true"),
    ),
    "sat": Kind("sat", {"variables": 25_000, "ratio": 4.26}, {"variables": 250_000, "ratio": 4.26}),
    "roundrobin": Kind("roundrobin", {"teams": 20}, {"teams": 64}),
}

_folder = tempfile.TemporaryDirectory()


@cache
def arguments(name: str, is_tenfold: bool) -> tuple[str, ...]:
    """The instance and its options, for a command line."""
    kind, path = KINDS[name], Path(_folder.name, f"{name} {is_tenfold}")
    making = kind.tenfold if is_tenfold else kind.usual
    if "tasks" in making:
        _write_tasks(making["tasks"], path)
        return str(path), "--set", f"crews={making['tasks'] // 2}"
    salsa.generate(kind.problem, path, making, seed=1)
    return str(path), *kind.options


def size(name: str, is_tenfold: bool) -> str:
    unit, count = next(iter((KINDS[name].tenfold if is_tenfold else KINDS[name].usual).items()))
    return f"{count:,} {unit}"


def _write_tasks(count: int, path: Path) -> None:
    """As in Beasley and Cao's files, a task has about 30 successors."""
    rng = random.Random(1)
    times = sorted((start := rng.randrange(1440), start + rng.randint(45, 150)) for _ in range(count))
    rows: list[tuple[int, ...]] = [(count, 480), *times]
    for task, (start, end) in enumerate(times, start=1):
        later = [other for other, (begins, ends) in enumerate(times, start=1) if end <= begins and ends <= start + 480]
        rows += [(task, other, rng.randint(40, 500)) for other in rng.sample(later, min(30, len(later)))]
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
