"""The checker. It shares no code with the search."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import chain, pairwise
from operator import attrgetter, itemgetter
from typing import NamedTuple

import attrs
import numpy as np

from salsa.errors import InvalidSolution, listed
from salsa.kernel import Ints

from .instance import Breaks, Mode, Plan, Schedule, Task, Workload
from .placements import resolved, time_text

__all__ = ["Parts", "Run", "cost", "parts", "profiles", "resolved", "runs_of", "setup_times", "without_noise"]

MOST_NAMED = 5


class Parts(NamedTuple):
    """The terms of the objective, before the workload's `weights` apply."""

    makespan: int
    tardiness: float
    flow_time: float
    setup: int
    cost: float
    rules: float


class Run(NamedTuple):
    task: Task
    mode: Mode
    start: int
    end: int


def cost(workload: Workload, plan: Plan) -> float:
    """An int if it is whole. Raises `InvalidSolution` for a broken rule."""
    terms = _parts(workload, plan)
    weighted = (weight * getattr(terms, name) for name, weight in attrs.asdict(workload.weights).items())
    return without_noise(math.fsum([*weighted, terms.rules]))


def parts(workload: Workload, plan: Plan) -> Parts:
    """Raises `InvalidSolution` for a broken rule."""
    return Parts._make(map(without_noise, _parts(workload, plan)))


def without_noise(cost: float) -> float:
    """Sums of decimals differ in their last digits with the order of adding. A whole number becomes an int."""
    if cost % 1:
        cost = float(f"{round(cost, 9):.12g}")
    return cost if cost % 1 else int(cost)


def runs_of(workload: Workload, starts: Sequence[int], modes: Sequence[int]) -> list[Run]:
    return [
        Run(task, task.modes[mode], start, start + task.modes[mode].duration)
        for task, start, mode in zip(workload.tasks, starts, modes, strict=True)
    ]


def _parts(workload: Workload, plan: Plan) -> Parts:
    starts, modes = resolved(workload, plan)
    runs = runs_of(workload, starts, modes)
    for run in runs:
        _check_window(workload, run)
        _check_breaks(workload, run)
    _check_precedences(workload, runs)
    setup = sum(setup_times(workload, runs).values())
    _check_capacities(workload, runs)
    followed = {before for before, _, _ in workload.precedences}
    last = (number for number in range(len(runs)) if number not in followed)
    return Parts(
        makespan=max((run.end for run in runs), default=0),
        tardiness=math.fsum(task.weight * max(0, end - task.due) for task, _, _, end in runs if task.due is not None),
        flow_time=math.fsum(runs[one].task.weight * (runs[one].end - workload.arrivals[one]) for one in last),
        setup=setup,
        cost=math.fsum(run.mode.cost for run in runs),
        rules=_rule_costs(workload, runs, modes),
    )


def _span(workload: Workload, start: int, end: int) -> str:
    return f"from {time_text(workload, start)} to {time_text(workload, end)}"


def _check_window(workload: Workload, run: Run) -> None:
    task, _, start, end = run
    if task.start is not None and start != task.start:
        verb, time, rule, limit = "starts", start, "its start is fixed at", task.start
    elif start < task.release:
        verb, time, rule, limit = "starts", start, "its release is at", task.release
    elif task.deadline is not None and end > task.deadline:
        verb, time, rule, limit = "ends", end, "its deadline is", task.deadline
    else:
        return
    raise InvalidSolution(
        f"task {task.name} {verb} at {time_text(workload, time)}, but {rule} {time_text(workload, limit)}"
    )


def _check_breaks(workload: Workload, run: Run) -> None:
    def avoid(kind: str, name: str, breaks: Breaks) -> None:
        ahead = bisect_right(breaks, run.start, key=itemgetter(1))
        if run.end > run.start and ahead < len(breaks) and breaks[ahead][0] < run.end:
            raise InvalidSolution(
                f"task {run.task.name} runs {_span(workload, run.start, run.end)},"
                f" but {kind} {name} has a break {_span(workload, *breaks[ahead])}"
            )

    if run.mode.machine is not None and (machine := workload.machines[run.mode.machine]).breaks:
        avoid("machine", machine.name, machine.breaks)
    for number, _ in run.mode.demands:
        if (resource := workload.resources[number]).breaks:
            avoid("resource", resource.name, resource.breaks)


def _check_precedences(workload: Workload, runs: Sequence[Run]) -> None:
    for before, after, lag in workload.precedences:
        first, second = runs[before], runs[after]
        if second.start < first.end + lag:
            with_lag = f", so with their lag of {lag} it may start at {time_text(workload, first.end + lag)}"
            raise InvalidSolution(
                f"task {second.task.name} starts at {time_text(workload, second.start)}, but must follow"
                f" task {first.task.name}, which ends at {time_text(workload, first.end)}{with_lag if lag else ''}"
            )


def setup_times(workload: Workload, runs: Sequence[Run]) -> dict[str, int]:
    """For each task that needs a setup before it. Raises `InvalidSolution` if a machine has no time for its work."""
    queues: list[list[Run]] = [[] for _ in workload.machines]
    for run in sorted(runs, key=attrgetter("start")):
        if run.mode.machine is not None and run.mode.duration:
            queues[run.mode.machine].append(run)
    times = {}
    for machine, queue in zip(workload.machines, queues, strict=True):
        for one, other in pairwise(queue):
            if other.start < one.end:
                raise InvalidSolution(
                    f"machine {machine.name} does two tasks at once: {one.task.name}"
                    f" {_span(workload, one.start, one.end)}, and {other.task.name}"
                    f" {_span(workload, other.start, other.end)}"
                )
        if machine.setup is None:
            continue
        for previous, run in zip([None, *queue], queue, strict=False):
            family, free = (previous.task.family, previous.end) if previous else (machine.initial, 0)
            needed = 0 if family is None else int(workload.setups[machine.setup][family, run.task.family])
            if run.start < free + needed:
                since = f"after task {previous.task.name}" if previous else "from its initial family"
                raise InvalidSolution(
                    f"task {run.task.name} starts at {time_text(workload, run.start)}, but the setup of machine"
                    f" {machine.name} {since} takes {needed}, until {time_text(workload, free + needed)}"
                )
            if needed:
                times[run.task.name] = needed
    return times


def profiles(workload: Workload, runs: Sequence[Run]) -> list[tuple[Ints, Ints]]:
    """For each resource, the times at which its use changes, and the use from each of them on."""
    pairs = chain.from_iterable(run.mode.demands for run in runs)
    resources, amounts = np.fromiter(chain.from_iterable(pairs), np.int64).reshape(-1, 2).T
    counts = np.array([len(run.mode.demands) for run in runs], np.int64)
    spans = np.repeat(np.array([(run.start, run.end) for run in runs], np.int64).reshape(-1, 2), counts, axis=0)
    order = np.argsort(resources)
    result = []
    for low, high in pairwise(np.searchsorted(resources[order], np.arange(len(workload.resources) + 1))):
        users = order[low:high]
        times, positions = np.unique(spans[users].T.ravel(), return_inverse=True)
        changes = np.zeros(len(times), np.int64)
        np.add.at(changes, positions, np.concatenate([amounts[users], -amounts[users]]))
        result.append((times, np.cumsum(changes)))
    return result


def _check_capacities(workload: Workload, runs: Sequence[Run]) -> None:
    for number, (resource, (times, use)) in enumerate(zip(workload.resources, profiles(workload, runs), strict=True)):
        for position in np.flatnonzero(use > resource.capacity):
            time = int(times[position])
            names = [run.task.name for run in runs if run.start <= time < run.end and number in dict(run.mode.demands)]
            if len(names) > MOST_NAMED + 1:
                names[MOST_NAMED:] = [f"{len(names) - MOST_NAMED:,} more"]
            raise InvalidSolution(
                f"resource {resource.name} has a capacity of {resource.capacity}, but at {time_text(workload, time)}"
                f" there is a demand of {use[position]}, by task{'s' * (len(names) > 1)} {listed(names)}"
            )


def _rule_costs(workload: Workload, runs: Sequence[Run], modes: Sequence[int]) -> float:
    if not workload.rules:
        return 0.0
    schedule = Schedule(
        starts=np.array([run.start for run in runs], np.int64),
        ends=np.array([run.end for run in runs], np.int64),
        modes=np.array(modes, np.int64),
        machines=np.array([-1 if run.mode.machine is None else run.mode.machine for run in runs], np.int64),
    )
    costs = []
    for rule in workload.rules:
        costs.append(rule(schedule))
        if costs[-1] == math.inf:
            raise InvalidSolution(f"the rule {rule.name} forbids this schedule")
    return math.fsum(costs)
