"""The peer: CP-SAT on interval variables."""

import math
from collections import defaultdict
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from salsa.problems.scheduling.instance import Breaks, Machine, Mode, Placement, Plan, Task, Workload


class Outcome(NamedTuple):
    """Without a plan the objective is inf, and `is_proved` says that none exists. Building the model is not timed."""

    plan: Plan | None
    objective: float
    bound: float
    is_proved: bool
    seconds: float
    # The seconds and the objective of each plan that it found.
    trace: list[tuple[float, float]]

    def objective_at(self, seconds: float) -> float:
        return min((objective for time, objective in self.trace if time <= seconds), default=math.inf)


class Use(NamedTuple):
    """A task in one of its modes. `is_chosen` is a literal, or True for the only mode."""

    task: int
    mode: Mode
    is_chosen: Any
    interval: cp_model.IntervalVar


def solve(
    workload: Workload, seconds: float, threads: int, seed: int, *, pairwise: bool = True, hint: Plan | None = None
) -> Outcome:
    """Setups are stated by a circuit, or for each pair of tasks if that is exact and `pairwise` is set.

    `hint` is a valid plan to start from. On large shops with setups, CP-SAT is slow to find a first plan of its own.
    """
    if workload.rules:
        raise ValueError("CP-SAT cannot take rules")
    model = Model(workload, pairwise)
    solver, tracer = cp_model.CpSolver(), Tracer(model.objective)
    if hint:
        model.start_from(hint)
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.random_seed = seed
    status = solver.solve(model.cp, tracer)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refuses the model: {solver.solution_info()}")
    bound = math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound
    if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
        return Outcome(None, math.inf, bound, status == cp_model.INFEASIBLE, solver.wall_time, [])
    objective = solver.float_value(model.objective)
    return Outcome(model.plan(solver), objective, bound, status == cp_model.OPTIMAL, solver.wall_time, tracer.trace)


class Tracer(cp_model.CpSolverSolutionCallback):
    """It evaluates the objective itself: `objective_value` is that of the presolved model, which can be higher."""

    def __init__(self, objective: cp_model.LinearExpr) -> None:
        super().__init__()
        self.objective = objective
        self.trace: list[tuple[float, float]] = []

    def on_solution_callback(self) -> None:
        self.trace.append((self.wall_time, self.float_value(self.objective)))


def horizon_of(workload: Workload) -> int:
    """No schedule ends later if each of its tasks starts as early as the orders allow."""
    tasks, lags = workload.tasks, [0] * len(workload.tasks)
    for _, after, lag in workload.precedences:
        lags[after] = max(lags[after], lag)
    longest_setups = [matrix.max(axis=0) for matrix in workload.setups]

    def span(number: int, mode: Mode) -> int:
        setup = None if mode.machine is None else workload.machines[mode.machine].setup
        return mode.duration + max(
            lags[number], 0 if setup is None else int(longest_setups[setup][tasks[number].family])
        )

    work = sum(max(span(number, mode) for mode in task.modes) for number, task in enumerate(tasks))
    breaks = [end for each in (*workload.machines, *workload.resources) for _, end in each.breaks]
    return work + max([0, *breaks, *(max(task.release, task.start or 0) for task in tasks)])


class Model:
    def __init__(self, workload: Workload, pairwise: bool) -> None:
        self.workload, self.cp, self.horizon = workload, cp_model.CpModel(), horizon_of(workload)
        self.starts: list[Any] = []
        self.ends: list[Any] = []
        self.uses = [self._add_task(number, task) for number, task in enumerate(workload.tasks)]
        for before, after, lag in workload.precedences:
            self.cp.add(self.starts[after] >= self.ends[before] + lag)
        on_machine, on_resource, setups = defaultdict(list), defaultdict(list), []
        for use in (use for own in self.uses for use in own if use.mode.duration):
            on_machine[use.mode.machine].append(use)
            for number, amount in use.mode.demands:
                on_resource[number].append((use.interval, amount))
        for number, resource in enumerate(workload.resources):
            loads = on_resource[number] + [(pause, resource.capacity) for pause in self._fixed(resource.breaks)]
            self.cp.add_cumulative([each for each, _ in loads], [amount for _, amount in loads], resource.capacity)
        for number, machine in enumerate(workload.machines):
            uses = on_machine[number]
            self.cp.add_no_overlap([use.interval for use in uses] + self._fixed(machine.breaks))
            if machine.setup is None or not uses or not workload.setups[machine.setup].any():
                continue
            if pairwise and not workload.weights.setup and self._has_no_shortcut(machine, uses):
                self._add_pairs(machine, uses)
            else:
                setups += self._add_circuit(machine, uses)
        self.objective = self._objective(setups)
        self.cp.minimize(self.objective)

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        plan, shown = {}, self.workload.shown
        for task, start, end, uses in zip(self.workload.tasks, self.starts, self.ends, self.uses, strict=True):
            mode = next(use.mode for use in uses if solver.boolean_value(use.is_chosen))
            plan[task.name] = Placement(shown(solver.value(start)), shown(solver.value(end)), mode.name)
        return plan

    def start_from(self, plan: Plan) -> None:
        """CP-SAT takes a hint at once only if it covers all variables, so a first solve works out the others."""
        fixed, solver = self.cp.clone(), cp_model.CpSolver()
        for task, start, uses in zip(self.workload.tasks, self.starts, self.uses, strict=True):
            fixed.add(start == int(self.workload.counted(plan[task.name].start)))
            fixed.add_bool_or([use.is_chosen for use in uses if plan[task.name].mode in ("", use.mode.name)])
        solver.parameters.num_workers = 1
        if solver.solve(fixed) != cp_model.OPTIMAL:
            raise ValueError("the hint breaks a constraint, or idles beyond the horizon")
        for index, value in enumerate(list(solver.response_proto.solution)[: len(self.cp.proto.variables)]):
            self.cp.add_hint(self.cp.get_int_var_from_proto_index(index), value)

    def _fixed(self, breaks: Breaks) -> list[cp_model.IntervalVar]:
        return [self.cp.new_fixed_size_interval_var(start, end - start, "") for start, end in breaks]

    def _add_task(self, number: int, task: Task) -> list[Use]:
        cp, durations = self.cp, [mode.duration for mode in task.modes]
        start = cp.new_int_var(task.release, self.horizon - min(durations), "")
        if len(task.modes) == 1:
            uses = [Use(number, task.modes[0], True, cp.new_fixed_size_interval_var(start, durations[0], ""))]
        else:
            chosen = [cp.new_bool_var("") for _ in task.modes]
            cp.add_exactly_one(chosen)
            uses = [
                Use(number, mode, literal, cp.new_optional_fixed_size_interval_var(start, mode.duration, literal, ""))
                for mode, literal in zip(task.modes, chosen, strict=True)
            ]
        end: Any = start + durations[0]
        if len(set(durations)) > 1:
            duration = cp.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
            end = cp.new_int_var(task.release + min(durations), self.horizon, "")
            cp.new_interval_var(start, duration, end, "")
            for use in uses:
                cp.add(duration == use.mode.duration).only_enforce_if(use.is_chosen)
        if task.start is not None:
            cp.add(start == task.start)
        if task.deadline is not None:
            cp.add(end <= task.deadline)
        self.starts.append(start)
        self.ends.append(end)
        return uses

    def _setup(self, machine: Machine, before: Use | None, after: Use) -> int:
        tasks = self.workload.tasks
        family = machine.initial if before is None else tasks[before.task].family
        return 0 if family is None else int(self.workload.setups[machine.setup or 0][family, tasks[after.task].family])

    def _follow(self, machine: Machine, before: Use | None, after: Use, *conditions: Any) -> None:
        free = 0 if before is None else self.starts[before.task] + before.mode.duration
        constraint = self.cp.add(self.starts[after.task] >= free + self._setup(machine, before, after))
        constraint.only_enforce_if([condition for condition in conditions if condition is not True])

    def _has_no_shortcut(self, machine: Machine, uses: list[Use]) -> bool:
        """The triangle inequality: two tasks never come closer by having a third between them."""
        matrix = self.workload.setups[machine.setup or 0]
        between = {(self.workload.tasks[use.task].family, use.mode.duration) for use in uses}
        return all(np.all(matrix <= matrix[:, [via]] + duration + matrix[via]) for via, duration in between)

    def _add_pairs(self, machine: Machine, uses: list[Use]) -> None:
        for use in uses:
            self._follow(machine, None, use, use.is_chosen)
        for one, other in combinations(uses, 2):
            if one.task != other.task and (self._setup(machine, one, other) or self._setup(machine, other, one)):
                is_before = self.cp.new_bool_var("")
                self._follow(machine, one, other, is_before, one.is_chosen, other.is_chosen)
                self._follow(machine, other, one, ~is_before, one.is_chosen, other.is_chosen)

    def _add_circuit(self, machine: Machine, uses: list[Use]) -> list[tuple[int, Any]]:
        """Each setup time, with the literal that incurs it. Node 0 is the idle machine."""
        nodes: list[Use | None] = [None, *uses]
        arcs = [(node, node, ~use.is_chosen) for node, use in enumerate(uses, 1) if use.is_chosen is not True]
        if len(arcs) == len(uses):
            arcs.append((0, 0, is_unused := self.cp.new_bool_var("")))
            self.cp.add_bool_and([~use.is_chosen for use in uses]).only_enforce_if(is_unused)
        setups = []
        for (tail, before), (head, after) in permutations(enumerate(nodes), 2):
            if before and after and before.task == after.task:
                continue
            arcs.append((tail, head, is_next := self.cp.new_bool_var("")))
            if after:
                self._follow(machine, before, after, is_next)
                setups.append((self._setup(machine, before, after), is_next))
        self.cp.add_circuit(arcs)
        return setups

    def _greatest(self, values: list[Any], most: int) -> cp_model.IntVar:
        greatest = self.cp.new_int_var(0, max(0, most), "")
        self.cp.add_max_equality(greatest, values)
        return greatest

    def _objective(self, setups: list[tuple[int, Any]]) -> cp_model.LinearExpr:
        workload, weights = self.workload, self.workload.weights
        terms = [(weights.setup * time, literal) for time, literal in setups]
        terms += [(weights.cost * use.mode.cost, 1 * use.is_chosen) for own in self.uses for use in own]
        if weights.makespan:
            outlasted = {before for before, _, lag in workload.precedences if lag >= 0}
            ends = [end for number, end in enumerate(self.ends) if number not in outlasted]
            terms.append((weights.makespan, self._greatest(ends or [0], self.horizon)))
        preceding = {before for before, _, _ in workload.precedences}
        for number, (task, end) in enumerate(zip(workload.tasks, self.ends, strict=True)):
            if weights.tardiness and task.due is not None:
                tardiness = self._greatest([0, end - task.due], self.horizon - task.due)
                terms.append((weights.tardiness * task.weight, tardiness))
            if number not in preceding:
                terms.append((weights.flow_time * task.weight, end - workload.arrivals[number]))
        # Whole weights give an integer objective, which CP-SAT need not scale.
        products = [(int(weight) if weight % 1 == 0 else weight) * value for weight, value in terms if weight]
        return cp_model.LinearExpr.sum(products)
