"""A chart with a row for each crew member."""

from typing import Any

from salsa.plugin import Bar, draw_gantt

from .common import Plan, Task
from .rosters.task import RosterTask

COLOURS = {"pairing": "#56b4e9", "wish": "#009e73", "preassigned": "0.6", "open": "#d55e00"}


def plot(task: Task, plan: Plan, axes: Any) -> None:
    duties = task.bars(plan)
    names = [*task.crew_names, *([""] if any(not who for who, *_ in duties) else [])]
    rows = {name: number for number, name in enumerate(names)}
    # A month's bars are in the order of its table, which is not that of `pairing_names`.
    pairings = iter(task.month.pairings if isinstance(task, RosterTask) else task.pairing_names)
    kinds = {kind for *_, kind in duties}
    bars = [
        Bar(rows[who], start, end, "" if kind == "preassigned" else next(pairings), COLOURS[kind])
        for who, start, end, kind in duties
    ]
    legend = {kind: colour for kind, colour in COLOURS.items() if kind in kinds}
    draw_gantt(axes, [name or "(open)" for name in names], bars, legend)
