"""The Python side of running workers: the clock, requests to stop, the cores, and each new best."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from salsa.errors import InputError
from salsa.plugin import Instance
from salsa.search.result import Incumbent
from salsa.search.turnstile import Turnstile
from salsa.search.worker import Worker

MOST_BRANCHES = 256
WORK_BETWEEN_POLLS = 1_000_000


class Supervisor:
    def __init__(
        self, instance: Instance, clock: str, cores: int, on_best: Callable[[Incumbent], object] | None
    ) -> None:
        self.instance, self.clock, self.on_best = instance, clock, on_best
        self.turnstile = Turnstile(cores)
        self.threads = ThreadPoolExecutor(MOST_BRANCHES + 1, "salsa")
        self.workers: list[Worker] = []
        self.work_between_polls = 0
        self.started = math.nan
        self.stop_reason: str | None = None
        self.incumbent: Incumbent | None = None
        self._record = -math.inf
        self._scores: list[tuple[float, float]] = []
        self._lock = threading.Lock()

    def hire(self, parent: Worker | None = None) -> Worker:
        if len(self.workers) > MOST_BRANCHES:
            raise InputError(f"the term has more than {MOST_BRANCHES} branches of BEST")
        self.workers.append(Worker(len(self.workers), self.clock, self._poll, self.announce))
        self.workers[-1].parent = parent
        return self.workers[-1]

    def stop(self, reason: str) -> None:
        """Safe from any thread and from a signal handler."""
        self.stop_reason = self.stop_reason or reason
        self.nudge()

    def nudge(self) -> None:
        """Make each worker poll soon, even one whose space counts too little work."""
        for worker in self.workers:
            worker.next_poll = 0

    def wall_seconds(self) -> float:
        return time.perf_counter() - self.started

    def read_clock(self, worker: Worker) -> None:
        if self.clock == "wall":
            worker.now = self.wall_seconds()

    def announce(self, worker: Worker) -> None:
        """The worker has a new best of its own."""
        score = worker.best.score
        with self._lock:
            self.read_clock(worker)
            self._scores.append((worker.now, score))
            if worker.beats(score, self._record) and self.stop_reason != "callback":
                self._record = score
                self.incumbent = Incumbent(self.instance, worker.now, score, worker.best.values.to_list())
                if self.on_best and self.on_best(self.incumbent):
                    self.stop("callback")

    def records(self) -> list[tuple[float, float]]:
        """Time and score of each new best. Sorted here, since under the work clock branches report out of order."""
        records: list[tuple[float, float]] = []
        for seconds, score in sorted(self._scores):
            if not records or score > records[-1][1]:
                records.append((seconds, score))
        return records

    def _poll(self, worker: Worker) -> None:
        worker.next_poll = worker.work + self.work_between_polls
        self.turnstile.take_turns()
        self.read_clock(worker)
        if self.stop_reason:
            worker.stopped = True
        ancestor: Worker | None = worker
        while ancestor:
            if worker.work > ancestor.outrun_at:
                worker.stopped = True
            ancestor = ancestor.parent
