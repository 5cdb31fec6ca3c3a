"""A plan as a Gantt chart, above the use of the resources."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from heapq import heappop, heappush
from operator import itemgetter
from typing import Any

import numpy as np

from salsa.kernel import Ints
from salsa.plugin import Bar, draw_gantt

from .check import Run, profiles, runs_of, setup_times
from .instance import Breaks, Plan, Workload
from .placements import resolved

SETUP, BREAK, USE, CAPACITY = "#404040", "#dcdcdc", "tab:blue", "tab:red"
# Up to so many tasks without a machine have a row each. More share rows.
MOST_TASK_ROWS = 40
MOST_NAMED_JOBS, MOST_NAMED_RESOURCES = 18, 17
LONGEST_LABEL = 24
# A profile with more steps shows the peak in each of so many slices of time.
MOST_STEPS = 2000
# Of a resource's row, the part that its capacity fills.
FULL = 0.8
GAP = 0.03


def plot(workload: Workload, plan: Plan, axes: Any) -> None:
    from matplotlib import colormaps

    runs = runs_of(workload, *resolved(workload, plan))
    end = max(1, *(run.end for run in runs))
    # Strong colours first, and no greys, which are for setups and breaks.
    shades = colormaps["tab20"].colors  # type: ignore[attr-defined]
    palette = [shade for shade in (*shades[::2], *shades[1::2]) if len(set(shade)) > 1]
    jobs = dict.fromkeys(run.task.job for run in runs)
    colours = {job: palette[number % len(palette)] for number, job in enumerate(jobs)}
    names, rows = _rows(workload, runs)
    setups = setup_times(workload, runs)
    bars = [
        Bar(row, run.start, run.end, run.task.name, colours[run.task.job])
        for run, row in zip(runs, rows, strict=True)
        if run.end > run.start
    ]
    legend = {job: colour for job, colour in colours.items() if job and len(colours) <= MOST_NAMED_JOBS}
    pauses = [
        Bar(row, *span, "", BREAK) for row, one in enumerate(workload.machines) for span in _until(one.breaks, end)
    ]
    legend |= {"(setup)": SETUP} if setups else {}
    legend |= {"(break)": BREAK} if pauses or any(_until(one.breaks, end) for one in workload.resources) else {}
    bars += [*pauses, *_setup_bars(workload, runs, setups)]
    if workload.origin:
        bars = [bar._replace(start=_clock(workload, bar.start), end=_clock(workload, bar.end)) for bar in bars]
    draw_gantt(axes, names, bars, legend)
    axes.set_xlim(_clock(workload, 0), _clock(workload, end + (end + 99) // 100))
    axes.set_title(f"{len(runs):,} task{'s' * (len(runs) != 1)}, makespan {max(run.end for run in runs):,}")
    lowest = _draw_resources(workload, runs, end, axes) if workload.resources else axes
    lowest.set_xlabel("" if workload.origin else "time")


def _clock(workload: Workload, time: Any) -> Any:
    """Matplotlib would show a date with an offset in UTC."""
    shown = workload.shown(time)
    return shown.replace(tzinfo=None) if isinstance(shown, datetime) else shown


def _until(breaks: Breaks, end: int) -> list[tuple[int, int]]:
    return [(start, min(stop, end)) for start, stop in breaks if start < end]


def _rows(workload: Workload, runs: Sequence[Run]) -> tuple[list[str], list[int]]:
    """The names of the rows, and the row of each task."""
    names, rows = [machine.name for machine in workload.machines], [run.mode.machine or 0 for run in runs]
    loose = [number for number, run in enumerate(runs) if run.mode.machine is None and run.mode.duration]
    loose.sort(key=lambda number: runs[number].start)
    if len(loose) <= MOST_TASK_ROWS:
        for number in loose:
            rows[number] = len(names)
            names.append(runs[number].task.name)
        return names, rows
    ends: list[tuple[int, int]] = []
    for number in loose:
        rows[number] = heappop(ends)[1] if ends and ends[0][0] <= runs[number].start else len(names) + len(ends)
        heappush(ends, (runs[number].end, rows[number]))
    return names + ["no machine" * bool(names)] * len(ends), rows


def _setup_bars(workload: Workload, runs: Sequence[Run], setups: dict[str, int]) -> Iterator[Bar]:
    """Just before their tasks, and without what falls into a break."""
    for task, mode, start, _ in runs:
        if task.name in setups and mode.machine is not None:
            breaks, left = workload.machines[mode.machine].breaks, start - setups[task.name]
            within = slice(bisect_right(breaks, left, key=itemgetter(1)), bisect_left(breaks, start, key=itemgetter(0)))
            for pause, resumption in (*breaks[within], (start, start)):
                if left < pause:
                    yield Bar(mode.machine, left, pause, "", SETUP)
                left = resumption


def _draw_resources(workload: Workload, runs: Sequence[Run], end: int, axes: Any) -> Any:
    """In one axes below the chart, with a row for each resource. Returns that axes."""
    from matplotlib.collections import PolyCollection

    count = len(workload.resources)
    # As a share of the chart's height, which a chart with many rows needs for itself.
    height = min(1.0, 0.12 + 0.08 * count, 20 / max(1, len(axes.get_yticks())))
    below = axes.inset_axes((0, -GAP - height, 1, height), sharex=axes)
    axes.set_axes_locator(partial(_upper_part, 1 / (1 + GAP + height)))
    axes.tick_params(labelbottom=False)
    axes.xaxis.get_offset_text().set_visible(False)
    zero, one = (axes.convert_xunits(_clock(workload, time)) for time in (0, 1))
    areas, pauses = [], []
    for row, (resource, (times, use)) in enumerate(zip(workload.resources, profiles(workload, runs), strict=True)):
        edges, levels = _coarse(times, use)
        heights = np.repeat(np.append(0, levels), 2)[1:-1] * FULL / max(1, resource.capacity)
        areas.append(np.column_stack([zero + (one - zero) * np.repeat(edges, 2), row + 1 - heights]))
        for span in _until(resource.breaks, end):
            left, right = (zero + (one - zero) * time for time in span)
            pauses.append([(left, row + 1), (right, row + 1), (right, row + 1 - FULL), (left, row + 1 - FULL)])
    below.add_collection(PolyCollection(pauses, facecolors=BREAK, linewidths=0), autolim=False)
    below.add_collection(PolyCollection(areas, facecolors=USE, linewidths=0), autolim=False)
    # With many rows, strong lines would hide the profiles.
    style = {"ls": "dashed", "lw": 0.6} if count <= MOST_NAMED_RESOURCES else {"lw": 0.2, "zorder": 0}
    below.hlines(np.arange(count) + 1 - FULL, 0, 1, CAPACITY, transform=below.get_yaxis_transform(), **style)
    named = range(0, count, 1 + (count - 1) // MOST_NAMED_RESOURCES)
    labels = [f"{one.name[:LONGEST_LABEL]} ({one.capacity:,})" for one in workload.resources[:: named.step]]
    below.set_yticks([row + 1 - FULL / 2 for row in named], labels, fontsize=7, parse_math=False)
    below.set_ylim(count, 0)
    below.set_ylabel("use (capacity)", fontsize=8)
    return below


def _upper_part(share: float, axes: Any, renderer: Any) -> Any:
    """Of the place that the figure's layout gives to the axes."""
    place = axes.get_position(original=True)
    return place.shrunk(1, share).anchored("N", place)


def _coarse(times: Ints, use: Ints) -> tuple[Ints, Ints]:
    """The last level is 0, as in the profile."""
    if len(times) <= MOST_STEPS:
        return times, use
    slices = (times - times[0]) // max(1, (times[-1] - times[0]) // MOST_STEPS)
    firsts = np.flatnonzero(np.diff(slices, prepend=-1))
    lasts = np.append(firsts[1:], len(times)) - 1
    # From a slice's last change on, the level is exact again.
    peaks = np.maximum.reduceat(use, firsts)
    return np.column_stack([times[firsts], times[lasts]]).ravel(), np.column_stack([peaks, use[lasts]]).ravel()
