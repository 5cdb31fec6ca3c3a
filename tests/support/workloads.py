"""Tiny scheduling instances with every feature, and their best plans by brute force."""

import math
import random
from contextlib import suppress
from itertools import combinations, product

import attrs
import numpy as np

from salsa import InvalidSolution
from salsa.plugin import Rule
from salsa.problems.scheduling import check
from salsa.problems.scheduling.instance import Machine, Mode, Placement, Precedence, Resource, Task, Weights, Workload

OBJECTIVES = ("tardiness", "flow time", "setup cost", "mode cost")
FEATURES = (
    *("machines", "resources", "mixed", "modes", "releases", "deadlines", "fixed starts", "chains", "precedences"),
    *("lags", "overlaps", "setups", "detours", "initial families", "machine breaks", "resource breaks", "zeros"),
    *(*OBJECTIVES, "weights", "fractions", "rules"),
)
SETUPS = {"setups", "detours", "initial families", "setup cost"}
# These keep the brute force quick: the choices of a mode for each task, and of a mode and a start if there are rules.
MOST_ASSIGNMENTS = 12
MOST_CANDIDATES = 1200


def earliness(schedule, numbers):
    total = 0.0
    for task in range(len(numbers)):
        total += 1.5 * max(0, 2 * numbers[task] - schedule.ends[task])
    return total


def odd_starts_pay(schedule, numbers):
    total = 0.0
    for task in range(len(numbers)):
        if (schedule.starts[task] + schedule.modes[task]) % 2:
            total -= 1.25 * numbers[task]
    return total


def unlucky_ends(schedule, numbers):
    for task in range(len(numbers)):
        if (schedule.ends[task] + schedule.machines[task] + numbers[task]) % 3 == 0:
            return math.inf
    return 0.0


RULES = (earliness, odd_starts_pay, unlucky_ends)


def features_of(seed):
    """Each feature in turn for a third of the seeds, and a mixture for the others."""
    if seed % 3 == 0:
        return {FEATURES[seed // 3 % len(FEATURES)]}
    rng = random.Random(-seed)
    return {each for each in FEATURES if rng.random() < (0.2 if seed % 3 == 1 or each == "rules" else 0.5)}


def tiny_workload(seed, features=None, most_tasks=6):
    """With up to 3 machines and 2 resources. Some have no plan.

    Setups obey the triangle inequality, but for "detours". "overlaps" are negative lags. An objective replaces the
    makespan, and "weights" mixes them all.
    """
    rng, has = random.Random(seed), features_of(seed) if features is None else set(features)
    count = min(
        rng.choice([1, 2, 3, 3, 3, 3, 4, 4] if "rules" in has else [1, 2, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6]), most_tasks
    )
    needs_machines, needs_resources = (
        has & {"machines", "machine breaks", *SETUPS},
        has & {"resources", "resource breaks"},
    )
    kinds = {kind for kind, needed in (("machines", needs_machines), ("resources", needs_resources)) if needed}
    kinds = {"machines", "resources"} if "mixed" in has else kinds or {rng.choice(["machines", "resources"])}
    families = ("a", "b", "c")[: rng.choice([2, 3, 3])] if has & SETUPS else ("",)
    setups = tuple(_setups(rng, has, len(families)) for _ in range(rng.randint(1, 2) if has & SETUPS else 0))
    workload = Workload(
        tasks=(),
        machines=_machines(rng, has, len(families), len(setups)) if "machines" in kinds else (),
        resources=_resources(rng, has) if "resources" in kinds else (),
        families=families,
        setups=setups,
        weights=_weights(rng, has),
    )
    tasks = []
    for number in range(count):
        tasks.append(_task(rng, has, workload, number, MOST_ASSIGNMENTS // math.prod(len(t.modes) for t in tasks)))
    workload = _with_windows(rng, has, _with_precedences(rng, has, attrs.evolve(workload, tasks=tuple(tasks))))
    functions = rng.sample(RULES, rng.choice([1, 1, 2])) if "rules" in has else ()
    rules = (Rule(each, {"numbers": np.array([rng.randint(0, 5) for _ in tasks])}) for each in functions)
    return attrs.evolve(workload, rules=tuple(rules))


def _price(rng, has, most):
    if "zeros" in has and rng.random() < 0.2:
        return 0.0
    return round(rng.uniform(0.1, most), 2) if "fractions" in has else float(rng.randint(1, most))


def _breaks(rng):
    breaks, end = [], -1
    for _ in range(rng.choice([0, 1, 1, 2, 3])):
        start = end + rng.randint(1, 7)
        end = start + rng.randint(1, 3)
        breaks.append((start, end))
    return tuple(breaks)


def _setups(rng, has, size):
    times = [0, 0, 1, 2, 9, 14] if "detours" in has else [1, 2, 3, 4, 5]
    matrix = np.array([rng.choices(times, k=size) for _ in range(size)], dtype=np.int64)
    if rng.random() < 0.7:
        np.fill_diagonal(matrix, 0)
    for via in range(0 if "detours" in has else size):
        matrix = np.minimum(matrix, matrix[:, [via]] + matrix[via])
    return matrix


def _machines(rng, has, families, matrices):
    machines = []
    for number in range(rng.choice([1, 2, 2, 3])):
        setup = rng.randrange(matrices) if matrices and (number == 0 or rng.random() < 0.8) else None
        has_initial = setup is not None and "initial families" in has and rng.random() < 0.8
        initial = rng.randrange(families) if has_initial else None
        breaks = _breaks(rng) if "machine breaks" in has else ()
        machines.append(Machine(name=f"m{number}", breaks=breaks, setup=setup, initial=initial))
    return tuple(machines)


def _resources(rng, has):
    return tuple(
        Resource(name=f"r{number}", capacity=rng.randint(1, 5), breaks=_breaks(rng) if "resource breaks" in has else ())
        for number in range(rng.randint(1, 2))
    )


def _weights(rng, has):
    if "weights" in has:
        counts = [rng.random() < 0.6 for _ in range(5)]
    else:
        named = [each in has for each in OBJECTIVES]
        counts = [not any(named) or (len(has) > 1 and rng.random() < 0.5), *named]
    is_weighted = sum(counts) > 1 or has & {"weights", "fractions"}
    return Weights(
        **{
            field.name: _price(rng, has, 3) if counted and is_weighted else float(counted)
            for field, counted in zip(attrs.fields(Weights), counts, strict=True)
        }
    )


def _task(rng, has, workload, number, most_modes):
    def mode(name):
        is_on_machine = workload.machines and rng.random() < (0.7 if workload.resources else 0.95)
        demands = [(index, rng.randint(1, each.capacity)) for index, each in enumerate(workload.resources)]
        return Mode(
            name=name,
            duration=0 if "zeros" in has and rng.random() < 0.3 else rng.randint(1, 3 if "rules" in has else 6),
            machine=rng.randrange(len(workload.machines)) if is_on_machine else None,
            demands=tuple(demand for demand in demands if rng.random() < 0.7),
            cost=_price(rng, has, 6) if has & {"mode cost", "weights"} else 0.0,
        )

    modes = min(rng.choice([1, 2, 2, 3]), most_modes) if has & {"modes", "mode cost"} else 1
    return Task(
        name=f"t{number}",
        modes=tuple(map(mode, "xyz"[:modes])),
        release=rng.randint(0, 8) if "releases" in has and rng.random() < 0.7 else 0,
        due=rng.randint(-2, 12) if has & {"tardiness", "weights"} and rng.random() < 0.8 else None,
        weight=_price(rng, has, 4) if has & {"tardiness", "flow time", "weights"} else 1.0,
        family=rng.randrange(len(workload.families)),
    )


def _with_precedences(rng, has, workload):
    """They run against the tasks' numbers as often as with them. Each chain is a job."""
    tasks, pairs = list(workload.tasks), set()
    order = rng.sample(range(len(tasks)), len(tasks))
    is_general = "precedences" in has or (has & {"lags", "overlaps"} and "chains" not in has)
    if "chains" in has or (not is_general and rng.random() < 0.4):
        last = {}
        for number in order:
            job = rng.choice(["j0", "j0", "j1", "j1", "j2"])
            tasks[number] = attrs.evolve(tasks[number], job=job)
            if job in last:
                pairs.add((last[job], number))
            last[job] = number
    if is_general:
        pairs |= {pair for pair in combinations(order, 2) if rng.random() < 0.35}

    def lag(before):
        least = -min(mode.duration for mode in tasks[before].modes) if "overlaps" in has else 0
        return rng.choice([least, rng.randint(least, 0), *([rng.randint(1, 5)] * 2 if "lags" in has else [])])

    precedences = tuple(Precedence(before, after, lag(before)) for before, after in sorted(pairs))
    return attrs.evolve(workload, tasks=tuple(tasks), precedences=precedences)


def _with_windows(rng, has, workload):
    """Deadlines and fixed starts lie near the times of a random schedule, so that they bind but can often be kept."""
    placed, tasks = {}, []
    while len(placed) < len(workload.tasks):
        number = rng.choice(_ready(workload, placed))
        mode = rng.choice(workload.tasks[number].modes)
        placed[number] = _earliest(workload, placed, number, mode), mode
    for number, task in enumerate(workload.tasks):
        start, mode = placed[number]
        if "fixed starts" in has and rng.random() < 0.35:
            start = max(task.release, start + rng.choice([-1, 0, 0, 0, 1, 3]))
            task = attrs.evolve(task, start=start)
        if "deadlines" in has and rng.random() < 0.6:
            task = attrs.evolve(task, deadline=max(0, start + mode.duration + rng.choice([-2, -1, 0, 0, 0, 1, 2, 4])))
        elif "rules" in has:
            task = attrs.evolve(task, deadline=start + mode.duration + rng.randint(1, 6))
        tasks.append(task)
    while "rules" in has and math.prod(sizes := [len(_choices(task, math.inf)) for task in tasks]) > MOST_CANDIDATES:
        widest = sizes.index(max(sizes))
        task = tasks[widest]
        if task.release < placed[widest][0]:
            tasks[widest] = attrs.evolve(task, release=task.release + 1)
        else:
            tasks[widest] = attrs.evolve(task, deadline=task.deadline - 1)
    return attrs.evolve(workload, tasks=tuple(tasks))


def _ready(workload, placed):
    waiting = {after for before, after, _ in workload.precedences if before not in placed}
    return [number for number in range(len(workload.tasks)) if number not in placed and number not in waiting]


def _earliest(workload, placed, number, mode):
    """The first start beside the `placed` tasks, each a start and a mode, and after all of them on its machine."""
    task = workload.tasks[number]
    start = max(task.release, task.start or 0)
    for before, after, lag in workload.precedences:
        if after == number:
            start = max(start, placed[before][0] + placed[before][1].duration + lag)
    if mode.duration == 0:
        return start
    breaks = [pause for resource, _ in mode.demands for pause in workload.resources[resource].breaks]
    if mode.machine is not None:
        machine = workload.machines[mode.machine]
        breaks += machine.breaks
        ends = [
            (begin + other.duration, workload.tasks[each].family)
            for each, (begin, other) in placed.items()
            if other.machine == mode.machine and other.duration
        ]
        free, family = max(ends, default=(0, machine.initial))
        if machine.setup is not None and family is not None:
            free += int(workload.setups[machine.setup][family, task.family])
        start = max(start, free)

    def is_blocked(time):
        running = [
            demand
            for begin, other in placed.values()
            if begin <= time < begin + other.duration
            for demand in other.demands
        ]
        return any(begin <= time < end for begin, end in breaks) or any(
            amount + sum(used for each, used in running if each == resource) > workload.resources[resource].capacity
            for resource, amount in mode.demands
        )

    time = start
    while time < start + mode.duration:
        if is_blocked(time):
            start = time + 1
        time += 1
    return start


def _choices(task, horizon):
    """Each start and mode within the task's own window."""
    end = horizon if task.deadline is None else min(horizon, task.deadline)
    choices = [(start, mode) for mode in task.modes for start in range(task.release, end - mode.duration + 1)]
    return [(start, mode) for start, mode in choices if task.start in (None, start)]


def _judged(workload, schedules):
    for schedule in schedules:
        plan = {
            task.name: Placement(workload.shown(start), workload.shown(start + mode.duration), mode.name)
            for task, (start, mode) in zip(workload.tasks, schedule, strict=True)
        }
        with suppress(InvalidSolution):
            yield check.cost(workload, plan), plan


def _earliest_schedules(workload):
    """For each order of the tasks and each choice of modes, the schedule with each task in turn at its earliest.

    Without rules, one of them is optimal. Take an optimal schedule's tasks in the order of their starts, which even a
    negative lag respects: each machine keeps its sequence, and no task starts later than it did.
    """
    partials = [(None,) * len(workload.tasks)]
    for _ in workload.tasks:
        longer = []
        for partial in partials:
            placed = {number: choice for number, choice in enumerate(partial) if choice}
            for number in _ready(workload, placed):
                for mode in workload.tasks[number].modes:
                    choice = _earliest(workload, placed, number, mode), mode
                    longer.append((*partial[:number], choice, *partial[number + 1 :]))
        partials = list(dict.fromkeys(longer))
    return partials


def all_plans(workload, horizon=math.inf):
    """Each valid plan that ends by the horizon, as (cost, plan). It needs no horizon if all tasks have deadlines."""
    return list(_judged(workload, product(*(_choices(task, horizon) for task in workload.tasks))))


def optimum(workload):
    """The least cost and a plan that has it, or None if there is no plan."""
    plans = all_plans(workload) if workload.rules else _judged(workload, _earliest_schedules(workload))
    return min(plans, key=lambda pair: pair[0], default=None)
