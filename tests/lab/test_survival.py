"""Real commands and a real Dask cluster on loopback, and killing them."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing

import pytest

LNS = "DO(LDS(insert,0,0,100),UNTIL(100%,LNS(run,5,80,LDS(noisy_insert,0,0,100))))"
SEEDS = 30


def rows(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder}/runs.sqlite?mode=rw", uri=True)) as database:
            return database.execute("SELECT * FROM runs").fetchall()
    except sqlite3.OperationalError:
        return []


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def bench(example, folder, *more):
    options = "--seeds", SEEDS, "--time-limit", 0.04, "--clock", "work", "--workers", 2, "--out", folder, *more
    command = [sys.executable, "-m", "salsa", "bench", "--terms", LNS, "LDS(insert,0,0,100)", "--instances", example]
    return subprocess.Popen(
        [*map(str, (*command, *options))], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def finished(process):
    output, errors = process.communicate(timeout=400)
    assert process.returncode == 0, errors
    return output


@pytest.fixture(scope="module")
def undisturbed(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    assert "mean gap" in finished(bench(example, folder))
    return (folder / "runs.csv").read_text()


@pytest.mark.slow
def test_a_bench_goes_on_after_ctrl_c_and_after_a_kill(example, tmp_path, undisturbed):
    kept = []
    for number, status in ((signal.SIGINT, 1), (signal.SIGKILL, -signal.SIGKILL)):
        process = bench(example, tmp_path)
        until(lambda kept=kept: len(rows(tmp_path)) >= len(kept) + 4)
        seen = rows(tmp_path)
        process.send_signal(number)
        assert "Traceback" not in process.communicate(timeout=60)[1]
        kept = rows(tmp_path)
        assert (process.returncode, kept[: len(seen)]) == (status, seen)
    assert len(kept) < 2 * SEEDS
    finished(bench(example, tmp_path))
    assert rows(tmp_path)[: len(kept)] == kept
    assert (tmp_path / "runs.csv").read_text() == undisturbed


@pytest.mark.slow
def test_a_cluster_gives_the_local_results_though_a_worker_is_killed(example, tmp_path, undisturbed):
    def dask(stack, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        process = subprocess.Popen(
            [*command, "--dashboard-address", "127.0.0.1:0"], cwd=tmp_path, stderr=subprocess.DEVNULL
        )
        stack.enter_context(process)
        stack.callback(process.kill)
        return process

    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:
        dask(stack, "scheduler", "--port", "0", "--scheduler-file", contact)
        until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [dask(stack, "worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        # Relative to another folder than the workers', so they cannot have read it themselves.
        process = bench(os.path.relpath(example), tmp_path / "out", "--scheduler", address)
        until(lambda: len(rows(tmp_path / "out")) >= 8 or process.poll() is not None)
        workers[0].kill()
        assert len(rows(tmp_path / "out")) < 2 * SEEDS
        finished(process)
    assert (tmp_path / "out" / "runs.csv").read_text() == undisturbed
