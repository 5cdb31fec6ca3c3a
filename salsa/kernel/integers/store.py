"""One worker's view of the constraints."""

from typing import Any

import numpy as np

from salsa.kernel.jit import Ints, compiled
from salsa.kernel.trail import StampedInts, Trail


@compiled
class Store:
    """The arrays are the blueprint's. A propagator sees the `current` constraint through the methods here."""

    members: Ints
    numbers: Ints
    state: StampedInts
    # A row for each constraint and one more: where its members, numbers and state begin.
    starts: Ints
    pool: Ints
    scratch: Ints
    # An entry is marked if it equals `mark`.
    marks: Ints
    mark: int
    current: int
    is_entailed: bool

    def __init__(self, model: Any, trail: Trail) -> None:
        self.members, self.starts, self.pool = model.members, model.starts, model.pool
        self.numbers, self.state = model.numbers.copy(), trail.stamped(model.state)
        self.scratch, self.marks = np.zeros((2, model.scratch_size), np.int64)
        self.mark, self.current, self.is_entailed = 0, 0, False

    def scope(self) -> Ints:
        return self.members[self.starts[self.current, 0] : self.starts[self.current + 1, 0]]

    def own_numbers(self) -> Ints:
        return self.numbers[self.starts[self.current, 1] : self.starts[self.current + 1, 1]]

    def first_state(self) -> int:
        return int(self.starts[self.current, 2])

    def new_mark(self) -> int:
        self.mark += 1
        return self.mark

    def retire(self) -> bool:
        """The constraint holds whatever happens, until the search backtracks."""
        self.is_entailed = True
        return True
