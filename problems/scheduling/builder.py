"""A scheduling problem stated in Python."""

from collections.abc import Mapping
from itertools import count, pairwise
from typing import Any

import attrs

from salsa.errors import InputError, quote
from salsa.plugin import Builder, Instance, about, as_text, is_several, shown

from . import check
from .arguments import Clock, amount, is_missing, label, length, setup_times, whole
from .data import SchedulingData
from .handles import Handle, Register, ScheduledTask, Timetable
from .instance import LARGEST_NUMBER, MOST_TASKS, Machine, Mode, Precedence, Resource, Task, Weights, Workload
from .objective import TERMS, doubts, weights_of
from .options import Options
from .problem import SchedulingProblem
from .setups import Setups
from .validation import completed, named


class Scheduling(Builder):
    """Tasks, with the machines and resources that they need. It goes wherever an instance does.

    Times are whole numbers from 0. With an `origin` they are minutes since then, may be given as dates, and come back
    as dates. A day without a time ends a break or a task at its end. All tasks must end by the `horizon`.

    A `name` may be any object: it can stand for the handle, and results give it back. A `rule` sees the `Schedule`.
    """

    def __init__(self, *, origin: Any = None, horizon: Any = None, name: str = "scheduling") -> None:
        super().__init__(name)
        with about("Scheduling"):
            self._clock = Clock(origin)
            self._horizon = self._clock.limit(horizon, "horizon")
        self._task_names, self._tasks = Register("task"), list[Task]()
        self._machine_names, self._machines = Register("machine"), list[Machine]()
        self._resource_names, self._resources = Register("resource"), list[Resource]()
        self._precedences: list[Precedence] = []
        self._setups: list[Setups] = []
        self._families: dict[str, int] = {}
        self._initials: dict[int, str] = {}
        # The user's own object for the name of each job.
        self._jobs: dict[str, Any] = {}
        # For a task that has no job but for its chain, the first such task of that chain.
        self._chains: dict[int, int] = {}
        self._weights = Weights()

    def machine(self, name: Any = None, *, setups: Any = None, initial: Any = None, breaks: Any = None) -> Handle:
        """Add a machine, which does one task at a time and none in its `breaks`, pairs of a start and an end.

        `setups` has the time from one family to the next: a matrix, a dict of pairs, a dict of dicts or a data frame.
        The machine begins set up for the family `initial`; without one, its first task needs no setup.
        """
        name = self._machine_names.free_name() if name is None else name
        with about(f"machine {quote(as_text(name))}"):
            times, pauses = None if setups is None else setup_times(setups), self._clock.breaks(breaks)
            if label(initial) and times is None:
                raise ValueError("an initial family needs setups")
            handle = self._machine_names.add(name)
        position = None if times is None else len(self._setups)
        self._machines.append(Machine(name=as_text(name), breaks=pauses, setup=position))
        self._setups += [] if times is None else [times]
        if label(initial):
            self._initials[int(handle)] = label(initial)
        self._instance = None
        return handle

    def resource(self, name: Any = None, capacity: Any = None, *, breaks: Any = None) -> Handle:
        """Add a renewable resource, such as a crew. The tasks that run at one time share its `capacity`."""
        name = self._resource_names.free_name() if name is None else name
        with about(f"resource {quote(as_text(name))}"):
            if capacity is None:
                raise ValueError('it needs a capacity, as in resource("crew", 3) or resource(capacity=3)')
            size, pauses = whole(capacity, "capacity"), self._clock.breaks(breaks)
            handle = self._resource_names.add(name)
        self._resources.append(Resource(name=as_text(name), capacity=size, breaks=pauses))
        self._instance = None
        return handle

    def mode(self, duration: Any, *, on: Any = None, uses: Any = None, cost: Any = 0, name: Any = None) -> Mode:
        """One way to do a task, for its `modes`. By default it is named after its machine."""
        with about("mode" if name is None else f"mode {quote(as_text(name))}"):
            mode, *others = self._modes(duration, on, uses, cost)
            if others:
                raise ValueError("a mode has at most one machine; make a mode for each")
        return attrs.evolve(mode, name=label(name))

    def task(
        self,
        duration: Any = None,
        *,
        on: Any = None,
        uses: Any = None,
        cost: Any = 0,
        modes: Any = None,
        after: Any = None,
        release: Any = None,
        deadline: Any = None,
        due: Any = None,
        weight: Any = 1,
        start: Any = None,
        job: Any = None,
        family: Any = None,
        name: Any = None,
    ) -> Handle:
        """Add a task. Its handle is also its number, by which rules know it.

        It runs `on` a machine, on one of a list, or on one of a dict of durations. It `uses` resources, as in
        {crew: 2}. Or else it has `modes`. It follows the tasks in `after`, starts no sooner than its `release`, or
        exactly at `start`, and must end by its `deadline`. Ending after it is `due` counts, by its `weight`, as tardy.
        """
        name = self._task_names.free_name() if name is None else name
        text, clock = as_text(name), self._clock
        with about(f"task {quote(text)}"):
            if len(self._tasks) == MOST_TASKS:
                raise ValueError(f"there may be at most {MOST_TASKS:,} tasks")
            if modes is not None and any(each is not None for each in (duration, on, uses, cost or None)):
                raise ValueError("with modes, each mode has its own duration, machine, resources and cost")
            ways = self._modes(duration, on, uses, cost) if modes is None else self._own_modes(modes)
            earlier = [self._task_names.number(each) for each in _listed(after, self._task_names)]
            task = Task(
                name=text,
                modes=named(ways, self._machine_names.texts),
                release=clock.release(release),
                deadline=clock.limit(deadline, "deadline"),
                due=clock.limit(due, "due", may_be_past=True),
                weight=1.0 if is_missing(weight) else amount(weight, "weight"),
                start=None if is_missing(start) else clock.time(start, "start"),
                job=label(job),
                family=self._families.get(label(family), len(self._families)),
            )
            handle = self._task_names.add(name)
        self._families.setdefault(label(family), task.family)
        self._jobs.setdefault(task.job, job)
        self._tasks.append(task)
        self._precedences += [Precedence(before, int(handle)) for before in earlier]
        self._instance = None
        return handle

    def end_before_start(self, before: Any, after: Any, lag: Any = 0) -> None:
        """`after` starts at least `lag` after `before` ends. A negative lag lets them overlap."""
        with about("end_before_start"):
            self._link([self._task_names.number(before), self._task_names.number(after)], lag)

    def chain(self, *tasks: Any, lag: Any = 0) -> list[Handle]:
        """Put tasks, or one iterable of them, one after another. Those without a job become one job."""
        given = _listed(tasks[0], self._task_names) if len(tasks) == 1 else tasks
        with about("chain"):
            numbers = list(map(self._task_names.number, given))
            self._link(numbers, lag)
        jobless = [number for number in numbers if not self._tasks[number].job and number not in self._chains]
        self._chains.update((number, jobless[0]) for number in jobless)
        return [self._task_names.handles[number] for number in numbers]

    def minimize(
        self, *, makespan: Any = None, tardiness: Any = 0, flow_time: Any = 0, setup: Any = 0, cost: Any = 0
    ) -> None:
        """Set the objective's weights. Unless it is given one, the makespan counts only where nothing else does."""
        given = dict(zip(TERMS, (makespan, tardiness, flow_time, setup, cost), strict=True))
        with about("minimize"):
            self._weights = weights_of({term: amount(each, term) for term, each in given.items() if each is not None})
        self._instance = None

    def schedule(self, result: Any) -> Timetable:
        """Of a result or a solution: when and where each task runs, as in `shop.schedule(result)[task].start`."""
        workload, rows = self.as_instance().data.workload, []
        runs = check.runs_of(workload, *check.resolved(workload, self._checked(result, "tasks to their placements")))
        for handle, (task, mode, start, end) in zip(self._task_names.handles, runs, strict=True):
            row = ScheduledTask(
                task=handle.name,
                start=workload.shown(start),
                end=workload.shown(end),
                mode=mode.name,
                machine=None if mode.machine is None else self._machine_names.handles[mode.machine].name,
                job=self._jobs.get(task.job, task.job) if task.job else None,
                tardiness=0 if task.due is None else max(0, end - task.due),
            )
            rows.append(row)
        return Timetable(self._task_names, rows)

    def __repr__(self) -> str:
        sizes = f"tasks={len(self._tasks)}, machines={len(self._machines)}, resources={len(self._resources)}"
        return f"Scheduling({sizes}, rules={len(self._rules)})"

    def _modes(self, duration: Any, on: Any, uses: Any, cost: Any) -> list[Mode]:
        if isinstance(on, Mapping) == (duration is not None):
            raise ValueError("give its duration once: by itself, or for each machine, as in on={saw: 3, lathe: 5}")
        pairs = on.items() if isinstance(on, Mapping) else [(m, duration) for m in _listed(on, self._machine_names)]
        if on is not None and not pairs:
            raise ValueError("on is empty; leave it out if no machine is needed")
        times: dict[int | None, Any] = {self._machine_names.number(machine): time for machine, time in pairs}
        demands, price = self._demands(uses), 0.0 if is_missing(cost) else amount(cost, "cost")
        return [
            Mode(name="", duration=length(time, "duration"), machine=machine, demands=demands, cost=price)
            for machine, time in (times or {None: duration}).items()
        ]

    def _demands(self, uses: Any) -> tuple[tuple[int, int], ...]:
        names, amounts = self._resource_names, dict[int, int]()
        for given, size in uses.items() if hasattr(uses, "items") else [(each, 1) for each in _listed(uses, names)]:
            number = names.number(given)
            if not is_missing(size) and (size := whole(size, f"the demand for {names.texts[number]}")):
                amounts[number] = amounts.get(number, 0) + size
        return tuple(sorted(amounts.items()))

    def _own_modes(self, modes: Any) -> list[Mode]:
        ways = list(modes) if is_several(modes) else [modes]
        if not ways or not all(isinstance(mode, Mode) for mode in ways):
            raise ValueError(f"modes must be a list of what mode(...) returns, not {shown(modes)}")
        for mode in ways:
            has_machine = mode.machine is None or mode.machine < len(self._machines)
            if not has_machine or any(resource >= len(self._resources) for resource, _ in mode.demands):
                raise ValueError("a mode belongs to another model")
        return ways

    def _link(self, numbers: list[int], lag: Any) -> None:
        if len(set(numbers)) < len(numbers):
            twice = self._task_names.texts[max(numbers, key=numbers.count)]
            raise ValueError(f"the task {quote(twice)} cannot follow itself")
        lag = length(lag, "lag", -LARGEST_NUMBER)
        self._precedences += [Precedence(before, after, lag) for before, after in pairwise(numbers)]
        self._instance = None

    def _build(self) -> Instance:
        if not self._tasks:
            raise InputError("the model has no tasks")
        tasks, machines, families = list(self._tasks), list(self._machines), dict(self._families)
        free_names = (name for name in map("J{}".format, count(1)) if name not in self._jobs)
        jobs = dict(zip(dict.fromkeys(self._chains.values()), free_names, strict=False))
        for number, first in self._chains.items():
            tasks[number] = attrs.evolve(tasks[number], job=jobs[first])
        for number, family in self._initials.items():
            machines[number] = attrs.evolve(machines[number], initial=families.setdefault(family, len(families)))
        draft = Workload(
            tasks=tuple(tasks),
            precedences=tuple(self._precedences),
            machines=tuple(machines),
            resources=tuple(self._resources),
            families=tuple(families),
            weights=self._weights,
            rules=tuple(self._rules),
            origin=self._clock.origin,
        )
        workload = completed(draft, self._setups, self._horizon)
        workload = attrs.evolve(workload, remarks=(*workload.remarks, *doubts(workload, "minimize({}=1)")))
        return Instance(SchedulingProblem(), SchedulingData(workload, Options()), self.name)


def _listed(given: Any, names: Register) -> list[Any]:
    """One or several. A tuple may be the name of one."""
    if given is None:
        return []
    is_one = isinstance(given, Handle) or not is_several(given) or (isinstance(given, tuple) and names.has(given))
    return [given] if is_one else list(given)
