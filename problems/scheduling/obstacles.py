"""Why no schedule can exist. Each reason is a proof, whatever the user's rules return."""

from collections.abc import Iterator
from itertools import pairwise

from salsa.errors import listed

from . import check
from .breaks import breaks_of, past_break
from .instance import Mode, Plan, Workload
from .objective import TERMS
from .overloads import Load, at_one_time, in_a_window, loads
from .placements import time_text
from .validation import MOST_NAMED, excess, some
from .windows import Windows


def first_obstacle(workload: Workload) -> str | None:
    return next(_obstacles(workload), None)


def explanation(workload: Workload) -> str:
    """For a workload of which it is proved that it has no schedule."""
    limits = {
        "the deadlines": any(task.deadline is not None for task in workload.tasks),
        "the fixed starts": any(task.start is not None for task in workload.tasks),
        "the rules": bool(workload.rules),
    }
    return first_obstacle(workload) or f"no schedule keeps {listed([name for name in limits if limits[name]])}"


def notes(workload: Workload, plan: Plan) -> list[str]:
    """The parts of the objective, if there are several, and the tasks that are late."""
    parts, lines = check.parts(workload, plan), []
    weighted = [(term, getattr(workload.weights, term)) for term in TERMS] + [("rules", bool(workload.rules))]
    terms = [
        f"{weight:g} * " * (weight != 1) + f"{term.replace('_', ' ')} {getattr(parts, term)}"
        for term, weight in weighted
        if weight
    ]
    if len(terms) > 1:
        lines.append(f"the objective is {' + '.join(terms)}")
    runs = check.runs_of(workload, *check.resolved(workload, plan))
    late = [(end - task.due, task.name) for task, _, _, end in runs if task.due is not None and end > task.due]
    if late:
        late.sort(key=lambda entry: -entry[0])
        count = "1 task is" if len(late) == 1 else f"{len(late):,} tasks are"
        lines.append(f"{count} late: {some([f'{name} by {_length(workload, time)}' for time, name in late])}")
    return lines


def _obstacles(workload: Workload) -> Iterator[str]:
    """Only the first counts: each search relies on the earlier ones having found nothing."""
    for task in workload.tasks if workload.resources else ():
        if all(causes := [excess(mode, workload.resources) for mode in task.modes]):
            if len(causes) == 1:
                yield f"task {task.name} {causes[0]}"
            ways = [f"mode {mode.name} {cause}" for mode, cause in zip(task.modes, causes, strict=True)]
            yield f"task {task.name} can run in none of its modes: {'; '.join(ways[:MOST_NAMED])}"
    if all(task.deadline is None and task.start is None for task in workload.tasks):
        return
    windows = Windows(workload)
    for number in workload.order:
        yield from _too_late(windows, number)
    for load in loads(windows):
        yield from _overloads(windows, load)
    yield from _short_setups(windows)


def _length(workload: Workload, time: int) -> str:
    return f"{time} min" if workload.origin else str(time)


def _too_late(windows: Windows, number: int) -> Iterator[str]:
    workload, task = windows.workload, windows.workload.tasks[number]
    if task.start is not None:
        claim = f"task {task.name} is fixed to start at {time_text(workload, task.start)}, but"
        if windows.ready[number] > task.start:
            steps = _chain(windows, number)
            yield f"{claim} cannot start before {time_text(workload, windows.ready[number])}: {_joined(steps)}"
        modes = windows.modes[number]
        if all(past_break(breaks_of(workload, mode), task.start, mode.duration) > task.start for mode in modes):
            yield f"{claim} would then meet a break of {_pausing(workload, modes, task.start, task.start)}"
    if task.deadline is not None and windows.ends[number] > task.deadline:
        claim = f"task {task.name} must end by {time_text(workload, task.deadline)}, but"
        steps = [*(_chain(windows, number) if task.start is None else ()), _step(windows, number)]
        yield f"{claim} cannot end before {time_text(workload, windows.ends[number])}: {_joined(steps)}"


def _chain(windows: Windows, number: int) -> list[str]:
    """What keeps the task from being ready sooner, from the first cause on."""
    workload, steps = windows.workload, list[str]()
    while link := windows.pushed_by[number]:
        if link.lag:
            steps.append(f"a lag of {_length(workload, link.lag)} follows")
        steps.append(_step(windows, number := link.before))
        if workload.tasks[number].start is not None:
            return steps[::-1]
    if release := workload.tasks[number].release:
        steps.append(f"{workload.tasks[number].name} is released at {time_text(workload, release)}")
    elif workload.origin:
        steps.append(f"the schedule begins at {time_text(workload, 0)}")
    return steps[::-1]


def _step(windows: Windows, number: int) -> str:
    workload, task, modes = windows.workload, windows.workload.tasks[number], windows.modes[number]
    ready, shortest, end = windows.ready[number], windows.shortest[number], windows.ends[number]
    takes = f"takes {'at least ' * (len(modes) > 1)}{_length(workload, shortest)}"
    if task.start is not None:
        return f"{task.name} is fixed to start at {time_text(workload, task.start)} and {takes}"
    if end > ready + shortest:
        breaks = f"the breaks of {_pausing(workload, modes, ready, end)}"
        return f"{task.name} {takes} and cannot pause, so {breaks} put its end at {time_text(workload, end)}"
    return f"{task.name} {takes}"


def _joined(steps: list[str]) -> str:
    if len(steps) > 2 * MOST_NAMED:
        steps = [*steps[:MOST_NAMED], f"{len(steps) - MOST_NAMED - 5:,} more steps follow", *steps[-5:]]
    return ", then ".join(steps)


def _pausing(workload: Workload, modes: list[Mode], first: int, last: int) -> str:
    """The machines and resources whose breaks a mode can meet if it starts between these times."""
    names = []
    for mode in modes:
        machines = [] if mode.machine is None else [workload.machines[mode.machine]]
        for group in (machines, [workload.resources[resource] for resource, _ in mode.demands]):
            length = last - first + mode.duration
            names += [each.name for each in group if past_break([each.breaks], first, length) > first]
    return some(list(dict.fromkeys(names)))


def _overloads(windows: Windows, load: Load) -> Iterator[str]:
    workload = windows.workload
    if found := at_one_time(load, windows):
        tasks = [workload.tasks[use.task] for use in found.uses]
        kinds = {"deadlines" if task.start is None else "fixed starts" for task in tasks}
        claim = f"tasks {some([task.name for task in tasks])} must all be running at {time_text(workload, found.start)}"
        need = f"they need {found.needed} of {load.name}, whose capacity is {load.capacity}"
        need = need if load.machine is None else f"{load.name} does one task at a time"
        yield f"{claim}, given the {listed(sorted(kinds))}, but {need}"
    if found := in_a_window(load, windows):
        names = some([workload.tasks[use.task].name for use in found.uses])
        claim = f"task{'s' * (len(found.uses) > 1)} {names} must use {load.name}"
        window = f"between {time_text(workload, found.start)} and {time_text(workload, found.end)}"
        needed, available = _length(workload, found.needed), _length(workload, found.available)
        if load.machine is None:
            needed, available = f"{found.needed} (demand times duration)", str(found.available)
        outside = " outside its breaks" * (found.available < load.capacity * (found.end - found.start))
        yield f"{claim} {window}, which takes at least {needed}, but it has only {available}{outside}"


def _short_setups(windows: Windows) -> Iterator[str]:
    """A task in between could spare two fixed tasks their setup, so there must be no room for one."""
    workload, shortest = windows.workload, dict[int, int]()
    fixed: dict[int, list[tuple[int, int]]] = {}
    for number, modes in enumerate(windows.modes if workload.setups else ()):
        for mode in modes:
            if mode.duration and mode.machine is not None:
                shortest[mode.machine] = min(mode.duration, shortest.get(mode.machine, mode.duration))
        start, on = workload.tasks[number].start, modes[0].machine
        if start is not None and on is not None and all(mode.duration and mode.machine == on for mode in modes):
            fixed.setdefault(on, []).append((start, number))
    for on, starts in fixed.items():
        machine = workload.machines[on]
        for (_, one), (start, other) in pairwise(sorted(starts)):
            first, second, gap = workload.tasks[one], workload.tasks[other], start - windows.ends[one]
            setup = 0 if machine.setup is None else int(workload.setups[machine.setup][first.family, second.family])
            if gap < min(setup, shortest[on]):
                yield (
                    f"the fixed starts of tasks {first.name} and {second.name} leave {_length(workload, gap)} between"
                    f" them, but the setup of {machine.name} takes {_length(workload, setup)}"
                )
