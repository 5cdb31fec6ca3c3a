"""Random shops and projects. Each is made around a plan, so one always exists."""

import math
import random
from datetime import datetime

import attrs
import numpy as np

from salsa.errors import InputError
from salsa.plugin import option

from .breaks import breaks_of, past_break
from .instance import (
    MOST_MODES,
    MOST_TASKS,
    Breaks,
    Machine,
    Mode,
    Placement,
    Plan,
    Precedence,
    Resource,
    Task,
    Workload,
)
from .objective import weights_of
from .options import AUTO
from .setups import Setups
from .validation import completed, named

TINY = {"jobs": 2, "machines": 2}
TABLES = "tables"
FORMATS = (AUTO, TABLES, "jobshop", "fjsplib", "patterson")
ORIGIN = datetime(2026, 3, 2, 6)
LARGEST_DEMAND = 10
# In a project, an activity follows some of this many before it.
NETWORK_WIDTH = 15


@attrs.frozen
class GeneratorOptions:
    kind: str = option("shop", "mixed is a shop whose tasks need resources too", words=("shop", "project", "mixed"))
    jobs: int = option(10, "how many jobs a shop has", low=1, high=MOST_TASKS)
    machines: int = option(5, "how many machines a shop has", low=1, high=1_000)
    steps: int = option(0, "how many tasks a job has; 0 is one on each machine", high=MOST_TASKS)
    flexibility: int = option(1, "on how many machines a task may run, at most", low=1, high=1_000)
    families: int = option(0, "how many families there are, with setup times between them", high=200)
    activities: int = option(30, "how many tasks a project has", low=1, high=MOST_TASKS)
    resources: int = option(4, "how many resources a project or a mixed shop has", low=1, high=50)
    modes: int = option(1, "how many speeds a task has; a faster one costs and demands more", low=1, high=10)
    longest: int = option(99, "the longest duration", low=1, high=10_000)
    breaks: int = option(0, "how many breaks each machine and resource has", high=1_000)
    lags: float = option(0.0, "the share of precedences that have a lag", high=1)
    releases: float = option(0.0, "the share of jobs or activities that have a release date", high=1)
    due: float = option(0.0, "the share that have a due date and a weight; tardiness is then the objective", high=1)
    deadlines: float = option(0.0, "the share that have a deadline", high=1)
    fixed: float = option(0.0, "the share of tasks whose start is fixed", high=1)
    dated: bool = option(False, "whether times are dates")
    format: str = option(AUTO, "auto is a standard file if one can hold it all", words=FORMATS)

    @property
    def chosen_format(self) -> str:
        if self.format != AUTO:
            return self.format
        extras = self.breaks, self.lags, self.releases, self.due, self.deadlines, self.fixed, self.dated
        if any(extras) or self.modes > 1 or self.kind == "mixed" or (self.kind == "shop" and self.families):
            return TABLES
        return "patterson" if self.kind == "project" else "jobshop" if self.flexibility == 1 else "fjsplib"


def generate(options: GeneratorOptions, seed: int) -> Workload:
    return with_plan(options, seed)[0]


def with_plan(options: GeneratorOptions, seed: int) -> tuple[Workload, Plan]:
    """The plan is the one that the workload was made around."""
    rng = random.Random(seed)
    is_project, steps = options.kind == "project", options.steps or options.machines
    count = options.activities if is_project else options.jobs * steps
    choices = options.modes * (1 if is_project else min(options.flexibility, options.machines))
    if count > MOST_TASKS or count * choices > MOST_MODES:
        raise InputError(f"these options could give more than {MOST_TASKS:,} tasks or {MOST_MODES:,} modes")
    draft = _project(options, rng) if is_project else _shop(options, steps, rng)
    draft, setups = _with_families(draft, options, rng)
    # Each job, or each activity of a project.
    groups = [
        range(first, first + (1 if is_project else steps)) for first in range(0, count, 1 if is_project else steps)
    ]
    order = [number for step in zip(*groups, strict=True) for number in step]
    span = max(end for _, end, _ in _placements(completed(draft, setups), order).values())
    draft = _with_releases_and_breaks(draft, groups, span, options, rng)
    placed = _placements(completed(draft, setups), order)
    given = {"tardiness": 1.0} if options.due else {"makespan": 1.0}
    draft = attrs.evolve(
        draft,
        tasks=_with_dates(draft, groups, placed, options, rng),
        weights=weights_of(given | {"cost": float(options.modes > 1)}),
        origin=ORIGIN if options.dated else None,
    )
    plan = {
        task.name: Placement(draft.shown(placed[number][0]), draft.shown(placed[number][1]), placed[number][2])
        for number, task in enumerate(draft.tasks)
    }
    return completed(draft, setups), plan


def _shop(options: GeneratorOptions, steps: int, rng: random.Random) -> Workload:
    numbers, tasks, precedences = range(options.machines), list[Task](), []
    prefix, first = {"jobshop": ("", 0), "fjsplib": ("", 1)}.get(options.chosen_format, ("M", 1))
    names = [f"{prefix}{first + number}" for number in numbers]
    resources = _resources(options, rng) if options.kind == "mixed" else ()
    for job in range(1, options.jobs + 1):
        route = [machine for _ in range(0, steps, len(numbers)) for machine in rng.sample(numbers, len(numbers))]
        for step, machine in enumerate(route[:steps], start=1):
            others = rng.sample(numbers, rng.randrange(min(options.flexibility, len(numbers))))
            modes = _modes(sorted({machine, *others}), resources, options, rng)
            tasks.append(Task(name=f"J{job}-O{step}", job=f"J{job}", modes=named(modes, names)))
            if step > 1:
                precedences.append(_link(tasks, len(tasks) - 2, options, rng))
    machines = tuple(Machine(name=name) for name in names)
    return Workload(tasks=tuple(tasks), precedences=tuple(precedences), machines=machines, resources=resources)


def _project(options: GeneratorOptions, rng: random.Random) -> Workload:
    resources, tasks, precedences = _resources(options, rng), list[Task](), []
    for number in range(options.activities):
        tasks.append(Task(name=str(number + 1), modes=named(_modes([None], resources, options, rng), ())))
        earlier = {rng.randrange(number - NETWORK_WIDTH, number) for _ in range(rng.randint(1, 3))}
        precedences += [_link(tasks, before, options, rng) for before in sorted(earlier) if before >= 0]
    return Workload(tasks=tuple(tasks), precedences=tuple(precedences), resources=resources)


def _resources(options: GeneratorOptions, rng: random.Random) -> tuple[Resource, ...]:
    capacities = (rng.randint(LARGEST_DEMAND + 2, 2 * LARGEST_DEMAND) for _ in range(options.resources))
    return tuple(Resource(name=f"R{number}", capacity=size) for number, size in enumerate(capacities, start=1))


def _modes(
    machines: list[int] | list[None], resources: tuple[Resource, ...], options: GeneratorOptions, rng: random.Random
) -> list[Mode]:
    usual, price, modes = rng.randint(1, options.longest), rng.randint(1, 5), []
    demands = [(number, rng.randint(1, LARGEST_DEMAND)) for number in range(len(resources)) if rng.random() < 0.5]
    for machine in machines:
        slowest = usual if len(machines) == 1 else rng.randint(math.ceil(usual / 2), usual)
        for speed in range(options.modes):
            duration = math.ceil(slowest / (1 + speed / 2))
            needs = tuple((number, min(amount + speed, LARGEST_DEMAND)) for number, amount in demands)
            cost = float(price * (slowest - duration) // 5)
            modes.append(Mode(name="", duration=duration, machine=machine, demands=needs, cost=cost))
    return modes


def _link(tasks: list[Task], before: int, options: GeneratorOptions, rng: random.Random) -> Precedence:
    """To the last of the tasks."""
    overlap = min(mode.duration for mode in tasks[before].modes) // 2
    lag = rng.randint(-overlap, options.longest // 2) if rng.random() < options.lags else 0
    return Precedence(before, len(tasks) - 1, lag)


def _with_families(draft: Workload, options: GeneratorOptions, rng: random.Random) -> tuple[Workload, list[Setups]]:
    """All machines share one matrix. Families are numbered as they first appear, as a reader does."""
    if not options.families or not draft.machines:
        return draft, []
    seen: dict[int, int] = {}
    tasks = [attrs.evolve(t, family=seen.setdefault(rng.randrange(options.families), len(seen))) for t in draft.tasks]
    times = [[(a != b) * rng.randint(1, math.ceil(options.longest / 2)) for b in seen] for a in seen]
    machines = tuple(attrs.evolve(machine, setup=0, initial=rng.randrange(len(seen))) for machine in draft.machines)
    families = tuple(f"F{number + 1}" for number in range(len(seen)))
    draft = attrs.evolve(draft, tasks=tuple(tasks), machines=machines, families=families)
    return draft, [Setups(families, np.array(times, np.int64))]


def _with_releases_and_breaks(
    draft: Workload, groups: list[range], span: int, options: GeneratorOptions, rng: random.Random
) -> Workload:
    def breaks() -> Breaks:
        period = max(3 * options.longest, span // max(1, options.breaks))
        starts = [number * period + rng.randrange(period) for number in range(options.breaks)]
        return tuple((start, start + rng.randint(1, options.longest)) for start in starts)

    tasks = list(draft.tasks)
    for position, group in enumerate(groups):
        if rng.random() < options.releases:
            release = rng.randint(0, span * (position + 1) // (2 * len(groups)))
            tasks[group.start : group.stop] = [attrs.evolve(tasks[number], release=release) for number in group]
    return attrs.evolve(
        draft,
        tasks=tuple(tasks),
        machines=tuple(attrs.evolve(machine, breaks=breaks()) for machine in draft.machines),
        resources=tuple(attrs.evolve(resource, breaks=breaks()) for resource in draft.resources),
    )


def _placements(workload: Workload, order: list[int]) -> dict[int, tuple[int, int, str]]:
    """Each task in turn goes, in its first mode, behind all that its machine and its units of resources have."""
    earlier: dict[int, list[Precedence]] = {}
    for precedence in workload.precedences:
        earlier.setdefault(precedence.after, []).append(precedence)
    last = [(0, machine.initial or 0) for machine in workload.machines]
    units = [[0] * resource.capacity for resource in workload.resources]
    placed: dict[int, tuple[int, int, str]] = {}
    for number in order:
        task = workload.tasks[number]
        mode = task.modes[0]
        times = [task.release, *(placed[before][1] + lag for before, _, lag in earlier.get(number, ()))]
        times += [units[resource][amount - 1] for resource, amount in mode.demands]
        if mode.machine is not None:
            free, family = last[mode.machine]
            times.append(free + (int(workload.setups[0][family, task.family]) if workload.setups else 0))
        start, calendars = max(times), breaks_of(workload, mode)
        while (later := past_break(calendars, start, mode.duration)) > start:
            start = later
        end = start + mode.duration
        for resource, amount in mode.demands:
            units[resource] = sorted(units[resource][amount:] + [end] * amount)
        if mode.machine is not None:
            last[mode.machine] = end, task.family
        placed[number] = start, end, mode.name
    return placed


def _with_dates(
    draft: Workload,
    groups: list[range],
    placed: dict[int, tuple[int, int, str]],
    options: GeneratorOptions,
    rng: random.Random,
) -> tuple[Task, ...]:
    """The plan keeps the deadlines and the fixed starts, but misses most due dates."""
    tasks = list(draft.tasks)
    for group in groups:
        task, end = tasks[group[-1]], placed[group[-1]][1]
        if rng.random() < options.due:
            work = sum(tasks[number].modes[0].duration for number in group)
            due = task.release + max(work, round((end - task.release) * rng.uniform(0.2, 0.9)))
            task = attrs.evolve(task, due=due, weight=float(rng.randint(1, 5)))
        if rng.random() < options.deadlines:
            task = attrs.evolve(task, deadline=end + rng.randint(0, options.longest))
        tasks[group[-1]] = task
    return tuple(
        attrs.evolve(task, start=placed[number][0]) if rng.random() < options.fixed else task
        for number, task in enumerate(tasks)
    )
