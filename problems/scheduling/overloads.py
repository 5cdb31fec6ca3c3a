"""Tasks that ask more of one machine or resource than it has."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from .instance import Breaks, Mode
from .windows import Windows


class Use(NamedTuple):
    """The least that a task takes of a machine or a resource, in any mode: at a time, and in all."""

    task: int
    amount: int
    work: int


class Load(NamedTuple):
    """A machine with its number, or a resource with None. `uses` has the tasks that cannot do without it."""

    name: str
    machine: int | None
    capacity: int
    breaks: Breaks
    uses: list[Use]


class Overload(NamedTuple):
    uses: list[Use]
    start: int
    end: int
    needed: int
    available: int


def loads(windows: Windows) -> list[Load]:
    machines, resources = windows.workload.machines, windows.workload.resources
    found = [Load(each.name, number, 1, each.breaks, []) for number, each in enumerate(machines)]
    found += [Load(each.name, None, each.capacity, each.breaks, []) for each in resources]

    def taken(mode: Mode) -> dict[int, int]:
        amounts = {len(machines) + resource: amount for resource, amount in mode.demands}
        return {} if not mode.duration else amounts if mode.machine is None else amounts | {mode.machine: 1}

    for number, modes in enumerate(windows.modes):
        ways = list(map(taken, modes))
        for at in ways[0]:
            if all(at in way for way in ways):
                work = min(way[at] * mode.duration for way, mode in zip(ways, modes, strict=True))
                found[at].uses.append(Use(number, min(way[at] for way in ways), work))
    return found


def at_one_time(load: Load, windows: Windows) -> Overload | None:
    """A task surely runs from its last start to its first end."""
    events = []
    for use in load.uses:
        if (start := windows.last_starts[use.task]) < windows.ends[use.task]:
            events += [(int(start), use.amount, use), (windows.ends[use.task], -use.amount, use)]
    running, needed = set[Use](), 0
    for time, change, use in sorted(events):
        running ^= {use}
        if (needed := needed + change) > load.capacity:
            return Overload(sorted(running), time, time, needed, load.capacity)
    return None


def in_a_window(load: Load, windows: Windows) -> Overload | None:
    """More work between two times than fits there.

    If work could pause and spread at will, doing what must end first would meet all deadlines that can be met. So
    the window ends at the first deadline that this order misses.
    """
    starts, paused = [start for start, _ in load.breaks], [0, *accumulate(end - start for start, end in load.breaks)]

    def supply(time: int) -> int:
        at = bisect_right(starts, time)
        return load.capacity * (time - paused[at] + (max(0, load.breaks[at - 1][1] - time) if at else 0))

    timed = [use for use in load.uses if windows.last_ends[use.task] < math.inf]
    timed.sort(key=lambda use: windows.starts[use.task])
    ends = {use: int(windows.last_ends[use.task]) for use in timed}
    finishes = _finishes([(supply(windows.starts[use.task]), ends[use], use.work) for use in timed])
    end = next((end for end, finish in finishes if finish > supply(end)), None)
    if end is None:
        return None
    inside, needed = [], 0
    for use in (use for use in reversed(timed) if ends[use] <= end):
        inside.append(use)
        start, needed = windows.starts[use.task], needed + use.work
        if needed > supply(end) - supply(start):
            return Overload(sorted(inside), start, end, needed, supply(end) - supply(start))
    return None


def _finishes(pieces: list[tuple[int, int, int]]) -> Iterator[tuple[int, int]]:
    """From each piece's release, deadline and work, in the order of release: its deadline and when it is finished."""
    waiting, now = list[tuple[int, int]](), 0
    for position, (release, deadline, work) in enumerate(pieces):
        now, until = max(now, release), pieces[position + 1][0] if position + 1 < len(pieces) else None
        heapq.heappush(waiting, (deadline, work))
        while waiting and (until is None or now < until):
            deadline, work = heapq.heappop(waiting)
            done = work if until is None else min(work, until - now)
            now += done
            if done < work:
                heapq.heappush(waiting, (deadline, work - done))
            else:
                yield deadline, now
