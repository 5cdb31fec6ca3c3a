"""The model for resources: an activity list, decoded serially and justified (Valls, Ballestín and Quintanilla)."""

import numpy as np

from salsa.kernel import IntList, Ints, Stream, compiled
from salsa.plugin import Choice, Heuristic

from ..data import SchedulingData
from ..timetable import Timetable
from .decoder import Decoder
from .turns import MOST_TURNS, TurnSpace

VARIABLES = (Heuristic("shift", "each freed task moves to a random place in the activity list", steady=False),)
VALUES = (
    Heuristic(
        "justified", "for the makespan, decode backward and then forward; half shift a second task", steady=False
    ),
    Heuristic("forward", "decode the list once", steady=False),
)
JUSTIFIED, FORWARD = range(2)

FURTHEST_SHIFT = 200
SECOND_SHIFT_SHARE, OTHER_MODE_SHARE = 0.5, 0.5
# In mean durations: by more than this, the forward pass seldom shortens what the backward pass gave.
MOST_GAIN = 0.5


@compiled
class ListSpace(TurnSpace):
    """`tasks` is the list. It is in the order of their ends while it `is_justified`, and else of their starts.

    `moving` has the tasks that the proposed move shifts, each with its new mode, its hold, and where it goes between
    its predecessors and its successors, in thousandths.
    """

    tasks: IntList
    backward: Decoder
    may_justify: bool
    justifies: bool
    is_justified: bool
    moving: IntList
    linked_to: Ints
    value: float
    is_scored: bool

    def __init__(self, data: SchedulingData, most_turns: int = MOST_TURNS) -> None:
        super().__init__(data, most_turns)
        shop, self.tasks, self.moving = data.shop, IntList(), IntList()
        no_release = np.zeros(shop.tasks, np.int64)
        self.backward = Decoder(Timetable(shop, data.tariff), shop.after, no_release, self.decoder.profile)
        has_overlaps = (shop.after.amount < 0).any()
        has_own_deadlines = len(np.unique(shop.latest_end)) > 1
        is_one_way = shop.has_setups or has_own_deadlines or shop.downtime.exists or has_overlaps
        self.may_justify = data.tariff.is_makespan_alone and not is_one_way
        self.justifies = self.is_justified = self.is_scored = False
        self.linked_to, self.value = np.full(shop.tasks, -1), 0.0

    def take_timetable(self) -> None:
        self.timetable.sort_by_start(self.tasks)
        self.is_justified = self.is_scored = False

    def propose(self, task: int, values: Choice) -> bool:
        self.justifies = self.may_justify and values.heuristic == JUSTIFIED
        self.moving.clear()
        self.draw_shift(task, values.stream)
        if self.justifies and values.stream.uniform() < SECOND_SHIFT_SHARE:
            self.draw_shift(values.stream.below(self.shop.tasks), values.stream)
        return True

    def draw_shift(self, task: int, stream: Stream) -> None:
        first, mode = self.shop.first_mode[task], self.timetable.mode[task]
        if self.shop.is_flexible and stream.uniform() < OTHER_MODE_SHARE:
            mode = first + stream.below(self.shop.first_mode[task + 1] - first)
        self.moving.append(stream.below(1000))
        self.moving.append(self.timetable.draw_hold(task, mode, stream) if self.timetable.may_wait else 0)
        self.moving.append(mode)
        self.moving.append(task)

    def move(self) -> bool:
        timetable, tasks, forward, moving = self.timetable, self.tasks, self.decoder, self.moving
        self.log.extend(timetable.values)
        self.log.extend(timetable.holds)
        self.log.extend(tasks)
        self.log.append(self.is_justified)
        if self.justifies and not self.is_justified:
            self.shop.sort(tasks, timetable.end)
        elif self.is_justified and not self.justifies:
            timetable.sort_by_start(tasks)
        while moving.size > 0:
            task = moving.pop()
            timetable.mode[task] = moving.pop()
            timetable.hold[task] = moving.pop()
            self.shift(task, moving.pop())
        if self.justifies and not self.justify_backward():
            return False
        forward.decode(tasks, timetable.mode)
        forward.sort(tasks, forward.end_step if self.justifies else forward.start_step, False)
        self.is_justified, self.is_scored = self.justifies, False
        return True

    def justify_backward(self) -> bool:
        """Leave the list in the order of the starts, when each task is as late as it can be.

        False if that schedule is so long that the forward pass would hardly make up for it.
        """
        tasks, backward = self.tasks, self.backward
        for place in range(tasks.size // 2):
            tasks[place], tasks[tasks.size - 1 - place] = tasks[tasks.size - 1 - place], tasks[place]
        backward.decode(tasks, self.timetable.mode)
        backward.sort(tasks, backward.end_step, True)
        self.work, backward.timetable.work = self.work + backward.timetable.work, 0
        makespan = backward.timetable.end[tasks[0]] - MOST_GAIN * self.shop.mean_duration
        return bool(-makespan * self.timetable.tariff.makespan_rate > self.to_beat)

    def shift(self, task: int, thousandths: int) -> None:
        shop, tasks, place = self.shop, self.tasks, 0
        for arc in range(shop.before.first[task], shop.before.first[task + 1]):
            self.linked_to[shop.before.item[arc]] = task
        for arc in range(shop.after.first[task], shop.after.first[task + 1]):
            self.linked_to[shop.after.item[arc]] = task
        while tasks[place] != task:
            place += 1
        low = high = place
        while low > max(0, place - FURTHEST_SHIFT) and self.linked_to[tasks[low - 1]] != task:
            low -= 1
        while high < min(tasks.size - 1, place + FURTHEST_SHIFT) and self.linked_to[tasks[high + 1]] != task:
            high += 1
        target = low + (high - low + 1) * thousandths // 1000
        step = 1 if target > place else -1
        for index in range(place, target, step):
            tasks[index] = tasks[index + step]
        tasks[target] = task
        self.work += 3 * tasks.size

    def undo_to(self, size: int) -> None:
        while self.log.size > size:
            self.is_justified, self.is_scored = self.log.pop() == 1, False
            self.log.pop_into(self.tasks)
            self.log.pop_into(self.timetable.holds)
            self.log.pop_into(self.timetable.values)

    def score(self) -> float:
        if not self.is_scored:
            self.value, self.is_scored = self.timetable.score(), True
        return self.value
