"""Running a job where it can do no harm: a crash or a hang costs one child process."""

import pickle
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import IO, Any, cast

from salsa.errors import InputError
from salsa.lab.runs.job import Job, Outcome

SECONDS_TO_COMPILE = 900.0
LEAST_PATIENCE = 10.0
# Not multiprocessing: that would import the user's script again, and a Dask worker may not use it.
_START = "import sys; sys.path[:] = sys.argv[1:]; from salsa.lab.runs.child import serve; serve()"

_own = threading.local()


class Sandbox:
    """For one thread, except that any may close it. The child is kept, with its machine code, for the next job."""

    def __init__(self) -> None:
        self.child: subprocess.Popen[bytes] | None = None
        self.complaints: IO[bytes] | None = None
        self.is_closed = self.has_hung = False

    def run(self, job: Job) -> Outcome:
        # The first death may have come from outside.
        for _ in range(2):
            if outcome := self._attempt(job):
                return outcome
            cause = self._bury()
            if self.is_closed:
                raise CancelledError
            if self.has_hung:
                return Outcome(status="hung", error="the search made no progress, and was killed")
        return Outcome(status="crashed", error=cause)

    def close(self) -> None:
        self.is_closed = True
        if child := self.child:
            child.kill()

    def _attempt(self, job: Job) -> Outcome | None:
        child, patience, self.has_hung = self.child or self._start(), SECONDS_TO_COMPILE, False
        requests, replies = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            requests.write(pickle.dumps(job))
            requests.flush()
            while not self.is_closed:
                reply = self._receive(replies, patience)
                if isinstance(reply, InputError):
                    raise reply
                if isinstance(reply, Outcome):
                    return reply
                patience = max(LEAST_PATIENCE, 1.5 * (job.settings.time_limit or 0))
        return None

    def _receive(self, replies: IO[bytes], patience: float) -> Any:
        def give_up() -> None:
            self.has_hung = True
            if child := self.child:
                child.kill()

        timer = threading.Timer(min(patience, threading.TIMEOUT_MAX), give_up)
        timer.daemon = True
        timer.start()
        try:
            return pickle.load(replies)
        finally:
            timer.cancel()

    def _start(self) -> "subprocess.Popen[bytes]":
        self.complaints = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the child)
        # In a session of its own it does not hear Ctrl-C, so a run that is cut short never passes for a whole one.
        self.child = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.complaints,
            start_new_session=True,
        )
        return self.child

    def _bury(self) -> str:
        """Frees what the child held, and says how it ended."""
        child, complaints, self.child = self.child, self.complaints, None
        if child is None or complaints is None:
            return ""
        with complaints, suppress(OSError), child:
            child.kill()
            status = child.wait()
            complaints.seek(max(0, complaints.seek(0, 2) - 300))
            last_words = complaints.read().decode(errors="replace").strip().splitlines()[-1:]
        return ": ".join([f"the process ended with status {status}", *last_words])

    def __del__(self) -> None:
        self._bury()


def own_sandbox() -> Sandbox:
    if not hasattr(_own, "sandbox"):
        _own.sandbox = Sandbox()
    return cast(Sandbox, _own.sandbox)


def run_in_sandbox(job: Job) -> Outcome:
    return own_sandbox().run(job)
