"""Writing the standard files. Tasks and machines lose their names, and are known by their positions."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from pathlib import Path

from salsa.errors import InputError, listed

from ..instance import Precedence, Task, Weights, Workload


def write(workload: Workload, path: Path, format: str) -> None:
    """As jobshop, fjsplib or patterson. A workload that the format cannot hold is refused."""
    writers = {"jobshop": _jobshop, "fjsplib": _fjsplib, "patterson": _patterson}
    if format not in writers:
        raise InputError(f"{path.name}: the format {format} cannot be written; choose from {', '.join(writers)}")
    if lost := _beyond(workload, format):
        raise InputError(f"{path.name}: the format {format} cannot hold {listed(lost)}; write tables instead")
    text = "".join(" ".join(map(str, row)) + "\n" for row in writers[format](workload))
    path.write_text(text, encoding="utf-8", newline="\n")


def _beyond(workload: Workload, format: str) -> list[str]:
    tasks, is_shop = workload.tasks, format != "patterson"
    modes = [mode for task in tasks for mode in task.modes]
    chains = {Precedence(*pair) for job in _jobs(workload) for pair in pairwise(job)}
    has = {
        "releases, deadlines or fixed starts": any(
            task.release or task.deadline is not None or task.start is not None for task in tasks
        ),
        "other objectives than the makespan": workload.weights != Weights() or workload.rules,
        "lags": any(lag for _, _, lag in workload.precedences),
        "setups": workload.setups,
        "breaks": any(one.breaks for one in workload.machines) or any(one.breaks for one in workload.resources),
        "several modes of a task": format != "fjsplib" and len(modes) > len(tasks),
        "two modes on one machine": format == "fjsplib"
        and any(len({mode.machine for mode in task.modes}) < len(task.modes) for task in tasks),
        "machines": not is_shop and any(mode.machine is not None for mode in modes),
        "resources": is_shop and any(mode.demands for mode in modes),
        "tasks without a machine": is_shop and any(mode.machine is None for mode in modes),
        "jobs that are no chains": is_shop and chains != {one._replace(lag=0) for one in workload.precedences},
    }
    return [feature for feature, is_there in has.items() if is_there]


def _jobs(workload: Workload) -> list[list[int]]:
    jobs: dict[str | int, list[int]] = {}
    for number, task in enumerate(workload.tasks):
        jobs.setdefault(task.job or number, []).append(number)
    return list(jobs.values())


def _pairs(task: Task, first_machine: int) -> list[int]:
    return [value for mode in task.modes for value in ((mode.machine or 0) + first_machine, mode.duration)]


def _jobshop(workload: Workload) -> Iterator[Sequence[float]]:
    jobs = _jobs(workload)
    yield len(jobs), len(workload.machines)
    for job in jobs:
        yield [value for number in job for value in _pairs(workload.tasks[number], 0)]


def _fjsplib(workload: Workload) -> Iterator[Sequence[float]]:
    jobs, tasks = _jobs(workload), workload.tasks
    yield len(jobs), len(workload.machines), round(sum(len(task.modes) for task in tasks) / len(tasks), 2)
    for job in jobs:
        yield [len(job), *chain.from_iterable((len(tasks[one].modes), *_pairs(tasks[one], 1)) for one in job)]


def _patterson(workload: Workload) -> Iterator[Sequence[float]]:
    successors: list[list[int]] = [[] for _ in workload.tasks]
    for before, after, _ in workload.precedences:
        successors[before].append(after + 1)
    yield len(workload.tasks), len(workload.resources)
    yield [resource.capacity for resource in workload.resources]
    for task, later in zip(workload.tasks, successors, strict=True):
        demands = dict(task.modes[0].demands)
        amounts = (demands.get(resource, 0) for resource in range(len(workload.resources)))
        yield task.modes[0].duration, *amounts, len(later), *later
