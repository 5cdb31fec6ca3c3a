"""A generated workload as a standard file, or as tables."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import attrs

from salsa.errors import InputError
from salsa.plugin.tables import write_book

from . import standard
from .generate import TABLES, GeneratorOptions, generate
from .instance import Mode, Weights, Workload
from .options import AUTO
from .tables.layouts import WORKBOOKS

Cell = str | float | datetime
# None is an empty cell.
Record = Mapping[str, Cell | None]


def write_generated(options: GeneratorOptions, seed: int, path: Path) -> None:
    if path.suffix.lower() in WORKBOOKS:
        if options.format not in (AUTO, TABLES):
            raise InputError(f"{path.name}: a workbook holds tables, and not the format {options.format}")
        options = attrs.evolve(options, format=TABLES)
    if options.chosen_format == TABLES:
        write_tables(generate(options, seed), path)
    else:
        standard.write(generate(options, seed), path, options.chosen_format)


def write_tables(workload: Workload, path: Path) -> None:
    steps = _steps(workload)
    tables: dict[str, Sequence[Record]] = {
        "tasks": list(_tasks(workload, steps)),
        "modes": [
            {"task": task.name, "mode": mode.name, **_mode(workload, mode)}
            for task in workload.tasks
            if len(task.modes) > 1
            for mode in task.modes
        ],
        "precedences": [
            {"before": workload.tasks[before].name, "after": workload.tasks[after].name, "lag": lag}
            for before, after, lag in workload.precedences
            if lag
        ],
        "machines": [
            {
                "machine": machine.name,
                "initial": None if machine.initial is None else workload.families[machine.initial],
            }
            for machine in workload.machines
        ],
        "resources": [{"resource": resource.name, "capacity": resource.capacity} for resource in workload.resources],
        "setups": list(_setups(workload)),
        "breaks": [
            {"machine": None, "resource": None, kind: each.name}
            | {"start": workload.shown(start), "end": workload.shown(end)}
            for kind, group in (("machine", workload.machines), ("resource", workload.resources))
            for each in group
            for start, end in each.breaks
        ],
        "settings": list(_settings(workload)),
    }
    write_book(path, {name: _rows(records) for name, records in tables.items() if records})


def _steps(workload: Workload) -> dict[int, int]:
    """Of the tasks of each job that is a chain."""
    jobs, pairs = dict[str, list[int]](), {(before, after) for before, after, _ in workload.precedences}
    for number, task in enumerate(workload.tasks):
        jobs.setdefault(task.job, []).append(number)
    chains = (numbers for job, numbers in jobs.items() if job and pairs.issuperset(pairwise(numbers)))
    return {number: step for numbers in chains for step, number in enumerate(numbers, start=1)}


def _tasks(workload: Workload, steps: Mapping[int, int]) -> Iterator[Record]:
    def shown(time: int | None) -> Cell | None:
        return None if time is None else workload.shown(time)

    tasks, earlier = workload.tasks, dict[int, list[str]]()
    for before, after, lag in workload.precedences:
        if not lag and not (tasks[before].job == tasks[after].job and steps.get(before, -1) + 1 == steps.get(after)):
            earlier.setdefault(after, []).append(tasks[before].name)
    for number, task in enumerate(tasks):
        mode = _mode(workload, task.modes[0])
        yield {
            "task": task.name,
            "job": task.job or None,
            "step": steps.get(number),
            **(mode if len(task.modes) == 1 else dict.fromkeys(mode)),
            "after": "|".join(earlier.get(number, ())) or None,
            "family": workload.families[task.family] or None,
            "release": shown(task.release or None),
            "due": shown(task.due),
            "deadline": shown(task.deadline),
            "weight": None if task.weight == 1 else task.weight,
            "start": shown(task.start),
        }


def _mode(workload: Workload, mode: Mode) -> Record:
    return {
        "machine": None if mode.machine is None else workload.machines[mode.machine].name,
        "duration": f"{mode.duration} min" if workload.origin else mode.duration,
        "uses": "|".join(f"{workload.resources[resource].name}:{amount}" for resource, amount in mode.demands) or None,
        "cost": mode.cost or None,
    }


def _setups(workload: Workload) -> Iterator[Record]:
    for position, matrix in enumerate(workload.setups):
        names = [machine.name for machine in workload.machines if machine.setup == position]
        machines = None if len(names) == len(workload.machines) else "|".join(names)
        for first, times in zip(workload.families, matrix.tolist(), strict=True):
            for second, time in zip(workload.families, times, strict=True):
                if time:
                    yield {"machine": machines, "from": first, "to": second, "duration": time}


def _settings(workload: Workload) -> Iterator[Record]:
    if workload.origin:
        yield {"setting": "origin", "value": workload.origin}
    if workload.weights != Weights():
        yield from (
            {"setting": name, "value": value} for name, value in attrs.asdict(workload.weights).items() if value
        )


def _rows(records: Sequence[Record]) -> list[Sequence[Cell]]:
    """Without the columns that are empty."""

    def cell(value: Cell | None) -> Cell:
        return "" if value is None else int(value) if isinstance(value, float) and value.is_integer() else value

    titles = [title for title in records[0] if any(record[title] is not None for record in records)]
    return [titles, *([cell(record[title]) for title in titles] for record in records)]
