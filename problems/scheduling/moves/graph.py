"""The precedences with an order on each machine, and the longest paths through them."""

import numpy as np

from salsa.kernel import Flags, IntList, Ints, compiled

from ..arrays import Lists, Shop
from ..timetable import Timetable

# Indexing with `task & NATURAL` tells the compiler that the index is not negative, which spares it a test.
NATURAL = 2**31 - 1


@compiled
class Side:
    """The past or the future of the tasks. `length` is the longest path from that side through the end of a task.

    So for the past it is the task's end, and for the future its duration with its tail. `neighbour` is the task next
    to it on the machine, and `only` that in its job, if the shop `is_plain`. Lengths are up to date but for the tasks
    that are `stale`, and those beyond them. None of these is nearer to the side than the `frontier` of the order.
    """

    shop: Shop
    is_past: bool
    is_plain: bool
    arcs: Lists
    least: Ints
    only: Ints
    neighbour: Ints
    length: Ints
    stale: Flags
    frontier: int

    def __init__(self, shop: Shop, *, is_past: bool, is_plain: bool, neighbour: Ints, length: Ints) -> None:
        self.shop, self.is_past, self.is_plain, self.neighbour, self.length = shop, is_past, is_plain, neighbour, length
        self.arcs, self.least = (shop.before, shop.release) if is_past else (shop.after, np.zeros_like(shop.release))
        self.only, self.stale, self.frontier = np.full(shop.tasks, shop.tasks), np.zeros(shop.tasks + 1, bool), 0
        self.only[self.arcs.owners()] = self.arcs.item

    def by_job(self, task: int) -> int:
        """The longest path from this side to the task, without its machine."""
        if self.is_plain:
            return int(self.length[self.only[task & NATURAL] & NATURAL])
        arcs, length = self.arcs, self.least[task]
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            length = max(length, self.length[arcs.item[arc]] + arcs.amount[arc])
        return int(length)

    def setup(self, machine: int, neighbour: int, task: int) -> int:
        """Between the task and a neighbour on this side."""
        if not self.shop.has_setups:
            return 0
        return self.shop.setup(machine, neighbour if self.is_past else task, task if self.is_past else neighbour)

    def by_machine(self, machine: int, neighbour: int, task: int) -> int:
        return int(self.length[neighbour & NATURAL] + self.setup(machine, neighbour, task))


@compiled
class Graph:
    """`order` has the tasks so that each arc leads to a later one, and `rank` each task's place in it."""

    shop: Shop
    timetable: Timetable
    past: Side
    future: Side
    is_plain: bool
    duration: Ints
    first_on: Ints
    order: IntList
    rank: Ints
    is_dragged: Flags
    dragged: Ints

    def __init__(self, timetable: Timetable) -> None:
        self.shop, self.timetable, shop = timetable.shop, timetable, timetable.shop
        has_chains = all(np.diff(arcs.first).max(initial=0) <= 1 for arcs in (shop.before, shop.after))
        has_waits = shop.has_setups or shop.downtime.exists or shop.release.any() or shop.after.amount.any()
        self.is_plain = is_plain = has_chains and not (has_waits or timetable.may_wait)
        following, tails, self.duration, self.rank, self.dragged = np.zeros((5, shop.tasks + 1), np.int64)
        self.past = Side(shop, is_past=True, is_plain=is_plain, neighbour=timetable.previous, length=timetable.end)
        self.future = Side(shop, is_past=False, is_plain=is_plain, neighbour=following, length=tails)
        self.first_on, self.order = np.zeros(shop.machines + shop.tasks, np.int64), IntList()
        self.is_dragged = np.zeros(shop.tasks + 1, np.bool_)

    def take_timetable(self) -> None:
        shop, timetable = self.shop, self.timetable
        timetable.sort_by_start(self.order)
        self.first_on[:] = shop.tasks
        for place in range(shop.tasks - 1, -1, -1):
            task = self.order[place]
            machine = self.machine(task)
            self.future.neighbour[task], self.first_on[machine] = self.first_on[machine], task
            self.rank[task], self.duration[task] = place, shop.duration[timetable.mode[task]]
            self.past.stale[task] = self.future.stale[task] = True
        self.past.frontier, self.future.frontier = 0, shop.tasks - 1

    def machine(self, task: int) -> int:
        return int(self.shop.machine[self.timetable.mode[task]])

    def move(self, task: int, mode: int, previous: int) -> bool:
        """Put it behind another task, or first on the machine. False if that closes a cycle: it must then move back."""
        none, past, future = self.shop.tasks, self.past, self.future
        self.link(self.machine(task), past.neighbour[task], future.neighbour[task])
        self.timetable.mode[task], self.duration[task] = mode, self.shop.duration[mode]
        machine = self.shop.machine[mode]
        following = self.first_on[machine] if previous == none else future.neighbour[previous]
        self.link(machine, previous, task)
        self.link(machine, task, following)
        if previous != none and self.rank[previous] > self.rank[task]:
            return self.drag(task, previous, past, 1)
        if following != none and self.rank[following] < self.rank[task]:
            return self.drag(task, following, future, -1)
        return True

    def link(self, machine: int, earlier: int, later: int) -> None:
        past, future = self.past, self.future
        if earlier == self.shop.tasks:
            self.first_on[machine] = later
        else:
            future.neighbour[earlier], future.stale[earlier] = later, True
            future.frontier = max(future.frontier, self.rank[earlier])
        if later != self.shop.tasks:
            past.neighbour[later], past.stale[later] = earlier, True
            past.frontier = min(past.frontier, self.rank[later])

    def drag(self, task: int, beyond: int, behind: Side, step: int) -> bool:
        """Move the task beyond another in the order, with all that depend on it. False if that one does."""
        order, rank, is_dragged, dragged = self.order.items, self.rank, self.is_dragged, self.dragged
        first, last, count = rank[task], rank[beyond], 1
        dragged[0], is_dragged[task], free = task, True, first
        for place in range(first + step, last + step, step):
            other = order[place & NATURAL] & NATURAL
            if self.depends_on_dragged(other, behind):
                dragged[count], is_dragged[other], count = other, True, count + 1
            else:
                order[free & NATURAL], rank[other], free = other, free, free + step
        is_acyclic = not is_dragged[beyond]
        for index in range(count):
            other = dragged[index]
            order[free], rank[other], is_dragged[other], free = other, free, False, free + step
        self.past.frontier = min(self.past.frontier, first, last)
        self.future.frontier = max(self.future.frontier, first, last)
        self.timetable.work += 3 * abs(last - first)
        return is_acyclic

    def depends_on_dragged(self, task: int, behind: Side) -> bool:
        depends = self.is_dragged[behind.neighbour[task] & NATURAL]
        if self.is_plain:
            return bool(depends | self.is_dragged[behind.only[task] & NATURAL])
        for arc in range(behind.arcs.first[task], behind.arcs.first[task + 1]):
            depends |= self.is_dragged[behind.arcs.item[arc]]
        return bool(depends)

    def update_heads(self) -> None:
        self.update(self.past, self.future, self.shop.tasks, 1)

    def update_tails(self) -> None:
        """They leave out breaks and holds."""
        self.update(self.future, self.past, -1, -1)

    def update(self, side: Side, ahead: Side, stop: int, step: int) -> None:
        if self.is_plain:
            self.sweep(side, stop, step)
        else:
            for place in range(side.frontier, stop, step):
                task = self.order[place & NATURAL] & NATURAL
                if side.stale[task]:
                    self.revise(task, side, ahead)
        self.timetable.work += 2 * abs(stop - side.frontier)
        side.frontier = stop

    def sweep(self, side: Side, stop: int, step: int) -> None:
        """In a plain shop it is quicker to compute a length than to ask whether it has changed."""
        order, length, neighbour, only, duration = (
            self.order.items,
            side.length,
            side.neighbour,
            side.only,
            self.duration,
        )
        place = side.frontier
        while place != stop:
            task = order[place & NATURAL] & NATURAL
            length[task] = max(length[neighbour[task] & NATURAL], length[only[task] & NATURAL]) + duration[task]
            place += step

    def revise(self, task: int, side: Side, ahead: Side) -> None:
        timetable, mode = self.timetable, self.timetable.mode[task]
        length = max(side.by_job(task), side.by_machine(self.shop.machine[mode], side.neighbour[task], task))
        if side.is_past:
            length = self.shop.downtime.first_start(mode, self.duration[task], max(length, timetable.hold[task]))
        side.stale[task], timetable.work = False, timetable.work + 20
        if length + self.duration[task] != side.length[task]:
            side.length[task] = length + self.duration[task]
            self.spread(task, side, ahead)

    def spread(self, task: int, side: Side, ahead: Side) -> None:
        side.stale[ahead.neighbour[task]] = True
        for arc in range(ahead.arcs.first[task], ahead.arcs.first[task + 1]):
            side.stale[ahead.arcs.item[arc]] = True
