"""Printing a run in its problem's own lines."""

from salsa.cli.watch import WRITING_SHARE
from salsa.errors import InputError
from salsa.plugin import Instance, Transcript
from salsa.search.result import Incumbent, Result
from salsa.search.run import Run


def transcript_of(instance: Instance) -> Transcript:
    transcript = instance.problem.transcript_for(instance.data)
    if transcript is None:
        raise InputError(f"the {instance.problem.name} problem has no competition format for {instance.name}")
    return transcript


def emit(lines: str) -> None:
    print(lines, end="", flush=True)


class Transcriber:
    """Prints from the main thread, and skips a best that is stale by then, so the search never waits for it."""

    def __init__(self, run: Run, transcript: Transcript) -> None:
        self.supervisor, self.transcript = run.supervisor, transcript
        self.told: Incumbent | None = None
        self.next_telling = 0.0

    def tick(self) -> None:
        seconds, best = self.supervisor.wall_seconds(), self.supervisor.incumbent
        if best is not None and best is not self.told and seconds >= self.next_telling:
            self.told = best
            emit(self.transcript.improved(best.objective, lambda: best.solution))
            self.next_telling = seconds + (self.supervisor.wall_seconds() - seconds) / WRITING_SHARE

    def end(self, result: Result) -> None:
        if result.solution is not None and (self.told is None or self.told.objective != result.objective):
            emit(self.transcript.improved(result.objective, lambda: result.solution))
        is_proved = result.status in ("optimal", "infeasible")
        emit(self.transcript.ended(result.status, result.objective, result.solution, is_proved))
