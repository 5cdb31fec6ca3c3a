"""Where the planes are, as the departures are dispatched one by one."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedFloats, TrailedInts, compiled

from .bound import Bound
from .guide import Guide
from .network import Network

PAID, LEAST = range(2)


@compiled
class Planes:
    """`states` is laid out by family, from `offset` on, so that planning one family leaves the earlier ones intact.

    `amounts` has what is paid so far, and the least that the whole plan can cost.
    """

    network: Network
    bound: Bound
    guide: Guide
    cursor: TrailedInts
    states: TrailedInts
    amounts: TrailedFloats
    offset: int
    taker: Ints
    present: IntList
    alike: Ints
    candidates: IntList

    def __init__(self, guide: Guide, trail: Trail) -> None:
        self.guide, self.bound, self.network = guide, guide.bound, guide.bound.network
        timetable = self.network.timetable
        self.cursor, self.states, self.amounts = trail.ints(1), trail.ints(len(timetable.turn)), trail.floats(2)
        self.taker, self.alike = np.zeros(timetable.leg_count, np.int64), np.zeros(len(timetable.turn), np.int64)
        self.offset, self.present, self.candidates = 0, IntList(), IntList()

    def enter(self, least_afterwards: float) -> None:
        """Put the planes of the network's task at their starts."""
        self.cursor[0] = 0
        for index in range(self.network.entries.size):
            self.states[self.offset + index] = self.network.entries[index]
        self.amounts[PAID] += self.network.task.kept_cost
        self.amounts[LEAST] = self.amounts[PAID] + self.bound.least + least_afterwards

    def trip(self) -> int:
        """The next to depart."""
        return self.cursor[0]

    def list_states(self, states: IntList) -> None:
        states.clear()
        for index in range(self.network.entries.size):
            states.append(self.states[self.offset + index])

    def find_present(self) -> None:
        beyond, count = (self.trip() + 1) * self.network.groups, self.network.entries.size
        self.present.clear()
        for plane in range(self.offset, self.offset + count):
            if self.states[plane] < beyond:
                self.present.append(plane)
        self.network.work += 25 + count + 12 * self.present.size

    def find_candidates(self) -> None:
        """The states of the planes that could fly. If one of them cannot stay, it is the only candidate."""
        network, candidates, first = self.network, self.candidates, self.trip() * self.network.groups
        self.find_present()
        candidates.clear()
        for index in range(self.present.size):
            self.alike[self.states[self.present[index]] - first] = 0
        for index in range(self.present.size):
            state = self.states[self.present[index]]
            if not network.is_open(network.stay[state]):
                candidates.clear()
                candidates.append(state)
                return
            self.alike[state - first] += 1
            if self.alike[state - first] == 1 and network.is_open(network.fly[state]):
                candidates.append(state)

    def count_in(self, candidate: int) -> int:
        return int(self.alike[candidate - self.trip() * self.network.groups])

    def send(self, candidate: int) -> bool:
        """One of the planes in this state flies, and all others stay."""
        task, sent = self.network.task, False
        for index in range(self.present.size):
            plane = self.present[index]
            flies = not sent and self.states[plane] == candidate
            if flies:
                sent, self.taker[task.heads[self.trip()]] = True, task.planes[plane - self.offset]
            if not self.move(plane, flies):
                return False
        self.cursor[0] += 1
        self.amounts[PAID] += task.costs[candidate]
        return True

    def hold_back(self, candidate: int) -> None:
        self.find_present()
        for index in range(self.present.size):
            if self.states[self.present[index]] == candidate:
                self.move(self.present[index], False)

    def move(self, plane: int, flies: bool) -> bool:
        state, trip = self.states[plane], self.trip()
        rise = self.bound.rise_by_flying(state, trip) if flies else self.bound.rise_by_staying(state)
        self.guide.note_move(state, trip, flies)
        self.states[plane] = self.network.fly[state] if flies else self.network.stay[state]
        if rise > 0:
            self.amounts[LEAST] += rise
        return rise < math.inf
