"""What is still to be looked at."""

import numpy as np

from salsa.kernel.jit import Flags, Ints, compiled


@compiled
class Agenda:
    """A queue of numbers below a limit, in which none waits twice."""

    ring: Ints
    waiting: Flags
    head: int
    size: int

    def __init__(self, limit: int) -> None:
        self.ring, self.waiting = np.zeros(limit, np.int64), np.zeros(limit, np.bool_)
        self.head = self.size = 0

    def add(self, item: int) -> None:
        if not self.waiting[item]:
            self.waiting[item] = True
            place = self.head + self.size
            self.ring[place if place < len(self.ring) else place - len(self.ring)] = item
            self.size += 1

    def pop(self) -> int:
        item = int(self.ring[self.head])
        self.waiting[item] = False
        self.head = self.head + 1 if self.head + 1 < len(self.ring) else 0
        self.size -= 1
        return item

    def clear(self) -> None:
        while self.size > 0:
            self.pop()
