"""How promptly each plugin stops: at its time limit, at Ctrl-C, and when it is killed."""

import json
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path

import salsa
from benchmarks.common import SALSA, command, table, target
from benchmarks.plugins.sizes import KINDS, arguments, size
from salsa.cli.arguments import split_options
from salsa.plugin.discovery import bundled_terms

LIMITS = (0.02, 0.3, 1.5)
# A run without a solution gets its signal after so many seconds.
PATIENCE = 10


def _lateness(instance: salsa.Instance) -> Iterator[tuple[float, str]]:
    """Until the result is there, checked and with its notes. A model may refuse so large an instance."""
    terms = [*bundled_terms(instance.problem), *(["COLGEN(DFS())"] if instance.problem.pricing else [])]
    for term, limit in product(terms, LIMITS):
        with suppress(salsa.InputError):
            yield salsa.solve(term, instance, time_limit=limit).wall_seconds - limit, term


def overrun() -> None:
    worst = list[float]()

    def rows() -> Iterator[tuple[object, ...]]:
        for name in KINDS:
            cells = []
            for is_tenfold in (False, True):
                path, *options = arguments(name, is_tenfold)
                instance = salsa.read(path, options=split_options(options[1::2]))
                late, term = max(_lateness(instance))
                worst.append(late)
                cells.append(f"{max(0, late):.3f} s, `{term}`")
            yield name, *cells

    table(("problem", "usual size", "tenfold"), rows())
    target(f"the time limit overrun by at most 0.2 s: {max(worst):.3f} s", max(worst) <= 0.2)


def _signal(instance: tuple[str, ...], sent: signal.Signals) -> tuple[float, str]:
    """The seconds from the signal to the exit, and the state of the output file."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        words = [SALSA, "run", "auto", *instance, "--time-limit", "600", "--out", str(out), "--json"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
            began = time.monotonic()
            while not out.exists() and process.poll() is None and time.monotonic() < began + PATIENCE:
                time.sleep(0.05)
            time.sleep(0.5)
            if process.poll() is not None:
                return 0.0, "had ended" if process.returncode == 0 else "WRONG"
            process.send_signal(sent)
            began = time.monotonic()
            output, seconds = process.communicate()[0], time.monotonic() - began
        best = json.loads(output) if sent != signal.SIGKILL else {}
        if not out.exists():
            return seconds, "LOST" if best.get("trace") else "no solution yet"
        checked = json.loads(command("check", instance[0], out, *instance[1:], "--json", statuses=(0, 1)).output)
        is_right = checked["valid"] and (not best or checked["objective"] == best["objective"])
        return seconds, "valid" if is_right else "WRONG"


def signals() -> None:
    delays, states = list[float](), list[str]()

    def rows() -> Iterator[tuple[object, ...]]:
        for name, is_tenfold in product(KINDS, (False, True)):
            delay, written = _signal(arguments(name, is_tenfold), signal.SIGINT)
            _, left = _signal(arguments(name, is_tenfold), signal.SIGKILL)
            delays.append(delay)
            states.extend((written, left))
            yield name, size(name, is_tenfold), f"{delay:.2f} s", written, left

    table(("problem", "size", "exit after Ctrl-C", "its `--out`", "`--out` after SIGKILL"), rows())
    target(f"Ctrl-C answered within 1 s: {max(delays):.2f} s", max(delays) <= 1)
    target("no output file is lost or wrong", {"LOST", "WRONG"}.isdisjoint(states))
