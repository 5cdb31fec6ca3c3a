"""Where each group of aircraft can go, in time and space."""

import math

import numpy as np

from salsa.kernel import Flags, IntList, Ints, compiled

from ..timetable import NONE, Timetable
from .task import Task


@compiled
class Network:
    """An aircraft is at node `trip` if it stands ready as that trip departs. It flies, or stays for the next.

    Both moves lead to a later node, to `retired` if no departure is left, or to `blocked`. A state is
    `node * groups + group`, and `fly` and `stay` give the next state. `entries` has each plane's first.
    A through flight that is a trip of its own can be reached only from the flight before it.
    """

    timetable: Timetable
    task: Task
    groups: int
    retired: int
    blocked: int
    fly: Ints
    stay: Ints
    entries: IntList

    next_departure: Ints
    first_departure: Ints
    due: Ints
    trip_of: Ints
    is_stranded: Flags
    work: int

    def __init__(self, task: Task) -> None:
        self.task, self.timetable = task, task.timetable
        self.groups = self.retired = self.blocked = self.work = 0
        self.fly, self.stay = self.timetable.pair_tables(2, np.int64)
        self.entries, self.due = IntList(), np.zeros(len(self.timetable.turn), np.int64)
        self.next_departure = np.zeros(self.timetable.leg_count, np.int64)
        self.trip_of, self.is_stranded = self.next_departure.copy(), np.zeros(self.timetable.leg_count, np.bool_)
        self.first_departure = np.zeros(self.timetable.airport_count, np.int64)

    def is_open(self, state: int) -> bool:
        return state < self.blocked * self.groups

    def block(self, moves: Ints, state: int) -> None:
        moves[state] = self.blocked * self.groups + state % self.groups

    def build(self) -> None:
        """For the task as it now is."""
        task, timetable = self.task, self.timetable
        self.groups, self.retired, self.blocked = task.delegates.size, task.heads.size, task.heads.size + 1
        for airport in range(timetable.airport_count):
            self.first_departure[airport] = self.retired
        for group in range(self.groups):
            self.due[group] = self.retired
        for trip in range(self.retired - 1, -1, -1):
            self.link(trip)
        self.entries.clear()
        for index in range(task.planes.size):
            aircraft = task.planes[index]
            self.entries.append(
                self.state_after(task.behind[aircraft], self.first_after(task.behind[aircraft]), task.group[aircraft])
            )
        self.work += 15 * self.retired * self.groups

    def link(self, trip: int) -> None:
        """`due` has each group's next trip of its own, which no move may pass."""
        task, timetable, head = self.task, self.timetable, self.task.heads[trip]
        origin, continues = timetable.origin[head], timetable.continues[head]
        landing = self.first_after(task.foot[trip])
        waiting = self.first_after(head - 1) if continues else self.first_departure[origin]
        for group in range(self.groups):
            state, allowed = trip * self.groups + group, task.cost(trip, group) < math.inf
            self.fly[state] = (
                self.state_after(task.foot[trip], landing, group) if allowed else self.blocked * self.groups + group
            )
            if task.owner[trip] == task.delegates[group]:
                self.due[group] = trip
            self.stay[state] = (
                self.ready_state(waiting, head - 1, group) if continues else self.state_at(waiting, group)
            )
        self.next_departure[trip], self.trip_of[head] = waiting, trip
        if not continues:
            self.first_departure[origin] = trip

    def state_at(self, node: int, group: int) -> int:
        return (node if node <= self.due[group] else self.blocked) * self.groups + group

    def state_after(self, activity: int, landing: int, group: int) -> int:
        through = self.through_trip(activity)
        return self.ready_state(landing, activity, group) if through == NONE else self.state_at(through, group)

    def through_trip(self, activity: int) -> int:
        if not self.timetable.continues[activity + 1]:
            return NONE
        trip = self.trip_of[activity + 1]
        return int(trip) if trip < self.retired and self.task.heads[trip] == activity + 1 else NONE

    def first_after(self, activity: int) -> int:
        timetable, heads = self.timetable, self.task.heads
        node = self.first_departure[timetable.destination[activity]]
        while node < self.retired and (
            timetable.start[heads[node]] < timetable.end[activity] or heads[node] < activity < timetable.leg_count
        ):
            node = self.next_departure[node]
        return int(node)

    def ready_state(self, node: int, activity: int, group: int) -> int:
        """From the first node after an activity, wait out the turn time. A maintenance needs none."""
        timetable, heads = self.timetable, self.task.heads
        ready = timetable.end[activity] + timetable.turn[self.task.delegates[group]] * timetable.is_flown[activity]
        while node < self.retired and timetable.start[heads[node]] < ready:
            if not timetable.is_flown[heads[node]] and self.task.cost(node, group) < math.inf:
                break
            node = self.next_departure[node]
        return self.state_at(node, group)
