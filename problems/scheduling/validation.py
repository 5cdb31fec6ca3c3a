"""What every workload must satisfy, however it was given. Each reader adds the place of a fault."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from graphlib import CycleError, TopologicalSorter

import attrs

from salsa.errors import InputError, listed, quote
from salsa.kernel import Ints

from .breaks import merged
from .instance import MINUTE, MOST_MODES, MOST_TASKS, Mode, Precedence, Resource, Task, Workload
from .setups import MOST_FAMILIES, Setups

MOST_PRECEDENCES = 2_000_000
MOST_BREAKS = 2_000_000
MOST_SETUP_TIMES = 20_000_000
# Below it, sums of whole numbers are exact in doubles, with room to spare.
LARGEST_SUM = 1e14
MOST_NAMED = 10


class TaskError(InputError):
    """A fault that shows only among all tasks. A reader can find its place by the number of the `task`."""

    def __init__(self, cause: str, task: int = 0) -> None:
        super().__init__(cause)
        self.task = task


def cycle(count: int, precedences: Iterable[Sequence[int]]) -> list[int] | None:
    """The tasks of one cycle, from the lowest. Each precedes the next, and the last precedes the first."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for before, after, *_ in precedences:
        sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError as error:
        tasks: list[int] = error.args[1][:-1]
        first = tasks.index(min(tasks))
        return tasks[first:] + tasks[:first]
    return None


def some(names: Sequence[str]) -> str:
    """A list that stays short."""
    more = len(names) - MOST_NAMED
    return listed([*names[:MOST_NAMED], f"{more:,} more"] if more > 1 else names)


def excess(mode: Mode, resources: Sequence[Resource]) -> str | None:
    """The demand that rules the mode out."""
    for number, amount in mode.demands if mode.duration else ():
        if amount > resources[number].capacity:
            return f"needs {amount} of {resources[number].name}, whose capacity is {resources[number].capacity}"
    return None


def named(modes: Sequence[Mode], machines: Sequence[str]) -> tuple[Mode, ...]:
    """A mode without a name is called after its machine, or else by its position from 1."""
    taken, result = {mode.name for mode in modes if mode.name}, []
    if len(taken) < sum(bool(mode.name) for mode in modes):
        raise ValueError("each of its modes needs a name of its own")
    for position, mode in enumerate(modes, start=1):
        if not mode.name:
            name = str(position) if mode.machine is None else machines[mode.machine]
            while name in taken:
                name = f"{name} ({position})"
            taken.add(name)
            mode = Mode(name=name, duration=mode.duration, machine=mode.machine, demands=mode.demands, cost=mode.cost)
        result.append(mode)
    return tuple(result)


def completed(draft: Workload, setups: Sequence[Setups] = (), horizon: int | None = None) -> Workload:
    """The draft, whose names and single numbers are sound, with all else that a workload promises.

    In the draft, precedences may repeat, breaks may overlap, and a machine's `setup` is a position among `setups`.
    """
    _check_sizes(draft)
    remarks = list(draft.remarks)
    tasks = _with_usable_modes(draft, remarks)
    if horizon is not None:
        tasks = [
            task if task.deadline is not None and task.deadline <= horizon else attrs.evolve(task, deadline=horizon)
            for task in tasks
        ]
    matrices, positions = _matrices(draft.families, setups)
    workload = attrs.evolve(
        draft,
        tasks=tuple(tasks),
        precedences=_precedences(tasks, draft.precedences),
        machines=tuple(
            attrs.evolve(each, breaks=merged(each.breaks), setup=None if each.setup is None else positions[each.setup])
            for each in draft.machines
        ),
        resources=tuple(attrs.evolve(each, breaks=merged(each.breaks)) for each in draft.resources),
        setups=matrices,
        remarks=(*remarks, *_without_setups(draft, setups)),
    )
    _check_sums(workload)
    return _with_job_releases(workload) if workload.weights.flow_time else workload


def _check_sizes(draft: Workload) -> None:
    if not draft.tasks:
        raise InputError("there are no tasks")
    for what, count, most in (
        ("tasks", len(draft.tasks), MOST_TASKS),
        ("modes", sum(len(task.modes) for task in draft.tasks), MOST_MODES),
        ("precedences", len(draft.precedences), MOST_PRECEDENCES),
        ("breaks", sum(len(each.breaks) for group in (draft.machines, draft.resources) for each in group), MOST_BREAKS),
    ):
        if count > most:
            raise InputError(f"there may be at most {most:,} {what}, not {count:,}")


def _with_usable_modes(draft: Workload, remarks: list[str]) -> list[Task]:
    """A task without any usable mode keeps them all: that is an obstacle, and no fault of the input."""
    tasks, dropped = list(draft.tasks), []
    for number, task in enumerate(tasks if draft.resources else ()):
        causes = [excess(mode, draft.resources) for mode in task.modes]
        if any(causes) and not all(causes):
            pairs = list(zip(task.modes, causes, strict=True))
            tasks[number] = attrs.evolve(task, modes=tuple(mode for mode, cause in pairs if not cause))
            dropped += [f"mode {mode.name} of task {task.name} was dropped, as it {why}" for mode, why in pairs if why]
    remarks += dropped[:MOST_NAMED]
    if len(dropped) > MOST_NAMED:
        remarks.append(f"in all, {len(dropped):,} modes were dropped for a demand above its capacity")
    if dropped and draft.rules:
        remarks.append("rules count a task's modes without those that were dropped")
    return tasks


def _precedences(tasks: Sequence[Task], given: Iterable[Precedence]) -> tuple[Precedence, ...]:
    lags: dict[tuple[int, int], int] = {}
    for before, after, lag in given:
        lags[before, after] = max(lag, lags.get((before, after), lag))
    if circle := cycle(len(tasks), lags):
        names = [quote(tasks[number].name) for number in circle]
        names = names if len(names) <= 2 * MOST_NAMED else [*names[:MOST_NAMED], "...", *names[-MOST_NAMED:]]
        raise TaskError(f"the precedences form a cycle: {' before '.join([*names, names[0]])}", circle[0])
    for (before, after), lag in lags.items():
        if lag < 0 and -lag > (shortest := min(mode.duration for mode in tasks[before].modes)):
            first, second = quote(tasks[before].name), quote(tasks[after].name)
            cause = f"the lag {lag} would let {second} start before {first}, which may take only {shortest}"
            raise TaskError(cause, after)
    return tuple(Precedence(*pair, lag) for pair, lag in sorted(lags.items()))


def _matrices(families: Sequence[str], setups: Sequence[Setups]) -> tuple[tuple[Ints, ...], list[int | None]]:
    """Those that differ and are not all zero, and the position of each of the `setups` among them."""
    if setups and len(families) > MOST_FAMILIES:
        raise InputError(f"with setups, there may be at most {MOST_FAMILIES:,} families, not {len(families):,}")
    matrices, seen, positions = list[Ints](), dict[bytes, int](), list[int | None]()
    for matrix in (each.among(families) for each in setups):
        positions.append(seen.setdefault(matrix.tobytes(), len(seen)) if matrix.any() else None)
        matrices += [matrix] * (len(seen) > len(matrices))
        if len(matrices) * matrix.size > MOST_SETUP_TIMES:
            raise InputError(f"the matrices of setups may have at most {MOST_SETUP_TIMES:,} cells together")
    return tuple(matrices), positions


def _without_setups(draft: Workload, setups: Sequence[Setups]) -> Iterator[str]:
    """A family that no setup names is most likely a slip."""
    known = {name for each in setups for name in each.families}
    timed = {number for number, machine in enumerate(draft.machines) if machine.setup is not None}
    tasks = [task for task in (draft.tasks if timed else ()) if any(mode.machine in timed for mode in task.modes)]
    initials = [machine.initial for machine in draft.machines if machine.initial is not None]
    used = dict.fromkeys(draft.families[family] for family in (*(task.family for task in tasks), *initials))
    if unknown := [quote(name) for name in used if name and name not in known]:
        yield f"no setup is given for the family {some(unknown)}, so none is needed before or after it"
    if bare := [task.name for task in tasks if not draft.families[task.family]]:
        yield f"no family is given for task {some(bare)}, so no setup is needed before or after it"


def _check_sums(workload: Workload) -> None:
    tasks, weights = workload.tasks, workload.weights
    setups = len(tasks) * max((int(matrix.max()) for matrix in workload.setups), default=0)
    pauses = (each.breaks[-1][1] for group in (workload.machines, workload.resources) for each in group if each.breaks)
    lags = [0] * len(tasks)
    for _, after, lag in workload.precedences:
        lags[after] = max(lags[after], lag)
    # No task need end later than if all ran one after another, once all are released and the last break is over.
    latest = max([*pauses, *(max(task.release, task.start or 0) for task in tasks)]) + setups + sum(lags)
    latest += sum(max(mode.duration for mode in task.modes) for task in tasks)
    if latest > LARGEST_SUM:
        raise InputError(f"the times add up to {latest:.3g}, beyond the limit of {LARGEST_SUM:g}; use a longer unit")
    last_time = max(latest, *(max(task.due or 0, task.deadline or 0) for task in tasks))
    if workload.origin and last_time >= (datetime.max - workload.origin.replace(tzinfo=None)) / MINUTE:
        raise InputError(f"the times reach {last_time:,} minutes, which is beyond the year 9999")
    largest = (
        weights.makespan * latest
        + weights.tardiness * sum(task.weight * max(0, latest - task.due) for task in tasks if task.due is not None)
        + weights.flow_time * latest * sum(task.weight for task in tasks)
        + weights.setup * setups
        + weights.cost * sum(max(mode.cost for mode in task.modes) for task in tasks)
    )
    if largest > LARGEST_SUM:
        advice = "use smaller weights or a longer unit of time"
        raise InputError(f"the objective could reach {largest:.3g}, beyond the limit of {LARGEST_SUM:g}; {advice}")


def _with_job_releases(workload: Workload) -> Workload:
    """Flow time counts from a job's earliest release, which users give to its first task alone.

    So later tasks get it too. That rules out no schedule, since none can start before a task that precedes it.
    """
    tasks, earlier = list(workload.tasks), dict[int, list[int]]()
    for before, after, _ in workload.precedences:
        if tasks[after].job and tasks[after].job == tasks[before].job:
            earlier.setdefault(after, []).append(before)
    for number in filter(earlier.__contains__, workload.order):
        if (release := min(tasks[before].release for before in earlier[number])) > tasks[number].release:
            tasks[number] = attrs.evolve(tasks[number], release=release)
    return attrs.evolve(workload, tasks=tuple(tasks))
