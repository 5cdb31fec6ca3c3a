"""The Python side of running workers: the clock, requests to stop, the cores, and each new best."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from salsa.kernel.routine import Routine
from salsa.plugin import Instance
from salsa.search.polling import Board, Poller
from salsa.search.result import Incumbent
from salsa.search.turnstile import Turnstile
from salsa.search.worker import Worker

MOST_BRANCHES, MOST_MEMBERS, MOST_WORKERS = 256, 1024, 8192
WORK_BETWEEN_POLLS = 1_000_000


class Supervisor:
    def __init__(
        self, instance: Instance, clock: str, cores: int, on_best: Callable[[Incumbent], object] | None
    ) -> None:
        self.instance, self.clock, self.on_best = instance, clock, on_best
        self.least_legal = instance.problem.least_legal_score(instance.data)
        self.cores, self.board = cores, Board()
        self.turnstile = Turnstile(cores, lambda waiting: setattr(self.board, "waiting", waiting))
        self.threads = ThreadPoolExecutor(MOST_BRANCHES * MOST_WORKERS, "salsa")
        self.workers: list[Worker] = []
        self.routines: list[Routine] = []
        self.stop_reason: str | None = None
        self.incumbent: Incumbent | None = None
        self._pollers: dict[Worker, Poller] = {}
        self._branches: dict[tuple[Worker, int], Worker] = {}
        # A re-plan replaces these two, since its scores do not tell the objective.
        self.on_announce: Callable[[Worker], None] = lambda _: None
        self.new_incumbent: Callable[[Worker], Incumbent] = lambda worker: Incumbent(
            instance, worker.now, worker.best.score, worker.best.values.to_array()
        )
        self._record = -math.inf
        self._scores: list[tuple[float, float]] = []
        self._lock = threading.Lock()

    @property
    def work_between_polls(self) -> int:
        return self.board.work_between_polls

    @work_between_polls.setter
    def work_between_polls(self, work: int) -> None:
        self.board.work_between_polls = work

    def start(self) -> None:
        self.board.started, self.board.wants_each_record = time.perf_counter_ns(), bool(self.on_best)

    def hear_out(self, worker: Worker) -> None:
        """The worker has ended, and may have a record that it has not told yet."""
        self._pollers[worker].tell()

    def hire(self, parent: Worker | None = None) -> Worker:
        worker = Worker(len(self.workers), self.clock, self.least_legal)
        poller = Poller(worker, self.board, poll=lambda: self._poll(worker), announce=lambda: self.announce(worker))
        worker.parent, worker.poll, worker.announce = parent, Routine(poller.poll), Routine(poller.announce)
        self._pollers[worker] = poller
        self.routines += worker.poll, worker.announce
        self.workers.append(worker)
        return worker

    def branch(self, parent: Worker, number: int) -> Worker:
        """A parent waits for one fork at a time. So its forks share workers, with their spaces and what these know."""
        if (parent, number) not in self._branches:
            self._branches[parent, number] = self.hire(parent)
        return self._branches[parent, number]

    def stop(self, reason: str) -> None:
        """Safe from any thread and from a signal handler."""
        self.stop_reason = self.stop_reason or reason
        self.board.is_ending = True
        self.nudge()

    def nudge(self) -> None:
        """Make each worker poll soon, even one whose space counts too little work."""
        for worker in self.workers:
            worker.next_poll = 0

    def wall_seconds(self) -> float:
        return (time.perf_counter_ns() - self.board.started) * 1e-9

    def read_clock(self, worker: Worker) -> None:
        if self.clock == "wall":
            worker.now = self.wall_seconds()

    def announce(self, worker: Worker) -> None:
        """The worker has a new best of its own."""
        score = worker.best.score
        with self._lock:
            self.read_clock(worker)
            self._scores.append((worker.now, score))
            self.on_announce(worker)
            if worker.beats(score, self._record) and self.stop_reason != "callback":
                self._record = score
                if self.clock == "wall":  # On the work clock a lesser score may yet prove to be an earlier record.
                    self.board.record = score
                self.incumbent = self.new_incumbent(worker)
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
        self.turnstile.take_turns()
        self.read_clock(worker)
        if worker.is_due_to_meet():
            worker.meet()
        if self.stop_reason:
            worker.stopped = True
        ancestor: Worker | None = worker
        while ancestor:
            if worker.work > ancestor.outrun_at:
                worker.stopped = True
            ancestor = ancestor.parent
