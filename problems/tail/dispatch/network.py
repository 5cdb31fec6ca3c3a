"""Where each group of aircraft can go, in time and space."""

import math

import numpy as np

from salsa.kernel import Flags, Ints, compiled

from ..timetable import Timetable
from .task import Task


@compiled
class Network:
    """An aircraft is at node `trip` if it stands ready as that trip departs. It flies, or stays for the next.

    Both moves lead to a later node, to `retired` if no departure is left, or to `blocked`. A state is
    `node * groups + group`, and `fly` and `stay` give the next state.
    """

    timetable: Timetable
    task: Task
    groups: int
    retired: int
    blocked: int
    fly: Ints
    stay: Ints
    entry: Ints

    next_departure: Ints
    first_departure: Ints
    due: Ints
    marked: Flags
    earliest: Ints
    spare: Ints
    next_drought: Ints
    work: int

    def __init__(self, task: Task) -> None:
        self.task, self.timetable = task, task.timetable
        self.groups = self.retired = self.blocked = self.work = 0
        pairs, nodes = self.timetable.most_pairs, self.timetable.leg_count + 2
        self.fly, self.stay = np.zeros((2, pairs), np.int64)
        self.marked = np.zeros(pairs, np.bool_)
        self.entry, self.due = np.zeros((2, len(self.timetable.turn)), np.int64)
        self.next_departure, self.earliest, self.spare, self.next_drought = np.zeros((4, nodes), np.int64)
        self.first_departure = np.zeros(self.timetable.airport_count, np.int64)

    def is_open(self, state: int) -> bool:
        return state < self.blocked * self.groups

    def build(self) -> bool:
        """For the task as it now is. False if that proves impossible."""
        task, timetable = self.task, self.timetable
        self.groups, self.retired, self.blocked = task.delegates.size, task.heads.size, task.heads.size + 1
        for airport in range(timetable.airport_count):
            self.first_departure[airport] = self.retired
        for group in range(self.groups):
            self.due[group] = self.retired
        for trip in range(self.retired - 1, -1, -1):
            self.link(trip)
        for index in range(task.planes.size):
            aircraft = task.planes[index]
            node = self.first_after(task.behind[aircraft])
            self.entry[index] = self.ready_state(node, task.behind[aircraft], task.group[aircraft])
        self.work += 15 * self.retired * self.groups
        return self.propagate()

    def link(self, trip: int) -> None:
        """`due` has each group's next trip of its own, which no move may pass."""
        task, origin = self.task, self.timetable.origin[self.task.heads[trip]]
        landing, waiting = self.first_after(task.foot[trip]), self.first_departure[origin]
        for group in range(self.groups):
            state, allowed = trip * self.groups + group, task.cost(trip, group) < math.inf
            self.fly[state] = self.ready_state(landing if allowed else self.blocked, task.foot[trip], group)
            if task.owner[trip] == task.delegates[group]:
                self.due[group] = trip
            self.stay[state] = (waiting if waiting <= self.due[group] else self.blocked) * self.groups + group
        self.next_departure[trip], self.first_departure[origin] = waiting, trip

    def first_after(self, activity: int) -> int:
        timetable, heads = self.timetable, self.task.heads
        node = self.first_departure[timetable.destination[activity]]
        while node < self.retired and (
            timetable.start[heads[node]] < timetable.end[activity] or heads[node] < activity < timetable.leg_count
        ):
            node = self.next_departure[node]
        return int(node)

    def ready_state(self, node: int, activity: int, group: int) -> int:
        """From the first node after an activity, wait out the turn time. The aircraft's own maintenance needs none."""
        timetable, heads = self.timetable, self.task.heads
        ready = timetable.end[activity] + timetable.turn[self.task.delegates[group]] * timetable.is_flown[activity]
        while node < self.retired and timetable.start[heads[node]] < ready:
            if node == self.due[group] and not timetable.is_flown[heads[node]]:
                break
            node = self.next_departure[node]
        return (node if node <= self.due[group] else self.blocked) * self.groups + group

    def propagate(self) -> bool:
        changed = True
        while changed:
            self.block_dead_ends()
            if not self.count_aircraft():
                return False
            changed = self.block_in_droughts()
            self.work += 8 * self.retired * self.groups
        return True

    def block(self, moves: Ints, state: int) -> None:
        moves[state] = self.blocked * self.groups + state % self.groups

    def block_dead_ends(self) -> None:
        """Reachability: keep only the moves after which an aircraft still gets to all its own trips."""
        marked, states = self.marked, self.retired * self.groups
        for group in range(self.groups):
            marked[states + group], marked[states + self.groups + group] = True, False
        for state in range(states - 1, -1, -1):
            can_fly, can_stay = marked[self.fly[state]], marked[self.stay[state]]
            marked[state] = can_fly or can_stay
            if not can_fly and self.is_open(self.fly[state]):
                self.block(self.fly, state)
            if not can_stay and self.is_open(self.stay[state]):
                self.block(self.stay, state)

    def count_aircraft(self) -> bool:
        """Find how many can be `spare` at most after each departure, if each trip lands as early as it can."""
        marked, spare, groups = self.marked, self.spare, self.groups
        for index in range(self.task.planes.size):
            if not marked[self.entry[index]]:
                return False
        for state in range((self.blocked + 1) * groups):
            marked[state] = False
        for node in range(self.blocked + 1):
            spare[node] = 0
        for index in range(self.task.planes.size):
            marked[self.entry[index]] = True
            spare[self.entry[index] // groups] += 1
        for trip in range(self.retired):
            earliest = self.blocked * groups
            for state in range(trip * groups, (trip + 1) * groups):
                if marked[state]:
                    marked[self.fly[state]] = marked[self.stay[state]] = True
                    earliest = min(earliest, self.fly[state])
            if spare[trip] == 0 or not self.is_open(earliest):
                return False
            self.earliest[trip] = earliest // groups
            spare[trip] -= 1
            spare[self.earliest[trip]] += 1
            spare[self.next_departure[trip]] += spare[trip]
        return True

    def block_in_droughts(self) -> bool:
        """Where none is spare, all that were counted on must be there in time, and none can stay. True if that is news."""
        changed = False
        self.next_drought[self.retired] = self.retired
        for trip in range(self.retired - 1, -1, -1):
            is_drought = self.spare[trip] == 0
            self.next_drought[trip] = trip if is_drought else self.next_drought[self.next_departure[trip]]
            too_late = (self.next_drought[self.earliest[trip]] + 1) * self.groups
            for state in range(trip * self.groups, (trip + 1) * self.groups):
                if is_drought and self.is_open(self.stay[state]):
                    self.block(self.stay, state)
                    changed = True
                if self.fly[state] >= too_late and self.is_open(self.fly[state]):
                    self.block(self.fly, state)
                    changed = True
        return changed
