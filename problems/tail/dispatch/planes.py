"""Where the planes are, as the departures are dispatched one by one."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedFloats, TrailedInts, compiled

from ..timetable import NONE
from .bound import Bound
from .guide import Guide
from .logbook import Logbook
from .network import Network

PAID, LEAST = range(2)
NEXT, REQUIRED = range(2)


@compiled
class Planes:
    """`states` is laid out by family, from `offset` on, so that planning one family leaves the earlier ones intact.

    `amounts` has what is paid so far, and the least that the whole plan can cost. `cursor` has the next trip, and
    the last that the search has required to be flown. A candidate is a plane, or `nobody`.
    Unless it `is_lenient`, a fault is a contradiction.
    """

    network: Network
    bound: Bound
    guide: Guide
    logbook: Logbook
    cursor: TrailedInts
    states: TrailedInts
    amounts: TrailedFloats
    offset: int
    nobody: int
    is_lenient: bool
    taker: Ints
    present: IntList
    alike: Ints
    candidates: IntList

    def __init__(self, guide: Guide, trail: Trail) -> None:
        self.guide, self.bound, self.network = guide, guide.bound, guide.bound.network
        timetable, self.logbook = self.network.timetable, Logbook(self.network, trail)
        self.cursor, self.states, self.amounts = trail.ints(2), trail.ints(len(timetable.turn)), trail.floats(2)
        self.taker, self.alike = np.zeros(timetable.leg_count, np.int64), np.zeros(len(timetable.turn), np.int64)
        self.offset, self.present, self.candidates = 0, IntList(), IntList()
        self.nobody, self.is_lenient = len(timetable.turn), False

    def enter(self, least_afterwards: float) -> bool:
        """Put the planes of the network's task at their starts."""
        task = self.network.task
        self.cursor[NEXT], self.cursor[REQUIRED] = 0, NONE
        for index in range(self.network.entries.size):
            self.states[self.offset + index] = self.network.entries[index]
            if not task.is_plain:
                self.logbook.enter(task.planes[index], self.network.entries[index])
        self.logbook.faults[0] += task.kept_faults
        self.amounts[PAID] += task.kept_cost.value()
        self.amounts[LEAST] = self.amounts[PAID] + self.bound.least + least_afterwards
        return self.is_lenient or self.logbook.faults[0] == 0

    def trip(self) -> int:
        """The next to depart."""
        return self.cursor[NEXT]

    def aircraft(self, plane: int) -> int:
        return self.network.task.planes[plane - self.offset]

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
        """One of each set of alike planes that could fly. If a plane cannot stay, it is the only candidate."""
        task, candidates, first = self.network.task, self.candidates, self.trip() * self.network.groups
        self.find_present()
        candidates.clear()
        for index in range(self.present.size):
            self.alike[self.states[self.present[index]] - first] = 0
        for index in range(self.present.size):
            plane, group = self.present[index], self.states[self.present[index]] - first
            if not self.may_move(plane, False):
                candidates.clear()
                candidates.append(plane)
                return
            self.alike[group] += 1
            if (self.alike[group] == 1 or not (task.is_plain or self.has_stand_in(plane))) and self.may_move(
                plane, True
            ):
                candidates.append(plane)
        if task.penalty[self.trip()] < math.inf and self.cursor[REQUIRED] != self.trip():
            candidates.append(self.nobody)

    def may_move(self, plane: int, flies: bool) -> bool:
        network, logbook, state = self.network, self.logbook, self.states[plane]
        if not network.is_open(network.fly[state] if flies else network.stay[state]):
            return False
        if network.task.is_plain:
            return True
        if flies and not logbook.has_turned(self.aircraft(plane), self.trip()):
            return False
        logbook.appraise(self.aircraft(plane), state, self.trip(), flies)
        return self.is_lenient or logbook.new_faults == 0

    def has_stand_in(self, plane: int) -> bool:
        for index in range(self.candidates.size):
            if self.are_alike(plane, self.candidates[index]):
                return True
        return False

    def are_alike(self, one: int, other: int) -> bool:
        if self.states[one] != self.states[other]:
            return False
        is_plain = self.network.task.is_plain
        return one == other or is_plain or self.logbook.are_alike(self.aircraft(one), self.aircraft(other), self.trip())

    def count_in(self, state: int) -> int:
        return int(self.alike[state - self.trip() * self.network.groups])

    def send(self, candidate: int) -> bool:
        """It flies, and all others stay."""
        task, trip = self.network.task, self.trip()
        for index in range(self.present.size):
            if not self.move(self.present[index], self.present[index] == candidate):
                return False
        if candidate == self.nobody:
            self.amounts[PAID] += task.penalty[trip]
            self.amounts[LEAST] += self.bound.rise_by_leaving(trip)
            self.guide.note_leaving(trip)
        self.taker[task.heads[trip]] = NONE if candidate == self.nobody else self.aircraft(candidate)
        self.cursor[NEXT] += 1
        return True

    def hold_back(self, candidate: int) -> bool:
        if candidate == self.nobody:
            self.cursor[REQUIRED] = self.trip()
            return True
        self.find_present()
        self.candidates.clear()
        for index in range(self.present.size):
            if self.are_alike(self.present[index], candidate):
                self.candidates.append(self.present[index])
        for index in range(self.candidates.size):
            if not self.move(self.candidates[index], False):
                return False
        return True

    def move(self, plane: int, flies: bool) -> bool:
        task, state, trip = self.network.task, self.states[plane], self.trip()
        if not self.may_move(plane, flies):
            return False
        rise = self.bound.rise_by_flying(state, trip) if flies else self.bound.rise_by_staying(state)
        self.guide.note_move(state, trip, flies)
        self.states[plane] = self.network.fly[state] if flies else self.network.stay[state]
        if not task.is_plain:
            self.logbook.commit(self.aircraft(plane), trip, flies)
        if flies:
            cost = task.costs[state] if task.is_plain else self.logbook.cost
            self.amounts[PAID] += cost
            rise += max(0.0, cost - task.costs[state]) if task.is_merged else 0.0
        if rise > 0:
            self.amounts[LEAST] += rise
        return rise < math.inf
