"""The process that runs jobs. It reads them from standard input, and ends when that closes."""

import io
import math
import os
import pickle
import sys
import threading
import time
import traceback
from collections.abc import Callable
from functools import lru_cache
from queue import SimpleQueue
from typing import Any

import attrs

import salsa
from salsa.api import load_term
from salsa.errors import InputError
from salsa.kernel.fingerprint import Fingerprints
from salsa.lab.runs.instances import solution_from_bytes, solution_to_bytes
from salsa.lab.runs.job import Job, Outcome
from salsa.language import Sort, Term
from salsa.plugin import Instance
from salsa.search.run import Run

SECONDS_BETWEEN_BEATS = 0.5
# Sent while a search makes progress.
HEARTBEAT = None
# In a thinned trace, each span of time ends this many times later than it begins.
THINNING_RATIO = 1.03

Send = Callable[[Outcome | InputError | None], None]


class _Loaded:
    """What the runs on one instance share. The code in this process does not change, so its digests are kept."""

    def __init__(self, payload: bytes) -> None:
        self.instance: Instance = pickle.loads(payload)
        self.fingerprints = Fingerprints()


_load = lru_cache(maxsize=32)(_Loaded)


@lru_cache(maxsize=64)
def _term(text: str, loaded: _Loaded, has_start: bool) -> Term:
    return load_term(text, loaded.instance.problem, Sort.IMPROVER if has_start else Sort.BUILDER, loaded.instance)


def answer(job: Job, send: Send, warm_up: float) -> Outcome | InputError:
    """An error is a fault of this worker, and says nothing about the job."""
    if job.version != salsa.__version__:
        return InputError(f"a worker has salsa {salsa.__version__}, but the command has {job.version}")
    try:
        loaded = _load(job.payload)
    except Exception as error:
        return InputError(f"{job.instance_name}: a worker cannot load the instance: {error}")
    try:
        return _search(job, loaded, send, warm_up)
    except Exception as error:
        return Outcome(status="crashed", error=traceback.format_exception_only(error)[-1].strip())


def _search(job: Job, loaded: _Loaded, send: Send, warm_up: float) -> Outcome:
    instance, has_compiled = loaded.instance, threading.Event()
    start = None if job.start is None else solution_from_bytes(instance, job.start)
    run = Run(_term(job.term, loaded, start is not None), instance, job.settings, start)
    began = time.monotonic()
    run.compile(has_compiled.set, loaded.fingerprints)
    warm_up += time.monotonic() - began if has_compiled.is_set() else 0.0
    send(HEARTBEAT)
    supervisor, work_done, next_beat = run.supervisor, 0, time.monotonic() + SECONDS_BETWEEN_BEATS

    def tick() -> None:
        nonlocal work_done, next_beat
        if time.monotonic() >= next_beat and (work := sum(w.work for w in supervisor.workers)) > work_done:
            work_done, next_beat = work, time.monotonic() + SECONDS_BETWEEN_BEATS
            send(HEARTBEAT)
        now, record = supervisor.wall_seconds(), supervisor.board.record
        if any(now >= seconds and record < score for seconds, score in job.milestones):
            supervisor.stop("hopeless")

    result = run.search(tick)
    outcome = Outcome.from_result(result, warm_up=warm_up)
    if result.solution is None:
        return outcome
    scores = [list(record) for record in supervisor.records()]
    if job.is_brief:  # The run has held its score to the checker's already.
        return attrs.evolve(
            outcome, score=run.worker.best.score, scores=_thinned(scores), trace=_thinned(outcome.trace)
        )
    score = float(instance.problem.score(instance.data, result.solution))
    return attrs.evolve(outcome, score=score, scores=scores, solution_file=solution_to_bytes(instance, result.solution))


def _thinned(trace: list[list[Any]]) -> list[list[Any]]:
    """The first point, and the last one of each span of time."""
    spans = {math.floor(math.log(point[0] + 1e-9, THINNING_RATIO)): point for point in trace[1:]}
    return [*trace[:1], *spans.values()]


def serve() -> None:
    requests, replies, jobs = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"), SimpleQueue[Job]()
    # On Windows, loading a library such as SciPy hangs while another thread waits on standard input.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What a plugin prints must not pass for a reply.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Its default encoding may lack a character that a plugin prints.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    def send(message: object) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            os._exit(0)  # Also in mid-search: nobody is left to hear the answer.

    threading.Thread(target=listen, daemon=True).start()
    send(answer(jobs.get(), send, warm_up=time.process_time()))
    while True:
        send(answer(jobs.get(), send, warm_up=0.0))
