"""For a re-plan, a task's holder is its mode with its start. So a task that moves in time is a change too."""

from collections.abc import Iterator
from datetime import datetime

from salsa.plugin import Baseline

from .instance import Placement, Plan, Workload
from .placements import LATEST_TIME, time_text

AT = " at "


def rows(workload: Workload, plan: Plan) -> list[tuple[str, str]]:
    """The plan may be an old one, with tasks, modes and times that no longer exist."""
    return [(name, _holder(workload, name, Placement(*placement))) for name, placement in plan.items()]


def old_places(workload: Workload, baseline: Baseline) -> Iterator[tuple[int, int | None, str]]:
    """Each task's number, its former start if a task can still start then, and the name of its former mode."""
    for name, holder in baseline.rows:
        mode, _, time = holder.rpartition(AT)
        start = _whole_time(workload, datetime.fromisoformat(time) if workload.origin else float(time))
        yield workload.numbers[name], start, mode


def _holder(workload: Workload, name: str, placement: Placement) -> str:
    modes = workload.tasks[workload.numbers[name]].modes if name in workload.numbers else ()
    mode = placement.mode or (modes[0].name if len(modes) == 1 else "")
    start = _whole_time(workload, placement.start)
    return f"{mode}{AT}{placement.start if start is None else time_text(workload, start)}"


def _whole_time(workload: Workload, time: float | datetime) -> int | None:
    counted = workload.counted(time)  # type: ignore[arg-type]
    return int(counted) if 0 <= counted <= LATEST_TIME and counted % 1 == 0 else None
