"""What is free of the resources over time."""

import numpy as np

from salsa.kernel import Ints, compiled

from ..arrays import NEVER, Shop

FIRST_STEP, LAST_STEP = 0, 1
WORD_BITS = 63


@compiled
class Profile:
    """A linked list of steps. Each begins at its `time`, and lasts until the `following` one.

    The resources are packed into words, so that one subtraction tests a dozen. Each field has a guard bit on top,
    which that subtraction clears where the demand is more than what is free.
    """

    words: int
    guards: Ints
    full: Ints
    demand: Ints
    steps: int
    time: Ints
    following: Ints
    free: Ints
    # Where the last call has left off.
    step: int
    work: int

    def __init__(self, shop: Shop) -> None:
        guards, full, words, shifts, shift = [0], [0], [], [], 0
        for capacity in shop.capacity.tolist():
            if shift + capacity.bit_length() + 1 > WORD_BITS:
                guards, full, shift = [*guards, 0], [*full, 0], 0
            words.append(len(guards) - 1)
            shifts.append(shift)
            full[-1] |= capacity << shift
            shift += capacity.bit_length() + 1
            guards[-1] |= 1 << shift - 1
        self.words, self.guards = len(guards), np.array(guards, np.int64)
        self.full, self.demand = self.guards | full, np.zeros(len(shop.duration) * self.words, np.int64)
        uses, word, place = shop.demands, np.array(words, np.int64), np.array(shifts, np.int64)
        np.add.at(self.demand, uses.owners() * self.words + word[uses.item], uses.amount << place[uses.item])
        self.time, self.following = np.zeros((2, 2 * shop.tasks + 2), np.int64)
        self.free = np.zeros(len(self.time) * self.words, np.int64)
        self.steps = self.step = self.work = 0

    def clear(self) -> None:
        self.steps, self.time[LAST_STEP], self.following[FIRST_STEP] = 2, NEVER, LAST_STEP
        for word in range(self.words):
            self.free[word] = self.full[word]

    def first_start(self, mode: int, duration: int, start: int, step: int) -> int:
        """The earliest with room, from `start` on. The step begins no later than that."""
        time, following, free, words = self.time, self.following, self.free, self.words
        while time[following[step]] <= start:
            step = following[step]
        first, demand, guards, passed = step, self.demand[mode * words], self.guards[0], 0
        while time[step] < start + duration:
            has_room = (free[step * words] - demand) & guards == guards
            if words > 1:
                has_room = has_room and self.has_other_room(mode, step)
            step, passed = following[step], passed + 1
            first = first if has_room else step
            start = start if has_room else time[step]
        self.step, self.work = first, self.work + 2 * passed
        return start

    def has_other_room(self, mode: int, step: int) -> bool:
        lacking = 0
        for word in range(1, self.words):
            lacking |= (
                ~(self.free[step * self.words + word] - self.demand[mode * self.words + word]) & self.guards[word]
            )
        return lacking == 0

    def split(self, step: int, time: int) -> int:
        """The step that begins at the time, which lies in this one. It is made if need be."""
        if self.time[step] == time:
            return step
        new, words = self.steps, self.words
        self.time[new], self.following[new], self.following[step] = time, self.following[step], new
        self.free[new * words] = self.free[step * words]
        for word in range(1, words):
            self.free[new * words + word] = self.free[step * words + word]
        self.steps += 1
        return new

    def occupy(self, mode: int, step: int, end: int) -> int:
        """From the beginning of the step. Gives the step that begins at the end."""
        time, following, free, words = self.time, self.following, self.free, self.words
        while time[step] < end:
            if time[following[step]] > end:
                self.split(step, end)
            free[step * words] -= self.demand[mode * words]
            for word in range(1, words):
                free[step * words + word] -= self.demand[mode * words + word]
            step = following[step]
        return step
