"""Running a solver that may crash or hang."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

SECONDS_TO_LEAVE = 2


class Finished(NamedTuple):
    """`trouble` says how the command failed. It is empty if the command did not."""

    output: str
    errors: str
    seconds: float
    trouble: str


def execute(
    words: Sequence[object], timeout: float, statuses: Sequence[int] = (0,), variables: Mapping[str, str] | None = None
) -> Finished:
    # Files, unlike pipes, do not make us wait for a child that outlives its parent.
    with tempfile.TemporaryFile("w+", errors="replace") as out, tempfile.TemporaryFile("w+", errors="replace") as err:
        started, environment = time.perf_counter(), {**os.environ, **(variables or {})}
        process = subprocess.Popen(
            list(map(str, words)), stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment, process_group=0
        )
        try:
            status = process.wait(timeout)
        except subprocess.TimeoutExpired:
            status = None
        finally:
            seconds = time.perf_counter() - started
            _end_group(process)
        out.seek(0)
        err.seek(0)
        output, errors = out.read(), err.read()
    if status is None:
        return Finished(output, errors, seconds, f"killed after {timeout:g} s")
    if status not in statuses or "Traceback" in errors:
        return Finished(output, errors, seconds, f"status {status}: {last_line(errors)}")
    return Finished(output, errors, seconds, "")


def last_line(text: str) -> str:
    """Short enough for a table, and not from a Java stack trace."""
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("\t")]
    return lines[-1].replace("|", "/")[:150] if lines else ""


def _end_group(process: subprocess.Popen[bytes]) -> None:
    """SIGTERM comes first, as the MiniZinc driver must pass it on to a solver in another group."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, number)
            process.wait(SECONDS_TO_LEAVE)
