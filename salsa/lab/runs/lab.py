"""Getting the outcomes of jobs: from the store if it has them, and otherwise from the pool."""

import threading
import time
from collections.abc import Callable, Collection, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import attrs

from salsa import interrupts
from salsa.errors import InputError
from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.job import Job, Outcome
from salsa.lab.runs.pools import Cluster, LocalPool, Pool
from salsa.lab.runs.store import Store
from salsa.language import Term
from salsa.search.run import Settings, cores

# Jobs wait in line, so that no slot is idle.
LANES_PER_SLOT = 4
# What the work clock charges for wiring a run.
OVERHEAD_SECONDS = 0.02
# A wait is cut into ticks, between which a signal can end it.
TICK_SECONDS = 0.05

Value = TypeVar("Value")


class Progress(NamedTuple):
    """`share` goes from 0 to 1."""

    share: float
    text: str


class Entry(NamedTuple):
    """`elapsed` is what the run costs of a budget. A stored run costs what it did when it was made."""

    outcome: Outcome
    elapsed: float

    @classmethod
    def charged(cls, outcome: Outcome, time_limit: float, slots: int) -> "Entry":
        """By the run's own seconds, and not by the wall."""
        return cls(outcome, ((time_limit if outcome.error else outcome.seconds) + OVERHEAD_SECONDS) / slots)


# It yields a batch of jobs, and is sent their entries.
Task = Generator[Sequence[Job], Sequence[Entry], Value]


class Lab:
    """Use it in a `with` block, in which Ctrl-C is raised only between runs and while waiting for one."""

    def __init__(self, settings: Settings, workers: int | None, scheduler: str | None, database: Path | None) -> None:
        if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
            raise InputError(f"the number of workers must be a whole number, 1 or more, not {workers!r}")
        limit = None if settings.time_limit is None else float(settings.time_limit)
        self.settings = attrs.evolve(settings, time_limit=limit, workers=int(settings.workers or 1))
        self.pool: Pool
        if scheduler is None:
            self.pool = LocalPool(max(1, (workers or cores()) // (settings.workers or 1)))
        else:
            self.pool = Cluster(scheduler)
        self.database = database
        self.entries: dict[str, Future[Entry]] = {}
        self.reused = 0
        self.last_end, self.lock = time.monotonic(), threading.Lock()

    def __enter__(self) -> "Lab":
        with ExitStack() as stack:
            stack.enter_context(interrupts.deferred())
            try:
                self.store = stack.enter_context(closing(Store(self.database)))
            finally:
                stack.callback(self.pool.close)  # It closes before the store, which then gets the last finished runs.
            self.exits = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self.exits.close()

    def job(self, term: Term, instance: NamedInstance, seed: int, start: bytes | None = None, **changes: Any) -> Job:
        return Job.of(term, instance, attrs.evolve(self.settings, seed=seed, **changes), start=start)

    def run_all(self, jobs: Sequence[Job], on_count: Callable[[int], None]) -> list[Outcome]:
        """A stored failure is tried again, since its cause may have passed."""
        return [entry.outcome for entry in self._entries(jobs, on_count, retry=True)]

    def drive(self, task: Task[Value], on_step: Callable[[], object]) -> Value:
        """The task sees whole batches, which no timing affects. So stored runs replay a study exactly."""
        entries: Any = None
        while True:
            try:
                jobs = task.send(entries)
            except StopIteration as end:
                return cast(Value, end.value)
            entries = list(map(self._charged, jobs, self._entries(jobs, lambda _: on_step(), retry=False)))

    def _entries(self, jobs: Sequence[Job], on_count: Callable[[int], object], retry: bool) -> list[Entry]:
        futures, running = [], set[Future[Entry]]()
        for job in jobs:
            futures.append(self._submit(job, retry))
            running.add(futures[-1])
            while len(running) > (LANES_PER_SLOT * self.pool.slots if len(futures) < len(jobs) else 0):
                for future in _wait_for_any(running):
                    running.remove(future)
                    future.result()
                on_count(len(futures) - len(running))
        return [future.result() for future in futures]

    def _charged(self, job: Job, entry: Entry) -> Entry:
        is_work = job.settings.clock == "work"
        return Entry.charged(entry.outcome, job.settings.time_limit or 0, self.pool.slots) if is_work else entry

    def _submit(self, job: Job, retry: bool) -> Future[Entry]:
        key = job.key()
        if key not in self.entries:
            entry = self.entries[key] = Future()
            if (stored := self.store.find(key)) and not (retry and stored[0].error):
                self.reused, self.last_end = self.reused + 1, time.monotonic()
                entry.set_result(Entry(*stored))
            else:
                self.pool.submit(job).add_done_callback(lambda future: self._keep(job, future, entry))
        return self.entries[key]

    def _keep(self, job: Job, future: Future[Outcome], entry: Future[Entry]) -> None:
        """Runs in a thread of the pool, so that a busy main thread delays no commit."""
        try:
            outcome = future.result()
            with self.lock:
                previous, self.last_end = self.last_end, time.monotonic()
                elapsed = max(0.0, self.last_end - previous - outcome.warm_up)
            # The signal may have reached the run's process too, and then the failure is not the job's.
            if not (outcome.error and interrupts.is_pending()):
                self.store.add(job, outcome, elapsed)
            entry.set_result(Entry(outcome, elapsed))
        except InputError as error:
            entry.set_exception(error)
        except BaseException as error:
            entry.set_exception(InputError(f"the workers failed: {type(error).__name__} {error}".strip()))


def _wait_for_any(futures: Collection[Future[Entry]]) -> set[Future[Entry]]:
    while True:
        done = wait(futures, TICK_SECONDS, FIRST_COMPLETED).done
        interrupts.raise_pending()
        if done:
            return done
