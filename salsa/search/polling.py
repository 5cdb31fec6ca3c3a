"""A worker's regular look at the clock. It stays in machine code, since many threads would queue for Python."""

import ctypes
import math
import sys
from collections.abc import Callable

import numpy as np

from salsa.kernel import Ints, compiled
from salsa.kernel.routine import Routine, enter
from salsa.search.worker import Worker

# The C function behind `time.perf_counter_ns`, which needs no GIL. The newer one writes its answer to an address.
WRITES_ANSWER = sys.version_info >= (3, 13)
COUNTER = "PyTime_PerfCounterRaw" if WRITES_ANSWER else "_PyTime_GetPerfCounter"
MOST_VALUES_TOLD_AT_ONCE, WORK_PER_VALUE_TOLD = 5000, 50


@compiled
class Board:
    """What all the workers of a run read. `record` is the score that is worth announcing."""

    clock_function: int
    started: int
    work_between_polls: int
    waiting: int
    is_ending: bool
    record: float
    wants_each_record: bool

    def __init__(self) -> None:
        self.clock_function = ctypes.cast(getattr(ctypes.pythonapi, COUNTER), ctypes.c_void_p).value or 0
        self.started = self.work_between_polls = 0
        self.waiting, self.is_ending, self.record = 0, False, -math.inf
        self.wants_each_record = False


@compiled
class Poller:
    """It calls the supervisor only when there is something to do: to stop, to give up a core, or to meet the team."""

    worker: Worker
    board: Board
    answer: Ints
    answer_address: int
    ask_supervisor: Routine
    tell_supervisor: Routine
    has_record: bool
    next_telling: int

    def __init__(self, worker: Worker, board: Board, *, poll: Callable[[], None], announce: Callable[[], None]) -> None:
        self.worker, self.board, self.answer = worker, board, np.zeros(1, np.int64)
        self.answer_address = self.answer.ctypes.data
        self.ask_supervisor, self.tell_supervisor = Routine(poll), Routine(announce)
        self.has_record, self.next_telling = False, 0

    def poll(self) -> None:
        worker, board = self.worker, self.board
        is_python = board.work_between_polls == 0
        if not (is_python or worker.counts_work_as_time):
            returned = enter(board.clock_function, self.answer_address)
            worker.now = ((self.answer[0] if WRITES_ANSWER else returned) - board.started) * 1e-9
        if is_python or worker.is_due_to_meet() or board.is_ending or board.waiting > 0:
            self.ask_supervisor.call()
        self.tell_if_due()
        worker.next_poll = min(worker.work + board.work_between_polls, worker.meeting_work)

    def announce(self) -> None:
        self.has_record = self.worker.beats(self.worker.best.score, self.board.record)
        self.tell_if_due()

    def tell_if_due(self) -> None:
        if self.worker.work >= self.next_telling:
            self.tell()

    def tell(self) -> None:
        """The supervisor copies each record that it hears of. So it hears of a long solution only now and then."""
        if self.has_record:
            self.has_record, size = False, self.worker.best.values.size
            if size > MOST_VALUES_TOLD_AT_ONCE and not self.board.wants_each_record:
                self.next_telling = self.worker.work + WORK_PER_VALUE_TOLD * size
            self.tell_supervisor.call()
