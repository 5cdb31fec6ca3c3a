"""The places where unplanned tasks still fit, and how much each appeals."""

import math

import numpy as np
from numpy.typing import NDArray

from salsa.kernel import Floats, Ints, Stream, TrailedInts, compiled

from salsa.plugin import Choice

from ..appeal import Appeal
from ..gains import Gains
from ..tasks import NONE, Tasks
from .route import Route

OPENING = np.dtype(
    (
        np.record,
        [
            ("task", np.int32),
            ("before", np.int32),
            ("after", np.int32),
            ("request", np.int32),
            ("turn_in", float),
            ("turn_out", float),
            ("detour", float),
            ("score", float),
        ],
    )
)
PLACES_PER_TASK = 16


@compiled
class Openings:
    """An insertion only takes room away, so the list is filtered as the route grows, never searched anew."""

    tasks: Tasks
    route: Route
    gains: Gains
    barred: TrailedInts
    items: NDArray[np.record]
    count: int
    work: int

    round: int
    noisy: bool
    appeal: Appeal
    priced_in: Ints
    twin_detour: Floats
    params: Floats
    by_tier: Ints
    tier_position: Ints
    filler_score: float

    def __init__(self, route: Route, gains: Gains, barred: TrailedInts) -> None:
        self.tasks, self.route, self.gains, self.barred = route.tasks, route, gains, barred
        self.items = np.zeros(PLACES_PER_TASK * (self.tasks.end + 1), OPENING)
        self.count = self.work = self.round = 0
        self.noisy, self.appeal = False, Appeal(gains)
        self.priced_in, self.twin_detour = np.zeros(self.tasks.end, np.int64), np.zeros(self.tasks.end)
        tasks = self.tasks
        strips = np.arange(tasks.strip_count)
        seconds = (tasks.duration[2 * strips] + tasks.settle_time + 1e-3) * (1 + (tasks.twin[2 * strips] != NONE))
        rates = np.array([gains.hoped(strip) for strip in strips]) / seconds
        usable = np.isfinite(tasks.closes[: tasks.start])
        is_filler = rates < 0.35 * rates.max(initial=0)
        self.filler_score = float(rates[is_filler].max(initial=0))
        tiers = usable & np.repeat([~is_filler, is_filler], 2, axis=1)
        self.by_tier = np.ascontiguousarray(np.nonzero(tiers)[1])
        self.tier_position = np.cumsum(np.pad(tiers, ((0, 0), (1, 0)))).reshape(2, -1)
        import os
        self.params = np.array([float(x) for x in os.environ.get("P", "1,0.35,2,1.5,0.25,0.35,0,0.25").split(",")])
        self.appeal.noise = self.params[1]

    def clear(self) -> None:
        self.count = 0
        self.round += 1

    def scan(self, before: int, tier: int, stream: Stream) -> None:
        """List all that fits right after this task."""
        tasks, route = self.tasks, self.route
        after = route.successor[before]
        free_from, free_until = route.earliest[before] + tasks.duration[before], route.latest[after]
        if free_until - free_from < 2 * tasks.settle_time and before != tasks.start and after != tasks.end:
            return
        first = self.tier_position[tier, 2 * tasks.strips_opening_before(free_from - tasks.longest_window)]
        last = self.tier_position[tier, 2 * tasks.strips_opening_before(free_until)]
        for position in range(first, last):
            task = self.by_tier[position]
            turn_in, turn_out = tasks.turn(before ^ 1, task), tasks.turn(after, task ^ 1)
            if route.fits(task, before, after, turn_in, turn_out) and self.barred[task] == 0:
                self.add(task, before, turn_in, turn_out, stream)
        self.work += 3 * (last - first)

    def add(self, task: int, before: int, turn_in: float, turn_out: float, stream: Stream) -> None:
        tasks, after = self.tasks, self.route.successor[before]
        detour = turn_in + tasks.duration[task] + turn_out - tasks.turn(before ^ 1, after)
        wait = max(0.0, tasks.opens[task] - self.route.earliest[before] - tasks.duration[before] - turn_in)
        wait += max(0.0, self.route.latest[after] - turn_out - tasks.duration[task] - tasks.closes[task]) * self.params[7]
        detour += self.params[4] * wait
        if self.noisy:
            detour += self.params[3] * stream.uniform()
        if tasks.twin[task] != NONE:
            detour += self.detour_of_twin(tasks.twin[task], before)
        if detour < math.inf and self.count < len(self.items):
            opening = self.items[self.count]
            opening.task, opening.before, opening.after = task, before, after
            opening.request = tasks.request[task >> 1]
            opening.turn_in, opening.turn_out, opening.detour = turn_in, turn_out, max(detour + self.params[2], 1e-3)
            opening.score = self.appeal.of(task >> 1, stream, self.noisy) / opening.detour
            self.count += 1
        self.work += 12

    def detour_of_twin(self, twin: int, near: int) -> float:
        """Priced once a round: an estimate, which the insertion itself puts to the test."""
        if self.priced_in[twin] != self.round:
            place = self.route.best_place(twin, near)
            self.priced_in[twin] = self.round
            self.twin_detour[twin] = math.inf if place == NONE else self.route.detour(twin, place)
            self.work += 60
        return self.twin_detour[twin]

    def filter(self, grown_request: int, stream: Stream) -> None:
        """Catch up with an insertion, which made this request more attractive."""
        tasks, route = self.tasks, self.route
        self.work += 6 * self.count
        for index in range(self.count - 1, -1, -1):
            opening = self.items[index]
            task, before, after = int(opening.task), int(opening.before), int(opening.after)
            split = route.successor[before] != after
            if self.barred[task] == 0 and not split and route.fits(task, before, after, opening.turn_in, opening.turn_out):
                if opening.request == grown_request:
                    opening.score = self.appeal.of(task >> 1, stream, self.noisy) / opening.detour
                continue
            self.count -= 1
            self.items[index] = self.items[self.count]
            while split and before != after and self.barred[task] == 0:
                following = route.successor[before]
                turn_in, turn_out = tasks.turn(before ^ 1, task), tasks.turn(following, task ^ 1)
                if route.fits(task, before, following, turn_in, turn_out):
                    self.add(task, before, turn_in, turn_out, stream)
                before = following

    def offer(self, choice: Choice) -> None:
        for index in range(self.count):
            choice.offer(index, self.items[index].score)
        self.work += self.count
