"""Printing a run in its problem's own lines."""

import math
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from salsa.cli.watch import WRITING_SHARE
from salsa.errors import InputError
from salsa.plugin import Instance, Objective, Transcript
from salsa.search.result import Incumbent, Result
from salsa.search.run import Run


def transcript_of(instance: Instance) -> Transcript:
    transcript = instance.problem.transcript_for(instance.data)
    if transcript is None:
        raise InputError(f"the {instance.problem.name} problem has no competition format for {instance.name}")
    return transcript


def emit(lines: str) -> None:
    sys.stdout.write(lines)
    sys.stdout.flush()


class Transcriber:
    """Prints from the main thread, and skips a best that is stale by then, so the search never waits for it.

    Unless it `wants_each`, it prints only the last. It stops the run once it has printed `most`.
    """

    def __init__(self, transcript: Transcript, wants_each: bool = True, most: float = math.inf) -> None:
        self.transcript, self.wants_each, self.most = transcript, wants_each, most
        self.told: list[Objective] = []
        self.printed, self.next_telling, self.is_listing = 0, 0.0, False
        self.lock = threading.Lock()

    def list_solutions(self, run: Run) -> None:
        """Print every solution that the run's COUNT visits, if it has one. For these the search does wait."""

        def hear(leaf: Incumbent) -> bool:
            self._tell(leaf.objective, lambda: leaf.solution)
            return self.printed >= self.most

        self.is_listing = bool(run.wiring.counters)
        run.hear_leaves(hear)

    def tick(self, run: Run) -> None:
        now, best = time.monotonic(), run.supervisor.incumbent
        if best is None or not self.wants_each or self.is_listing or now < self.next_telling:
            return
        if self.told != [best.objective]:
            self._tell(best.objective, lambda: best.solution)
            self.next_telling = now + (time.monotonic() - now) / WRITING_SHARE
            if self.printed >= self.most:
                run.supervisor.stop("callback")

    def tell_last(self, result: Result) -> None:
        if result.solution is not None and self.told != [result.objective]:
            self._tell(result.objective, lambda: result.solution)

    def end(self, result: Result) -> None:
        self.tell_last(result)
        is_optimum_told = result.status == "optimal" and self.told == [result.objective]
        is_all_told = self.is_listing and result.solutions is not None and result.stop_reason != "callback"
        complete = result.status == "infeasible" or is_optimum_told or is_all_told
        emit(self.transcript.ended(result.status, result.objective, result.solution, complete))

    def _tell(self, objective: Objective, solution: Callable[[], Any]) -> None:
        with self.lock:
            if self.printed < self.most:
                lines = self.transcript.improved(objective, solution)
                self.told, self.printed = [objective], self.printed + bool(lines)
                emit(lines)
