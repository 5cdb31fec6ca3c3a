"""Each task's window and modes, and the precedences between the tasks: those given, and those decided."""

import numpy as np

from salsa.kernel import Flags, IntList, Ints, IntSet, Trail, TrailedInts, compiled

from ..arrays import NEVER, NONE, Lists, Shop

MOST_PASSES = 3


@compiled
class Links:
    """For each task, a list of pairs of a task and a number, which backtracking shortens again.

    A link has three places in `cells`: the next link, the task and the number.
    """

    first: TrailedInts
    used: TrailedInts
    cells: IntList

    def __init__(self, tasks: int, trail: Trail) -> None:
        self.first, self.used, self.cells = trail.ints(tasks, NONE), trail.ints(1), IntList()

    def add(self, owner: int, task: int, number: int) -> None:
        link = self.cells.size = self.used[0]
        self.cells.append(self.first[owner])
        self.cells.append(task)
        self.cells.append(number)
        self.first[owner], self.used[0] = link, link + 3

    def following(self, link: int) -> int:
        return self.cells[link]

    def task(self, link: int) -> int:
        return self.cells[link + 1]

    def number(self, link: int) -> int:
        return self.cells[link + 2]

    def has(self, owner: int, task: int) -> bool:
        link = self.first[owner]
        while link != NONE and self.task(link) != task:
            link = self.following(link)
        return link != NONE


@compiled
class Edge:
    """One edge of all windows. `bound` is the earliest start, or minus the latest end: so both only rise.

    A rise passes along the `arcs` and the `links`. The tasks that have yet to pass theirs on wait in a ring.
    """

    bound: TrailedInts
    arcs: Lists
    order: Ints
    links: Links
    ring: Ints
    is_waiting: Flags
    head: int
    waiting: int

    def __init__(self, arcs: Lists, order: Ints, trail: Trail) -> None:
        """All arcs lead forward in the order."""
        tasks = len(order)
        self.bound, self.arcs, self.order, self.links = trail.ints(tasks, -NEVER), arcs, order, Links(tasks, trail)
        self.ring, self.is_waiting = np.zeros(tasks, np.int64), np.zeros(tasks, np.bool_)
        self.head = self.waiting = 0

    def tighten(self, task: int, bound: int) -> None:
        if bound > self.bound[task]:
            self.bound[task] = bound
            self.wake(task)

    def wake(self, task: int) -> None:
        if not self.is_waiting[task]:
            place = self.head + self.waiting
            self.ring[place - len(self.ring) * (place >= len(self.ring))] = task
            self.is_waiting[task], self.waiting = True, self.waiting + 1

    def wake_all(self) -> None:
        """In the order, so that one pass over them settles the arcs."""
        for place in range(len(self.order)):
            self.ring[place], self.is_waiting[place] = self.order[place], True
        self.head, self.waiting = 0, len(self.order)

    def pop(self) -> int:
        task = self.ring[self.head]
        self.head = 0 if self.head + 1 == len(self.ring) else self.head + 1
        self.is_waiting[task], self.waiting = False, self.waiting - 1
        return int(task)

    def pass_on(self, task: int, duration: int) -> int:
        """Gives the work that this took."""
        arcs, links, reach = self.arcs, self.links, self.bound[task] + duration
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            self.tighten(arcs.item[arc], reach + arcs.amount[arc])
        link, count = links.first[task], arcs.first[task + 1] - arcs.first[task]
        while link != NONE:
            self.tighten(links.task(link), reach + links.number(link))
            link, count = links.following(link), count + 1
        return int(20 + 4 * count)


@compiled
class Network:
    """A task has a `mode` once all others are out, and its `duration` is that of its shortest mode until then.

    `changed` gathers the tasks whose windows have narrowed.
    """

    shop: Shop
    early: Edge
    late: Edge
    mode: TrailedInts
    duration: TrailedInts
    is_out: TrailedInts
    changed: IntSet
    visits: int
    visited_in: Ints
    stack: IntList
    work: int

    def __init__(self, shop: Shop, trail: Trail) -> None:
        self.shop, tasks = shop, shop.tasks
        self.early, self.late = Edge(shop.after, shop.order, trail), Edge(shop.before, shop.order[::-1].copy(), trail)
        self.mode, self.duration, self.is_out = trail.ints(tasks, NONE), trail.ints(tasks), trail.ints(len(shop.modes))
        self.changed, self.visited_in, self.stack = IntSet(tasks), np.zeros(tasks, np.int64), IntList()
        self.visits = self.work = 0

    def start(self, task: int) -> int:
        """The earliest."""
        return self.early.bound[task]

    def end(self, task: int) -> int:
        """The earliest."""
        return self.early.bound[task] + self.duration[task]

    def latest_end(self, task: int) -> int:
        return -self.late.bound[task]

    def slack(self, task: int) -> int:
        return self.latest_end(task) - self.end(task)

    def narrow(self, task: int, start: int, end: int) -> None:
        self.early.tighten(task, start)
        self.late.tighten(task, -end)

    def open_windows(self, order: Ints, horizon: int) -> None:
        """The order respects the precedences, so that one pass in each direction does most of the work."""
        for place in range(self.shop.tasks):
            self.early.tighten(order[place], self.shop.release[order[place]])
            self.late.tighten(order[self.shop.tasks - 1 - place], -horizon)

    def forget_news(self) -> None:
        while self.early.waiting > 0:
            self.early.pop()
        while self.late.waiting > 0:
            self.late.pop()
        self.changed.clear()

    def rule_out(self, mode: int) -> None:
        self.is_out[mode] = 1
        self.early.wake(self.shop.task[mode])

    def choose_mode(self, task: int, mode: int) -> None:
        for other in range(self.shop.first_mode[task], self.shop.first_mode[task + 1]):
            if other != mode and not self.is_out[other]:
                self.rule_out(other)

    def precede(self, earlier: int, later: int, lag: int) -> bool:
        """The earlier task takes some time. False for a cycle, which the windows would take long to show."""
        if self.leads_to(later, earlier):
            return False
        self.link(earlier, later, lag)
        return True

    def link(self, earlier: int, later: int, lag: int) -> None:
        self.early.links.add(earlier, later, lag)
        self.late.links.add(later, earlier, lag)
        self.early.wake(earlier)
        self.late.wake(later)

    def leads_to(self, source: int, goal: int) -> bool:
        """No task starts before one that precedes it, so those that start after the goal lead elsewhere."""
        arcs, links, limit = self.early.arcs, self.early.links, self.start(goal)
        self.visits += 1
        self.visit(source, limit)
        while self.stack.size > 0:
            task = self.stack.pop()
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                self.visit(arcs.item[arc], limit)
            link = links.first[task]
            while link != NONE:
                self.visit(links.task(link), limit)
                link = links.following(link)
        return bool(self.visited_in[goal] == self.visits)

    def visit(self, task: int, limit: int) -> None:
        self.work += 4
        if self.visited_in[task] != self.visits and self.start(task) <= limit:
            self.visited_in[task] = self.visits
            self.stack.append(task)

    def propagate(self) -> bool:
        while self.early.waiting + self.late.waiting > 0:
            if not (self.pass_all(self.early) and self.pass_all(self.late)):
                return False
        return True

    def pass_all(self, edge: Edge) -> bool:
        """A rise may reach a task along many paths, each later than the last. If that goes on, all start over."""
        passes = 0
        while edge.waiting > 0:
            passes += 1
            if passes == MOST_PASSES * self.shop.tasks:
                edge.wake_all()
                passes = 0
            task = edge.pop()
            may_move = self.mode[task] == NONE or self.shop.downtime.exists or self.is_out[self.mode[task]] == 1
            if (may_move and not self.revise_modes(task)) or self.slack(task) < 0:
                return False
            self.work += edge.pass_on(task, self.duration[task])
            self.changed.include(task, True)
        return True

    def revise_modes(self, task: int) -> bool:
        """Rule out those that do not fit, and shrink the window to the others. False if none is left."""
        shop, first, last, shortest, left, only = self.shop, NEVER, -NEVER, NEVER, 0, NONE
        for mode in range(shop.first_mode[task], shop.first_mode[task + 1]):
            if self.is_out[mode]:
                continue
            duration = shop.duration[mode]
            start = shop.downtime.first_start(mode, duration, self.start(task))
            end = shop.downtime.last_end(mode, duration, min(self.latest_end(task), shop.latest_end[mode]))
            if start + duration > end:
                self.is_out[mode] = 1
            else:
                first, last, shortest = min(first, start), max(last, end), min(shortest, duration)
                left, only = left + 1, mode
        self.work += 10 * (shop.first_mode[task + 1] - shop.first_mode[task])
        if left == 0:
            return False
        if left == 1 and self.mode[task] == NONE:
            self.mode[task] = only
        if shortest > self.duration[task]:
            self.duration[task] = shortest
            self.early.wake(task)
            self.late.wake(task)
        self.narrow(task, first, last)
        return True
