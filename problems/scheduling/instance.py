"""A scheduling problem as the search and the checker get it. It has been validated, and they trust it.

Times are whole numbers from 0. Tasks, machines, resources and families are known by their positions, from 0.
"""

from datetime import datetime, timedelta
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

import attrs

from salsa.kernel import Ints
from salsa.plugin import Rule

MOST_TASKS = 100_000
MOST_MODES = 2_000_000
# Of any time, duration, lag, demand, capacity, weight or cost.
LARGEST_NUMBER = 10**9
MINUTE = timedelta(minutes=1)

# From a start to an end. In a tuple of them, each has some length and ends before the next starts.
Breaks = tuple[tuple[int, int], ...]


@attrs.frozen(kw_only=True)
class Mode:
    """One way to do a task. `demands` has pairs of a resource and an amount above 0, each resource once.

    Its `name` is not empty, and no other mode of the task has it. A mode that takes no time occupies nothing: its
    machine, demands, setups and breaks do not count.
    """

    name: str
    duration: int
    machine: int | None = None
    demands: tuple[tuple[int, int], ...] = ()
    cost: float = 0.0


@attrs.frozen(kw_only=True)
class Task:
    """It runs in one of its modes, without a pause. It starts at its `release` or later, and at `start` if that is set.

    It must end by its `deadline`, and is tardy by as much as it ends after it is `due`. Only `due` may be negative.
    """

    name: str
    modes: tuple[Mode, ...]
    release: int = 0
    deadline: int | None = None
    due: int | None = None
    weight: float = 1.0
    start: int | None = None
    job: str = ""
    family: int = 0


class Precedence(NamedTuple):
    """`after` starts at least `lag` after `before` ends.

    A negative lag lets them overlap, by no more than the shortest duration of `before`. No pair is listed twice.
    """

    before: int
    after: int
    lag: int = 0


@attrs.frozen(kw_only=True)
class Machine:
    """It does one task at a time, and none during a break.

    `setup` is its matrix among the workload's `setups`. At least `matrix[a, b]` passes between a task of family a and
    the very next one, of family b; a break counts as such time. At time 0 it has just done the family `initial`.
    """

    name: str
    breaks: Breaks = ()
    setup: int | None = None
    initial: int | None = None


@attrs.frozen(kw_only=True)
class Resource:
    """The tasks that run at a time demand no more than its `capacity` together. None uses it during a break."""

    name: str
    capacity: int
    breaks: Breaks = ()


@attrs.frozen(kw_only=True)
class Weights:
    """The objective is this weighted sum, plus the rules. No weight is negative.

    `makespan` is the last end. `tardiness` sums each task's weight times its tardiness. `flow_time` sums, over the
    tasks that precede no other, the weight times the time from the `arrivals` to the end. `setup` sums the setup
    times, and `cost` the costs of the modes.
    """

    makespan: float = 1.0
    tardiness: float = 0.0
    flow_time: float = 0.0
    setup: float = 0.0
    cost: float = 0.0


class Placement(NamedTuple):
    """When a task runs, and the name of its mode. The times are dates if the workload has an origin.

    In a plan that is given to salsa, `end` may be None, and `mode` may be "" for a task that has only one.
    """

    start: int | datetime
    end: int | datetime | None = None
    mode: str = ""


# By the name of each task.
Plan = dict[str, Placement]


class Schedule(NamedTuple):
    """What a rule sees of a schedule that keeps all other rules, by the number of each task.

    `modes` counts among the task's own modes, and `machines` has -1 for a mode without a machine.
    """

    starts: Ints
    ends: Ints
    modes: Ints
    machines: Ints


def _as_lists(setups: tuple[Ints, ...]) -> list[list[list[int]]]:
    return [matrix.tolist() for matrix in setups]


@attrs.frozen(kw_only=True)
class Workload:
    """The precedences have no cycle. Each of the `setups` is square, with a row for each of the `families`.

    With an `origin`, times are minutes since then. `source` is for whoever read it, to write solutions in the same way.
    """

    tasks: tuple[Task, ...]
    precedences: tuple[Precedence, ...] = ()
    machines: tuple[Machine, ...] = ()
    resources: tuple[Resource, ...] = ()
    families: tuple[str, ...] = ("",)
    setups: tuple[Ints, ...] = attrs.field(default=(), eq=attrs.cmp_using(eq=lambda a, b: _as_lists(a) == _as_lists(b)))
    weights: Weights = Weights()
    rules: tuple[Rule, ...] = ()
    origin: datetime | None = None
    remarks: tuple[str, ...] = attrs.field(default=(), eq=False)
    source: object = attrs.field(default=None, eq=False)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {task.name: number for number, task in enumerate(self.tasks)}

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The tasks, each after all that precede it."""
        sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(self.tasks)), ()))
        for before, after, _ in self.precedences:
            sorter.add(after, before)
        return tuple(sorter.static_order())

    @cached_property
    def arrivals(self) -> tuple[int, ...]:
        """For each task, the earliest release in its job, or its own if it has no job."""
        first: dict[str, int] = {}
        for task in self.tasks:
            first[task.job] = min(task.release, first.get(task.job, task.release))
        return tuple(first[task.job] if task.job else task.release for task in self.tasks)

    def shown(self, time: int) -> int | datetime:
        """As a plan has it."""
        return time if self.origin is None else self.origin + time * MINUTE

    def counted(self, time: int | datetime) -> float:
        """The reverse of `shown`. In a plan that has not been checked it may be no whole number, or negative."""
        if isinstance(time, datetime) != (self.origin is not None):
            raise ValueError(f"a time must be a {'number' if self.origin is None else 'date'} here, not {time}")
        return (time - self.origin) / MINUTE if isinstance(time, datetime) and self.origin else time  # type: ignore[return-value]
