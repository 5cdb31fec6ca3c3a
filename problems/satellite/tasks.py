"""The instance as arrays for the spaces. A task is a strip in one direction: task = 2 * strip + direction."""

import math
from functools import cached_property

import attrs
import numpy as np

from salsa.kernel import Floats, Ints, compiled

from .instance import Track

NONE = -1
# The table of transitions stays within 128 MB. Beyond 2,000 strips each row covers only the points near in time.
LARGEST_TABLE = 16_000_000
# Latest starts come from subtractions, which round otherwise than the checker's additions. They get this much
# leeway, and earliest starts, computed exactly as the checker does, have the last word.
LEEWAY = 1e-7


@compiled
class Tasks:
    """Strips count from 0 in the order in which their windows open. `start` and `end` are virtual tasks.

    A task enters at the point of its own number, and leaves at that of its opposite, `task ^ 1`.
    """

    strip_count: int
    start: int
    end: int

    opens: Floats
    closes: Floats
    duration: Floats
    twin: Ints
    x: Floats
    y: Floats

    strip_opens: Floats
    longest_window: float
    request: Ints
    first_member: Ints
    members: Ints

    orbit_span: float
    slew_rate: float
    settle_time: float
    table: Floats
    first_column: Ints
    no_shortcuts: bool

    def __init__(self, track: Track) -> None:
        self.strip_count = count = len(track.strips)
        self.start, self.end = 2 * count, 2 * count + 1
        options = track.options
        self.orbit_span, self.slew_rate = 2000 * options.altitude, options.slew_rate
        self.settle_time = options.settle_time

        ends = np.array([strip.ends for strip in track.strips.values()], float).reshape(count, 2, 4)
        durations = np.array([strip.duration for strip in track.strips.values()], float).reshape(count, 1)
        opens = np.maximum(ends[:, :, 2], ends[:, ::-1, 2] - durations)
        closes = np.minimum(ends[:, :, 3], ends[:, ::-1, 3] - durations)
        order = np.argsort(opens.min(axis=1), kind="stable")
        self.numbers: list[int] = np.array(list(track.strips), np.int64)[order].tolist()
        self.strip_of = {number: strip for strip, number in enumerate(self.numbers)}
        strips = [track.strips[number] for number in self.numbers]

        dawn, dusk = opens.min(initial=0.0), (closes + durations).max(initial=0.0)
        self.opens = np.append(opens[order], [dawn, dusk])
        self.closes = np.append(closes[order], [dawn, dusk])
        self.duration = np.append(np.repeat(durations[order], 2), [0.0, 0.0])
        self.x, self.y = (np.append(ends[order, :, axis], [0.0, 0.0]) for axis in (0, 1))
        twins = [2 * self.strip_of[s.twin] + way if s.twin else NONE for s in strips for way in (0, 1)]
        self.twin = np.array([*twins, NONE, NONE], np.int64)
        never = self.opens > self.closes
        self.closes[never | ((self.twin != NONE) & never[self.twin])] = -math.inf

        self.strip_opens = opens.min(axis=1)[order]
        self.longest_window = float((closes - opens.min(axis=1, keepdims=True)).max(initial=0.0))
        request_of = {number: request for request, number in enumerate(track.requests)}
        self.request = np.array([request_of[strip.request] for strip in strips], np.int64)
        self.members = np.argsort(self.request, kind="stable")
        self.first_member = np.searchsorted(self.request[self.members], np.arange(len(request_of) + 1))

        self._tabulate()
        # If no strip moves the view faster than turning does, leaving a task out never delays another.
        self.no_shortcuts = all(
            self.turn(2 * strip, 2 * strip + 1) < 2 * self.settle_time + self.duration[2 * strip] - LEEWAY
            for strip in range(count)
        )

    def _tabulate(self) -> None:
        size = self.end + 1
        width = min(size, LARGEST_TABLE // size)
        self.first_column = np.clip(np.arange(size) - width // 2, 0, size - width)
        self.table = np.zeros((size, width))
        for point in range(self.start):
            others = slice(self.first_column[point], min(self.first_column[point] + width, self.start))
            distance = np.sqrt((self.x[point] - self.x[others]) ** 2 + (self.y[point] - self.y[others]) ** 2)
            turning = 2 * np.arctan(distance / self.orbit_span) / self.slew_rate
            self.table[point, : len(distance)] = self.settle_time + turning

    def turn(self, point: int, other: int) -> float:
        """The transition between two points, either way round. Keep `point` fixed in loops: it picks the row."""
        column = other - self.first_column[point]
        if 0 <= column < self.table.shape[1]:
            return float(self.table[point, column])
        if point >= self.start or other >= self.start:
            return 0.0
        return self.settle_time + 2 * math.atan(self.distance(point, other) / self.orbit_span) / self.slew_rate

    def distance(self, point: int, other: int) -> float:
        return math.sqrt((self.x[point] - self.x[other]) ** 2 + (self.y[point] - self.y[other]) ** 2)

    def radius(self, task: int, transition: float) -> float:
        """No point further than this from the task's exit is reached within the transition. The start has no exit."""
        angle = max(0.0, transition - self.settle_time) * self.slew_rate / 2
        return self.orbit_span * math.tan(angle) + 1 if angle < 1.5 and task != self.start else math.inf

    def fits(self, task: int, arrival: float, departure: float) -> bool:
        start = max(arrival, self.opens[task])
        return bool((start <= self.closes[task]) & (start + self.duration[task] <= departure + LEEWAY))

    def arrival(self, task: int, started: float, successor: int) -> float:
        """When the successor could start, if it were not for its window."""
        return float(started + self.duration[task] + self.turn(task ^ 1, successor))

    def departure(self, task: int, successor: int, successor_start: float) -> float:
        """When the task must start for its successor to start on time."""
        return float(successor_start - self.turn(successor, task ^ 1) - self.duration[task] + LEEWAY)

    def strips_opening_before(self, time: float) -> int:
        low, high = 0, self.strip_count
        while low < high:
            middle = (low + high) >> 1
            if self.strip_opens[middle] < time:
                low = middle + 1
            else:
                high = middle
        return low


@attrs.frozen
class Pass:
    track: Track
    remarks: list[str] = attrs.field(factory=list, eq=False)

    @cached_property
    def tasks(self) -> Tasks:
        """Made once, and shared by all workers."""
        return Tasks(self.track)
