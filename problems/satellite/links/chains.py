"""Each task's status and time window, and the sub-chains that links have made (Caseau 2.1)."""

from salsa.kernel import IntList, Trail, TrailedFloats, TrailedInts, compiled

from ..gains import Gains
from ..tasks import LEEWAY, NONE, Tasks

# The paper's status "in" is REQUIRED for a twin that has no place yet, and PLACED for a task in a sub-chain.
OUT, UNKNOWN, REQUIRED, PLACED = range(4)


@compiled
class Chains:
    """`following` is the paper's `next` where `linked` is set, and its `nextChain` where it is not.

    `take_stock` sorts the tasks of this search: `loose` ones have no place yet, `tails` end a sub-chain
    and `heads` begin one. Each list is in the order of the tasks' numbers, so roughly that of time.
    `changed` says that a status has changed since.
    """

    tasks: Tasks
    gains: Gains
    status: TrailedInts
    earliest: TrailedFloats
    latest: TrailedFloats
    following: TrailedInts
    preceding: TrailedInts
    linked: TrailedInts

    involved: IntList
    loose: IntList
    heads: IntList
    tails: IntList
    changed: bool
    work: int

    def __init__(self, tasks: Tasks, gains: Gains, trail: Trail) -> None:
        self.tasks, self.gains = tasks, gains
        size = tasks.end + 1
        self.status, self.linked = trail.ints(size, OUT), trail.ints(size)
        self.following, self.preceding = trail.ints(size, NONE), trail.ints(size, NONE)
        self.earliest, self.latest = trail.floats(size), trail.floats(size)
        self.earliest.cells[:], self.latest.cells[:] = tasks.opens, tasks.closes
        self.latest[tasks.end] += 1  # Rounding must not let the virtual task refuse anything.
        self.status[tasks.start] = self.status[tasks.end] = PLACED
        self.involved, self.loose, self.heads, self.tails = IntList(), IntList(), IntList(), IntList()
        self.changed, self.work = False, 0

    def take_stock(self) -> None:
        self.loose.clear()
        self.heads.clear()
        self.tails.clear()
        for index in range(self.involved.size):
            task = self.involved[index]
            if self.status[task] == PLACED:
                if task != self.tasks.start and not self.has_predecessor(task):
                    self.heads.append(task)
                if task != self.tasks.end and not self.linked[task]:
                    self.tails.append(task)
            elif self.status[task] != OUT:
                self.loose.append(task)
        self.changed = False
        self.work += 2 * self.involved.size

    def has_predecessor(self, task: int) -> bool:
        return self.preceding[task] != NONE and self.linked[self.preceding[task]] != 0

    def first_loose_after(self, time: float) -> int:
        """The position in `loose` before which no task can start as late as this."""
        first_task = 2 * self.tasks.strips_opening_before(time - self.tasks.longest_window)
        return self.loose.count_below(first_task)

    def least_turn(self, task: int, later: int) -> float:
        """The least time between two tasks, whatever comes in between."""
        return self.tasks.turn(task ^ 1, later) if self.tasks.no_shortcuts else 0.0

    def turn_to_following(self, task: int) -> float:
        following = self.following[task]
        return self.tasks.turn(task ^ 1, following) if self.linked[task] else self.least_turn(task, following)

    def push_after(self, task: int, time: float) -> bool:
        """The task starts at this time or later, and so do those that follow it."""
        while time > self.earliest[task]:
            if time > self.latest[task]:
                return self.drop(task)
            self.earliest[task] = time
            self.work += 10
            if self.following[task] == NONE:
                break
            time = time + self.tasks.duration[task] + self.turn_to_following(task)
            task = self.following[task]
        return True

    def push_before(self, task: int, time: float) -> bool:
        while time < self.latest[task]:
            if time < self.earliest[task]:
                return self.drop(task)
            self.latest[task] = time
            self.work += 10
            task = self.preceding[task]
            if task == NONE:
                break
            time = time - self.turn_to_following(task) - self.tasks.duration[task] + LEEWAY
        return True

    def drop(self, task: int) -> bool:
        """The task is out, and its twin with it. False if they had to be in."""
        if self.status[task] == UNKNOWN:
            self.status[task] = OUT
            if self.tasks.twin[task] != NONE:
                self.status[self.tasks.twin[task]] = OUT
            self.changed = True
        return self.status[task] == OUT

    def include(self, task: int) -> None:
        """The task is in a sub-chain. That excludes the other direction, and requires the twin."""
        if self.status[task] == UNKNOWN:
            self.gains.add(task >> 1)
            self.drop(task ^ 1)
            if self.tasks.twin[task] != NONE:
                self.status[self.tasks.twin[task]] = REQUIRED
        self.status[task] = PLACED
        self.changed = True

    def order(self, task: int, following: int, linked: int) -> bool:
        """`following` comes after the task: directly if `linked`, or else as the head of the next sub-chain."""
        self.following[task], self.preceding[following], self.linked[task] = following, task, linked
        duration, turn = self.tasks.duration[task], self.turn_to_following(task)
        return self.push_after(following, self.earliest[task] + duration + turn) and self.push_before(
            task, self.latest[following] - turn - duration + LEEWAY
        )

    def seat(self, task: int, tail: int) -> bool:
        """Make the task a sub-chain of its own, next after the one that ends with `tail`."""
        head = self.following[tail]
        self.include(task)
        self.following[task], self.preceding[head] = head, task
        return self.order(tail, task, 0) and self.order(task, head, 0)
