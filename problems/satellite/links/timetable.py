"""Pre-emptive scheduling on one machine: how much of a job still fits beside those already taken."""

import math

import numpy as np

from salsa.kernel import Floats, compiled


@compiled
class Timetable:
    """Jobs fit as long as no interval must hold more than its length. They are kept in order of deadline.

    Only intervals up to `longest` are watched. That is a further relaxation, which bounds the cost of a job.
    """

    longest: float
    release: Floats
    deadline: Floats
    length: Floats
    count: int
    full_from: Floats
    full_until: Floats
    full_count: int
    work: int

    def __init__(self, most_jobs: int, longest: float) -> None:
        self.longest = longest
        self.release, self.deadline, self.length, self.full_from, self.full_until = np.zeros((5, most_jobs))
        self.count = self.full_count = self.work = 0

    def clear(self) -> None:
        self.count = self.full_count = 0

    def take(self, release: float, deadline: float, length: float) -> None:
        place = self.count
        while place > 0 and self.deadline[place - 1] > deadline:
            self.release[place], self.deadline[place] = self.release[place - 1], self.deadline[place - 1]
            self.length[place] = self.length[place - 1]
            place -= 1
        self.release[place], self.deadline[place], self.length[place] = release, deadline, length
        self.count += 1

    def fill(self, release: float, deadline: float, length: float) -> float:
        """Take as much of the job as fits, and say how much that is."""
        for index in range(self.full_count):
            if self.full_from[index] <= release and deadline <= self.full_until[index]:
                return 0.0
        first = 0
        while first < self.count and self.deadline[first] < deadline - self.longest:
            first += 1
        room = self.tighten(length, release, deadline, first)
        for index in range(first, self.count):
            if deadline - self.longest <= self.release[index] < release:
                room = self.tighten(room, self.release[index], deadline, first)
        if room < length:
            self.full_count += 1
        if room > 0:
            self.take(release, deadline, room)
        return max(room, 0.0)

    def tighten(self, room: float, start: float, deadline: float, first: int) -> float:
        """The least free time in an interval from `start` to the deadline or later, if that is below `room`."""
        load, end, index = 0.0, deadline, first
        while end <= start + self.longest:
            while index < self.count and self.deadline[index] <= end:
                load += self.length[index] if self.release[index] >= start else 0.0
                index += 1
            if end - start - load < room:
                room = end - start - load
                self.full_from[self.full_count], self.full_until[self.full_count] = start, end
            end = self.deadline[index] if index < self.count else math.inf
        self.work += 10 + 3 * (index - first)
        return room
