"""Where a task may go in the orders on the machines."""

import math

from salsa.kernel import Stream, compiled

from ..arrays import NONE, Shop
from .graph import NATURAL, Graph, Side

# In mean durations. A choice among machines is wide enough with less.
NOISE, FLEXIBLE_NOISE = 0.6, 0.3
# A mode that is longer by the usual spread among a task's modes counts as so many mean durations more.
LOAD_WEIGHT = 0.1
FURTHEST_GUESS = 24


@compiled
class Places:
    """Keeps the best move that it has seen: the `task` goes behind `previous`, in a `mode`.

    Its `estimate` is the longest path through the tasks that it reorders, from the heads and tails as they are.
    """

    shop: Shop
    graph: Graph
    noise: float
    load_weight: float
    task: int
    mode: int
    previous: int
    estimate: float
    least: float

    def __init__(self, graph: Graph) -> None:
        self.shop, self.graph, shop = graph.shop, graph, graph.shop
        self.noise = shop.mean_duration * (FLEXIBLE_NOISE if shop.is_flexible else NOISE)
        spread = float((shop.duration - shop.least(shop.duration)[shop.task]).mean()) if shop.tasks else 0.0
        self.load_weight = LOAD_WEIGHT * shop.mean_duration / spread if spread else 0.0
        self.task = self.mode = self.previous = NONE
        self.estimate = self.least = math.inf

    def begin(self) -> None:
        self.task, self.estimate, self.least = NONE, math.inf, math.inf

    def offer(self, task: int, mode: int, previous: int, estimate: float, stream: Stream) -> None:
        if estimate < self.least:
            noisy = estimate + self.noise * stream.uniform()
            if noisy < self.least:
                self.task, self.mode, self.previous, self.estimate, self.least = task, mode, previous, estimate, noisy

    def is_critical(self, task: int) -> bool:
        graph = self.graph
        return bool(
            graph.past.length[task] + graph.future.length[task] - graph.duration[task] >= graph.timetable.makespan
        )

    def is_in_block(self, task: int, machine: int, behind: Side, ahead: Side) -> bool:
        """Whether a longest path leads from the task to its neighbour ahead."""
        other = ahead.neighbour[task & NATURAL]
        through = behind.length[task & NATURAL] + ahead.by_machine(machine, other, task)
        return bool((other != self.shop.tasks) & (through >= self.graph.timetable.makespan))

    def try_own_machine(self, task: int, stream: Stream) -> None:
        graph, machine = self.graph, self.graph.machine(task)
        has_later = self.is_in_block(task, machine, graph.past, graph.future)
        has_earlier = self.is_in_block(task, machine, graph.future, graph.past)
        if has_later:
            self.slide(task, graph.past, graph.future, not has_earlier, stream)
        if has_earlier:
            self.slide(task, graph.future, graph.past, not has_later, stream)

    def slide(self, task: int, behind: Side, ahead: Side, is_at_end: bool, stream: Stream) -> None:
        """Along its block of critical tasks (Balas and Vazacopoulos).

        Without setups, only a move from an end of the block or to one can shorten the path. A task with a longer
        tail than the moving task's job has is no part of that tail, so passing it closes no cycle.
        """
        graph, mode = self.graph, self.graph.timetable.mode[task]
        machine, head, tail = self.shop.machine[mode], behind.by_job(task), ahead.by_job(task)
        passed, other = behind.neighbour[task], ahead.neighbour[task] & NATURAL
        end, longest, goes_on = behind.length[passed], 0, True
        while goes_on and ahead.length[other] > tail:
            end = max(behind.by_job(other), end + behind.setup(machine, passed, other)) + graph.duration[other]
            longest, following = max(longest, end + ahead.by_job(other)), ahead.neighbour[other] & NATURAL
            goes_on = self.is_in_block(other, machine, behind, ahead)
            if is_at_end or not goes_on or self.shop.has_setups:
                start = max(head, end + behind.setup(machine, other, task))
                through = start + graph.duration[task] + max(tail, ahead.by_machine(machine, following, task))
                self.offer(task, mode, other if behind.is_past else following, max(longest, through), stream)
            passed, other = other, following
            graph.timetable.work += 10

    def try_other_modes(self, task: int, stream: Stream) -> None:
        shop, head, tail = self.shop, self.graph.past.by_job(task), self.graph.future.by_job(task)
        for mode in range(shop.first_mode[task], shop.first_mode[task + 1]):
            if mode != self.graph.timetable.mode[task]:
                self.try_mode(task, mode, head, tail, stream)

    def try_mode(self, task: int, mode: int, head: int, tail: int, stream: Stream) -> None:
        """The places between the tasks that end before it is ready and those that fit into its tail.

        One of these is the best, and none closes a cycle (Mastrolilli and Gambardella).
        """
        graph, past, future, none = self.graph, self.graph.past, self.graph.future, self.shop.tasks
        machine, duration = self.shop.machine[mode], self.shop.duration[mode]
        extra = duration + self.load_weight * (duration - graph.duration[task])
        if head + extra + tail >= self.least:
            return
        if machine == graph.machine(task):
            self.offer(
                task, mode, past.neighbour[task], graph.timetable.makespan - graph.duration[task] + extra, stream
            )
            return
        previous, following, passed = none, graph.first_on[machine] & NATURAL, 0
        while following != none and past.length[following] <= head:
            previous, following, passed = following, future.neighbour[following] & NATURAL, passed + 1
        best, shortest = previous, 2**62
        while True:
            before, after = past.by_machine(machine, previous, task), future.by_machine(machine, following, task)
            through = max(head, before) + max(tail, after)
            best, shortest = (previous if through < shortest else best), min(through, shortest)
            if future.length[following] <= tail:
                break
            previous, following, passed = following, future.neighbour[following] & NATURAL, passed + 2
        self.offer(task, mode, best, shortest + extra, stream)
        graph.timetable.work += 20 + 2 * passed

    def guess(self, task: int, mode: int, time: int, is_changed: bool, stream: Stream) -> bool:
        """A place on the mode's machine near the time, most often very near. False if nothing would change."""
        graph, past, future, none = self.graph, self.graph.past, self.graph.future, self.shop.tasks
        machine, previous = self.shop.machine[mode], past.neighbour[task]
        following = future.neighbour[task]
        if is_changed:
            previous, following = none, self.other_than(task, graph.first_on[machine], future)
            while following != none and past.length[following] - graph.duration[following] // 2 <= time:
                previous, following = following, self.other_than(task, future.neighbour[following], future)
                graph.timetable.work += 3
        is_later = stream.uniform() < 0.5
        for _ in range(0 if is_changed and stream.uniform() < 0.5 else int(FURTHEST_GUESS ** stream.uniform() ** 2)):
            if is_later and following != none:
                previous, following = following, self.other_than(task, future.neighbour[following], future)
            elif not is_later and previous != none:
                previous = self.other_than(task, past.neighbour[previous], past)
        self.task, self.mode, self.previous = task, mode, previous
        return bool(is_changed or previous != past.neighbour[task])

    def other_than(self, task: int, other: int, side: Side) -> int:
        return int(side.neighbour[task] if other == task else other)
