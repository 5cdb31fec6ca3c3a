"""Plans as tables."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import attrs

from salsa.errors import InputError
from salsa.plugin.tables import Layout, Row, TableOptions, read_table, write_table

from .check import Run, cost, parts, runs_of, setup_times
from .instance import Mode, Placement, Plan, Task, Workload
from .placements import LATEST_TIME, resolved

PLAN = Layout(
    "plan",
    ("task", "start"),
    ("end", "machine", "mode", "job", "setup", "due", "tardiness"),
    synonyms={
        "task": "task id, task name, operation, operation id, activity, activity id, name, id",
        "start": "start time, start date, starts, begin",
        "end": "end time, end date, ends, finish, finish time",
        "machine": "machine id, work center, work centre",
    },
)
# Swapping day and month moves a date by four weeks or more, so at most one reading lies this near to the origin.
NEAR_DAYS = 13

Cell = str | float | datetime


def read_plan(workload: Workload, path: Path, options: TableOptions) -> Plan:
    """The plan may be an old one. Whether its tasks, modes and times fit the workload is for the checker to say."""
    plan, taken = {}, dict[str, int]()
    with read_table(path, PLAN, options, ("totals",)) as table:
        table.conventions.identifiers.update(("machine", "mode", "job"))
        if workload.origin and options.dates == "auto":
            first = workload.origin.date()
            table.conventions.expected_days = {first + timedelta(days) for days in range(-NEAR_DAYS, NEAR_DAYS + 1)}
        for row in table:
            name, start = row.new_name("task", taken), _time(workload, row, "start")
            end = _time(workload, row, "end") if row.text("end") else None
            modes = workload.tasks[workload.numbers[name]].modes if name in workload.numbers else ()
            plan[name] = Placement(start, end, _mode_name(workload, modes, row.text("machine"), row.text("mode")))
    return plan


def _time(workload: Workload, row: Row, column: str) -> int | datetime:
    if workload.origin is None:
        number = row.real(column, None, -LATEST_TIME, LATEST_TIME)
        return number if number % 1 else int(number)  # type: ignore[return-value]
    moment, zone = row.moment(column), workload.origin.tzinfo
    if moment.tzinfo and not zone:
        row.refuse(column, "has a UTC offset, but the instance's times have none; name their zone with --set timezone")
    if zone and not moment.tzinfo and row.is_sound(column):
        row.note(column, f"has no UTC offset; all such times were read in the origin's zone, {zone}", topic="zone")
        return moment.replace(tzinfo=zone)
    return moment


def _mode_name(workload: Workload, modes: Sequence[Mode], machine: str, name: str) -> str:
    """Cells that fit none of the modes give a name that none has, so that the checker refuses them."""
    fitting = [
        mode.name
        for mode in modes
        if name in ("", mode.name) and (machine == _machine_name(workload, mode) or (not machine and name))
    ]
    if len(fitting) == 1:
        return fitting[0]
    if fitting or not machine:
        return name or (modes[0].name if len(modes) == 1 else "")
    is_taken = any(mode.name == (name or machine) for mode in modes)
    return f"{name} on {machine}".strip() if is_taken else name or machine


def _machine_name(workload: Workload, mode: Mode) -> str:
    return "" if mode.machine is None else workload.machines[mode.machine].name


def write_plan(workload: Workload, plan: Plan, path: Path) -> None:
    """Machine by machine in the order of work, and then the tasks without a machine."""
    runs, last = runs_of(workload, *resolved(workload, plan)), len(workload.machines)
    runs.sort(key=lambda run: (last if run.mode.machine is None else run.mode.machine, run.start, run.end))
    try:
        rows = _plan_rows(workload, runs)
    except OverflowError:
        raise InputError(f"{path.name}: the plan cannot be written, as a date lies beyond the calendar") from None
    write_table(path, PLAN.name, rows, totals=_total_rows(workload, plan))


def _plan_rows(workload: Workload, runs: Sequence[Run]) -> list[Sequence[Cell]]:
    """Without the optional columns that would be empty."""
    setups = setup_times(workload, runs)
    columns: dict[str, list[Cell]] = {
        "task": [run.task.name for run in runs],
        "job": [run.task.job for run in runs],
        "machine": [_machine_name(workload, run.mode) for run in runs],
        "mode": ["" if _is_implied(run.task, run.mode) else run.mode.name for run in runs],
        "setup": [setups.get(run.task.name, "") for run in runs],
        "start": [workload.shown(run.start) for run in runs],
        "end": [workload.shown(run.end) for run in runs],
        "due": ["" if run.task.due is None else workload.shown(run.task.due) for run in runs],
        "tardiness": ["" if run.task.due is None else max(0, run.end - run.task.due) for run in runs],
    }
    titles = [title for title, cells in columns.items() if title in PLAN.required or any(cell != "" for cell in cells)]
    return [titles, *zip(*(columns[title] for title in titles), strict=True)]


def _is_implied(task: Task, mode: Mode) -> bool:
    on_machine = sum(other.machine == mode.machine for other in task.modes)
    return len(task.modes) == 1 or (mode.machine is not None and on_machine == 1)


def _total_rows(workload: Workload, plan: Plan) -> Iterator[Sequence[Cell]]:
    yield "part", "value", "weight"
    weights = attrs.asdict(workload.weights) | {"rules": 1}
    for name, value in parts(workload, plan)._asdict().items():
        if value:
            yield name.replace("_", " "), value, weights[name]
    yield "objective", cost(workload, plan), ""
