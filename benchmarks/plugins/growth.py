"""Time and memory at ten times the usual size."""

import json
from collections.abc import Iterator

from benchmarks.common import command, spell_seconds, table, target
from benchmarks.plugins.sizes import KINDS, arguments, size

SECONDS = 5


def tenfold() -> None:
    preparing, memory = list[float](), list[float]()

    def rows() -> Iterator[tuple[object, ...]]:
        for name in KINDS:
            command("run", "auto", *arguments(name, False), "--time-limit", 0, statuses=(0, 1))  # To compile.
            for is_tenfold in (False, True):
                words = "run", "auto", *arguments(name, is_tenfold), "--time-limit", SECONDS, "--json"
                process = command(*words, statuses=(0, 1))
                result = json.loads(process.output)
                preparing.append(process.seconds - result["wall_seconds"])
                memory.append(process.megabytes)
                first = spell_seconds(result["trace"][0][0] if result["trace"] else None, SECONDS)
                rate = f"{result['nodes'] / result['seconds']:,.0f}"
                yield name, size(name, is_tenfold), f"{preparing[-1]:.1f} s", first, rate, f"{memory[-1]:.0f} MB"

    table(("problem", "size", "start-up and reading", "first solution", "nodes a second", "memory"), rows())
    for what, figures in (("start-up and reading", preparing), ("memory", memory)):
        growth = max(large / usual for usual, large in zip(figures[::2], figures[1::2], strict=True))
        target(f"{what} grows at most tenfold: {growth:.1f}", growth <= 10)
