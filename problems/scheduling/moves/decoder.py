"""The serial schedule generation scheme (Kolisch): each task in turn starts as early as those before it allow."""

import numpy as np

from salsa.kernel import IntList, Ints, compiled

from ..arrays import Lists, Shop
from ..timetable import Timetable
from .profile import FIRST_STEP, LAST_STEP, Profile

# No task starts before all of the last full block of so many, or a long list would take quadratic time.
BLOCK = 512


@compiled
class Decoder:
    """A task may fill a gap on resources, but on its machine it comes last.

    With the arcs to the successors, it lets time run backward.
    """

    shop: Shop
    timetable: Timetable
    arcs: Lists
    release: Ints
    profile: Profile
    start_step: Ints
    end_step: Ints
    placed: int
    floor: int
    next_floor: int
    # A step that begins no later than what `earliest_start` gave.
    step: int
    counts: Ints
    unsorted: IntList

    def __init__(self, timetable: Timetable, arcs: Lists, release: Ints, profile: Profile) -> None:
        self.shop, self.timetable, self.arcs, self.release = timetable.shop, timetable, arcs, release
        self.start_step, self.end_step = np.zeros((2, self.shop.tasks + 1), np.int64)
        self.profile, self.counts, self.unsorted = profile, np.zeros(len(profile.time), np.int64), IntList()
        self.placed = self.floor = self.next_floor = self.step = 0

    def begin(self) -> None:
        self.profile.clear()
        self.timetable.last_on[: self.shop.machines] = self.shop.tasks
        self.placed, self.floor, self.next_floor = 0, FIRST_STEP, LAST_STEP

    def decode(self, tasks: IntList, modes: Ints) -> None:
        self.begin()
        for place in range(tasks.size):
            task = tasks[place]
            self.place(task, modes[task], self.earliest_start(task, modes[task]))
        self.timetable.work += 30 * tasks.size + len(self.arcs.item) + self.profile.work
        self.profile.work = 0

    def earliest_start(self, task: int, mode: int) -> int:
        shop, timetable, arcs, end = self.shop, self.timetable, self.arcs, self.timetable.end
        start, cause = 0, shop.tasks
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            ready = end[arcs.item[arc]] + arcs.amount[arc]
            cause = arcs.item[arc] if ready > start else cause
            start = max(start, ready)
        if shop.machine[mode] < shop.machines:
            last = timetable.last_on[shop.machine[mode]]
            ready = end[last] + shop.setup(shop.machine[mode], last, task)
            cause = last if ready > start else cause
            start = max(start, ready)
        floor = self.profile.time[self.floor]
        start = max(start, self.release[task], timetable.hold[task], floor)
        self.step = self.end_step[cause] if floor < end[cause] <= start else self.floor
        if shop.downtime.exists:
            return self.start_between_breaks(mode, start)
        return self.start_with_room(mode, start)

    def start_with_room(self, mode: int, start: int) -> int:
        if self.shop.has_resources:
            start = self.profile.first_start(mode, self.shop.duration[mode], start, self.step)
            self.step = self.profile.step
        return start

    def start_between_breaks(self, mode: int, start: int) -> int:
        while True:
            unbroken = self.shop.downtime.first_start(mode, self.shop.duration[mode], start)
            start = self.start_with_room(mode, unbroken)
            if start == unbroken:
                return start

    def place(self, task: int, mode: int, start: int) -> None:
        """Right after `earliest_start` for the same task and mode."""
        shop, timetable, profile, step = self.shop, self.timetable, self.profile, self.step
        while profile.time[profile.following[step]] <= start:
            step = profile.following[step]
        timetable.end[task], timetable.mode[task] = start + shop.duration[mode], mode
        self.start_step[task] = step = profile.split(step, start)
        self.end_step[task] = profile.occupy(mode, step, timetable.end[task])
        timetable.previous[task] = shop.tasks
        if shop.machine[mode] < shop.machines:
            timetable.previous[task], timetable.last_on[shop.machine[mode]] = (
                timetable.last_on[shop.machine[mode]],
                task,
            )
        if shop.tasks > BLOCK:
            self.placed += 1
            self.next_floor = step if start < profile.time[self.next_floor] else self.next_floor
            if self.placed % BLOCK == 0:
                self.floor, self.next_floor = self.next_floor, LAST_STEP

    def sort(self, tasks: IntList, step_of: Ints, is_reversed: bool) -> None:
        """By the steps at which the tasks start or end. A counting sort, so ties keep their order until reversed."""
        counts, profile, unsorted, step, total = self.counts, self.profile, self.unsorted, FIRST_STEP, 0
        counts[: profile.steps] = 0
        unsorted.copy_from(tasks)
        for task in range(tasks.size):
            counts[step_of[task]] += 1
        while step != LAST_STEP:
            counts[step], total = total, total + counts[step]
            step = profile.following[step]
        for index in range(tasks.size):
            task = unsorted[index]
            place = counts[step_of[task]]
            tasks[tasks.size - 1 - place if is_reversed else place] = task
            counts[step_of[task]] = place + 1
        self.timetable.work += 6 * tasks.size
