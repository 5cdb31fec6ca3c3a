"""Breaks, and the time between them."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

from .instance import Breaks, Mode, Workload

_END = itemgetter(1)


def merged(spans: Iterable[tuple[int, int]]) -> Breaks:
    """In order, and without what lies before time 0."""
    breaks: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if breaks and start <= breaks[-1][1]:
            breaks[-1] = breaks[-1][0], max(end, breaks[-1][1])
        elif end > max(start, 0):
            breaks.append((max(start, 0), end))
    return tuple(breaks)


def breaks_of(workload: Workload, mode: Mode) -> list[Breaks]:
    """Those of each machine and resource that the mode occupies."""
    machines = [] if mode.machine is None else [workload.machines[mode.machine].breaks]
    resources = [workload.resources[resource].breaks for resource, _ in mode.demands]
    return list(filter(None, machines + resources)) if mode.duration else []


def past_break(calendars: Sequence[Breaks], start: int, duration: int) -> int:
    """The end of a break that a task would meet if it started then, or else that start."""
    for breaks in calendars:
        at = bisect_right(breaks, start, key=_END)
        if at < len(breaks) and breaks[at][0] < start + duration:
            return breaks[at][1]
    return start
