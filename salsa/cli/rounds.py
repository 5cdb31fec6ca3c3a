"""Searching until a deadline or a proof, also with a term that shares out a time limit."""

import gc
import time

import attrs

from salsa.api import prepare
from salsa.cli.progress import tell
from salsa.cli.transcribing import Transcriber
from salsa.interrupts import on_signal
from salsa.plugin import Instance
from salsa.search.result import Result
from salsa.search.run import DEFAULT_SECONDS, Run, Settings

GROWTH = 4


class Rounds:
    """A share of endless time would never end. So such a term runs again from its best solution, each time longer."""

    def __init__(
        self, term: str, instance: Instance, settings: Settings, transcriber: Transcriber, enumerates: bool
    ) -> None:
        self.term, self.instance, self.settings = term, instance, settings
        self.transcriber, self.enumerates = transcriber, enumerates
        self.results: list[Result] = []
        self.began = time.monotonic()
        self.is_interrupted = False

    def search(self, deadline: float | None) -> Result:
        """The deadline is on the monotonic clock."""
        while True:
            result = self._round(deadline)
            self.results.append(result)
            if deadline is not None or result.stop_reason != "time" or self.is_interrupted:
                return result

    def _round(self, deadline: float | None) -> Result:
        number, transcriber = len(self.results), self.transcriber
        start = self.results[-1].solution if self.results else None
        run = prepare(self.term, self.instance, attrs.evolve(self.settings, seed=self.settings.seed + number), start)
        if self.enumerates:
            transcriber.list_solutions(run)
        run.compile(lambda: tell("Compiling the search; this takes some seconds, and is kept."))
        gc.freeze()
        gc.enable()
        if deadline is not None:
            run.time_limit = max(deadline - time.monotonic(), 0.0)
        elif run.time_limit is not None:
            run.time_limit = DEFAULT_SECONDS * GROWTH**number
        self.began = self.began if number else time.monotonic()
        on_signal(lambda: self._interrupt(run))
        if self.is_interrupted:
            self._interrupt(run)
        return run.search(lambda: transcriber.tick(run))

    def _interrupt(self, run: Run) -> None:
        self.is_interrupted = True
        run.supervisor.stop("interrupt")
