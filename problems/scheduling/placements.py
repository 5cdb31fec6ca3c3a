"""The checker's first step: from whatever was given as a plan to a start and a mode for each task."""

from collections.abc import Mapping
from datetime import datetime
from numbers import Real
from typing import Any

from salsa.errors import InvalidSolution, quote, suggest

from .instance import Placement, Plan, Task, Workload

# Beyond any schedule without idle time within the limits on size, and still exact as a float.
LATEST_TIME = 10**15


def resolved(workload: Workload, plan: Plan) -> tuple[list[int], list[int]]:
    """Each task's start, and the number of its mode. Raises `InvalidSolution` if the plan does not tell them."""
    if not isinstance(plan, Mapping):
        raise InvalidSolution(f"a plan must be a dict from each task's name to its Placement, not {plan!r:.60}")
    for name in plan:
        if not isinstance(name, str):
            raise InvalidSolution(f"a plan names its tasks by texts, not by {name!r:.60}")
        if name not in workload.numbers:
            raise InvalidSolution(f"there is no task {quote(name)}{suggest(name, workload.numbers)}")
    if missing := [task.name for task in workload.tasks if task.name not in plan]:
        others = f", nor are {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InvalidSolution(f"task {missing[0]} is not in the plan{others}")
    starts, modes = [], []
    for task in workload.tasks:
        placement = _placement(task, plan[task.name])
        start, mode = _time(workload, task, "start", placement.start), _mode(task, placement.mode)
        duration = task.modes[mode].duration
        if placement.end is not None and (end := _time(workload, task, "end", placement.end)) != start + duration:
            raise InvalidSolution(
                f"task {task.name} starts at {time_text(workload, start)} and takes {duration},"
                f" so it ends at {time_text(workload, start + duration)}, not at {time_text(workload, end)}"
            )
        starts.append(start)
        modes.append(mode)
    return starts, modes


def time_text(workload: Workload, time: int) -> str:
    try:
        shown = workload.shown(time)
    except OverflowError:
        return f"{time} minutes from the origin"
    return shown.isoformat(" ", "minutes") if isinstance(shown, datetime) else str(shown)


def _placement(task: Task, given: object) -> Placement:
    if isinstance(given, Placement):
        return given
    if isinstance(given, tuple | list) and 1 <= len(given) <= len(Placement._fields):
        return Placement(*given)
    raise InvalidSolution(f"task {task.name} needs a Placement(start, end, mode), not {given!r:.60}")


def _mode(task: Task, name: object) -> int:
    if not isinstance(name, str):
        raise InvalidSolution(f"the mode of task {task.name} must be given by its name, a text, not {name!r:.60}")
    names = [mode.name for mode in task.modes]
    if name in names:
        return names.index(name)
    if not name and len(names) == 1:
        return 0
    fault = f"has no machine or mode {quote(name)}" if name else "has several modes, and the plan does not say which"
    raise InvalidSolution(f"task {task.name} {fault}{suggest(name, names)}")


def _time(workload: Workload, task: Task, what: str, given: Any) -> int:
    origin = workload.origin
    if origin is None and type(given) is int and 0 <= given <= LATEST_TIME:
        return given
    if origin is None and (isinstance(given, bool) or not isinstance(given, Real)):
        fault = f"must be a number, not {given!r:.60}"
    elif origin is not None and not isinstance(given, datetime):
        fault = f"must be a date with a time, not {given!r:.60}"
    elif origin is not None and (given.tzinfo is None) != (origin.tzinfo is None):
        fault = f"must have {'a' if origin.tzinfo else 'no'} UTC offset, like the origin, but is {given}"
    elif (time := workload.counted(given)) > LATEST_TIME:
        fault = f"is beyond the limit of {LATEST_TIME:.0e}"
    elif time < -LATEST_TIME:
        fault = "is long before the schedule begins"
    elif time < 0:
        fault = f"is {given}, before the schedule begins at {time_text(workload, 0)}"
    elif time % 1:
        fault = f"must be a whole {'minute' if origin else 'number'}, not {given}"
    else:
        return int(time)
    raise InvalidSolution(f"the {what} of task {task.name} {fault}")
