"""A workload as compiled code sees it."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

from salsa.kernel import Floats, IntList, Ints, compiled

from .downtime import Downtime
from .instance import MINUTE, Mode, Task, Workload
from .placements import LATEST_TIME
from .validation import excess

NONE = -1
NEVER = 2**60


def ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


@compiled
class Lists:
    """A list of pairs for each owner: `item` and `amount`, from `first[owner]` up to `first[owner + 1]`."""

    first: Ints
    item: Ints
    amount: Ints

    def __init__(self, count: int, owners: Ints, items: Ints, amounts: Ints) -> None:
        order = np.argsort(owners, kind="stable")
        self.first = np.searchsorted(owners[order], np.arange(count + 1))
        self.item, self.amount = items[order], amounts[order]

    def owners(self) -> Ints:
        """For Python only."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))


@compiled
class Shop:
    """The modes of all tasks are numbered together, without those that exceed a capacity.

    The number `tasks` stands for no task. A mode that occupies no machine gets one of its task's own, numbered from
    `machines` on. `before` and `after` list each task's precedences with their lags. A fixed start is a `release`,
    with a `latest_end` for each mode.
    """

    tasks: int
    machines: int
    first_mode: Ints
    release: Ints
    family: Ints
    before: Lists
    after: Lists
    order: Ints
    rank: Ints

    task: Ints
    own_number: Ints
    duration: Ints
    machine: Ints
    latest_end: Ints
    demands: Lists
    downtime: Downtime

    capacity: Ints
    matrix: Ints
    initial: Ints
    setups: Ints

    horizon: int
    mean_duration: float
    has_resources: bool
    has_setups: bool
    has_deadlines: bool
    is_flexible: bool

    def __init__(self, workload: Workload) -> None:
        tasks = workload.tasks
        self.tasks, self.machines = len(tasks), len(workload.machines)
        self.release = ints(max(task.release, task.start or 0) for task in tasks)
        self.family, self.order = ints(task.family for task in tasks), ints(workload.order)
        self.rank = np.argsort(self.order)
        earlier, later, lags = ints(number for link in workload.precedences for number in link).reshape(-1, 3).T
        self.before, self.after = Lists(len(tasks), later, earlier, lags), Lists(len(tasks), earlier, later, lags)
        self.modes = self._lay_out_modes(workload)
        self.capacity = ints(resource.capacity for resource in workload.resources)
        self._lay_out_setups(workload)
        self.has_resources, self.is_flexible = len(self.demands.item) > 0, len(self.modes) > len(tasks)
        self.has_deadlines = bool((self.latest_end < NEVER).any())
        self.mean_duration = float(self.duration[self.duration > 0].mean()) if self.duration.any() else 1.0
        # Plans that end later cannot be written.
        origin = workload.origin and workload.origin.replace(tzinfo=None)
        self.horizon = (datetime(9999, 1, 1) - origin) // MINUTE if origin else LATEST_TIME

    def _lay_out_modes(self, workload: Workload) -> list[Mode]:
        usable = [
            (number, own, task, task.modes[own])
            for number, task in enumerate(workload.tasks)
            for own in _usable(task, workload)
        ]
        self.task, self.own_number = ints(entry[0] for entry in usable), ints(entry[1] for entry in usable)
        self.first_mode, modes = np.searchsorted(self.task, np.arange(self.tasks + 1)), [entry[3] for entry in usable]
        self.duration = ints(mode.duration for mode in modes)
        machine = ints(NONE if mode.machine is None or not mode.duration else mode.machine for mode in modes)
        self.machine = np.where(machine == NONE, self.machines + self.task, machine)
        self.latest_end = ints(_latest_end(task, mode) for _, _, task, mode in usable)
        uses = ((number, *demand) for number, mode in enumerate(modes) if mode.duration for demand in mode.demands)
        self.demands = Lists(len(modes), *ints(number for use in uses for number in use).reshape(-1, 3).T)
        self.downtime = Downtime(workload, modes)
        return modes

    def _lay_out_setups(self, workload: Workload) -> None:
        own = [NONE] * self.tasks
        self.matrix = ints([NONE if each.setup is None else each.setup for each in workload.machines] + own)
        self.initial = ints([NONE if each.initial is None else each.initial for each in workload.machines] + own)
        self.setups = np.stack(workload.setups).astype(np.int64) if workload.setups else np.zeros((0, 0, 0), np.int64)
        self.has_setups = bool((self.matrix != NONE).any())

    def least(self, by_mode: Ints | Floats) -> Ints | Floats:
        """For Python only: the least value among each task's modes."""
        return np.minimum.reduceat(by_mode, self.first_mode[:-1]) if self.tasks else by_mode

    def most(self, by_mode: Ints | Floats) -> Ints | Floats:
        return -self.least(-by_mode)

    def setup(self, machine: int, previous: int, task: int) -> int:
        """Either may be no task."""
        if not self.has_setups or self.matrix[machine] == NONE or task == self.tasks:
            return 0
        family = self.initial[machine] if previous == self.tasks else self.family[previous]
        return 0 if family == NONE else int(self.setups[self.matrix[machine], family, self.family[task]])

    def sort(self, tasks: IntList, key: Ints) -> None:
        """Fill the list with all tasks by rising key. Among equals, a task follows those that precede it."""
        tasks.clear()
        for place in range(self.tasks):
            tasks.append(self.order[place])
        items, rank, stride = tasks.items, self.rank, 1
        while stride < self.tasks // 3:
            stride = 3 * stride + 1
        while stride > 0:
            for unsorted in range(stride, self.tasks):
                task, place = items[unsorted], unsorted
                while place >= stride and (key[items[place - stride]], rank[items[place - stride]]) > (
                    key[task],
                    rank[task],
                ):
                    items[place] = items[place - stride]
                    place -= stride
                items[place] = task
            stride //= 3


def _usable(task: Task, workload: Workload) -> Sequence[int]:
    """A task that has no such mode keeps its first. There is no schedule then, and nothing is searched."""
    if not workload.resources:
        return range(len(task.modes))
    return [own for own, mode in enumerate(task.modes) if not excess(mode, workload.resources)] or [0]


def _latest_end(task: Task, mode: Mode) -> int:
    deadline = NEVER if task.deadline is None else task.deadline
    return deadline if task.start is None else min(deadline, task.start + mode.duration)
