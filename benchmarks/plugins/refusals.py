"""Files beyond the limits, under a cap on memory."""

import tempfile
import time
from pathlib import Path

from benchmarks.common import table, target
from tests.support.oversized import CAP_MEGABYTES, OVERSIZED, run_capped


def oversized() -> None:
    rows, slowest, are_refused = [], 0.0, True
    for name, (write, message) in OVERSIZED.items():
        with tempfile.TemporaryDirectory() as folder:
            words, began = write(Path(folder)), time.monotonic()
            done = run_capped(words)
            seconds = time.monotonic() - began
        slowest, are_refused = max(slowest, seconds), are_refused and done.returncode == 2 and message in done.stderr
        rows.append((name, f"{seconds:.1f} s", done.stderr.strip().rpartition(": ")[2][:100]))
    table(("file", "whole command", "refusal"), rows)
    target(f"each of {len(rows)} is refused for its limit, within {CAP_MEGABYTES} MB of address space", are_refused)
    target(f"within 5 s: {slowest:.1f} s", slowest <= 5)
