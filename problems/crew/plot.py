"""A chart with a row for each crew member."""

from typing import Any

from .common import Plan, Task

COLOURS = {"pairing": "#56b4e9", "wish": "#009e73", "preassigned": "0.6", "open": "#d55e00"}
MOST_LABELLED = 45


def plot(task: Task, plan: Plan, axes: Any) -> None:
    bars = task.bars(plan)
    names = [*task.crew_names, *([""] if any(not row for row, *_ in bars) else [])]
    rows = {name: number for number, name in enumerate(names)}
    for kind, colour in COLOURS.items():
        if chosen := [(rows[row], end - start, start) for row, start, end, own in bars if own == kind]:
            places, widths, starts = zip(*chosen, strict=True)
            axes.barh(places, widths, 0.75, starts, color=colour, label=kind)
    ticks = range(len(names) - 1, -1, -1 - len(names) // (MOST_LABELLED + 1))
    axes.set_yticks(ticks, [names[tick][:16] or "(open)" for tick in ticks], fontsize=7, parse_math=False)
    axes.set_ylim(len(names), -1)
    axes.tick_params("x", labelsize=8)
    if bars:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=len(COLOURS), frameon=False)
