"""CP-SAT: a circuit over optional tasks, kept sparse and started from a greedy plan.

With every arc and no hint, CP-SAT finds next to nothing on the large instances within a minute.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.arrays import Arrays, paid
from benchmarks.common import load

TICKS_PER_SECOND = 1000
SHARE_UNITS = 10**6
NEIGHBOURS = 12
# Its portfolio needs eight to include the LNS workers, even on fewer cores.
SEARCH_WORKERS = 8


def arcs_of(arrays: Arrays, tasks: np.ndarray) -> set[tuple[int, int]]:
    """From each task, the closest successors and those with the most gain per second."""
    arcs = set()
    gain = arrays.worth[arrays.request[tasks]] * arrays.share[tasks]
    for task in tasks.tolist():
        turn = arrays.turn[task, tasks]
        possible = arrays.opens[task] + arrays.duration[task] + turn <= arrays.closes[tasks]
        possible &= tasks >> 1 != task >> 1
        distance = np.maximum(turn, arrays.opens[tasks] - arrays.closes[task] - arrays.duration[task])
        for key in (distance, -gain / (distance + arrays.duration[tasks])):
            arcs |= {(task, other) for other in tasks[possible][np.argsort(key[possible])[:NEIGHBOURS]].tolist()}
    return arcs


def paid_quarters(share: Any) -> list[Any]:
    """Four times the three lines whose maximum is the paid share."""
    return [share, 4 * share - 12 * SHARE_UNITS // 10, 8 * share - 4 * SHARE_UNITS]


def add_objective(model: cp_model.CpModel, arrays: Arrays, taken: dict[int, cp_model.IntVar], hint: list[int]) -> None:
    payments = []
    for request, worth in enumerate(arrays.worth):
        members = [task for task in taken if arrays.request[task] == request]
        units = {task: round(SHARE_UNITS * arrays.share[task]) for task in members}
        share = sum(units[task] * taken[task] for task in members)
        whole = arrays.attainable[request]
        if members and arrays.pair_share[members].min() >= whole - 1e-9:  # All or nothing, so linear.
            payments.append(worth * paid(whole) / whole / SHARE_UNITS * share)
        elif members:
            quarters = model.new_int_var(0, max(paid_quarters(round(SHARE_UNITS * whole) + len(members))), "")
            model.add_max_equality(quarters, paid_quarters(share))
            model.add_hint(quarters, max(paid_quarters(sum(units.get(task, 0) for task in hint))))
            payments.append(worth / (4 * SHARE_UNITS) * quarters)
    model.maximize(sum(payments))


def solve(name: str, seconds: float, seed: int) -> tuple[list[int], float]:
    """The best plan, and when it was found. Building the model and the hint is not counted."""
    arrays, model = Arrays(load(name)), cp_model.CpModel()
    hint, depot = arrays.greedy(), arrays.start
    window = {
        task: (math.ceil(arrays.opens[task] * TICKS_PER_SECOND), math.floor(arrays.closes[task] * TICKS_PER_SECOND))
        for task in arrays.usable.tolist()
    }
    tasks = [task for task, (opens, closes) in window.items() if opens <= closes]
    taken = {task: model.new_bool_var("") for task in tasks}
    start = {task: model.new_int_var(*window[task], "") for task in tasks}
    for task in tasks:
        if task & 1 and task ^ 1 in taken:
            model.add_at_most_one(taken[task], taken[task ^ 1])
        if arrays.twin[task] >= 0:
            model.add(taken[task] == taken.get(arrays.twin[task], 0))

    def delay(task: int, other: int) -> int:
        return math.ceil((arrays.duration[task] + arrays.turn[task, other]) * TICKS_PER_SECOND)

    hinted = set(pairwise([depot, *hint, depot]))
    arcs = arcs_of(arrays, np.array(tasks)) | hinted | {(depot, t) for t in tasks} | {(t, depot) for t in tasks}
    used = {arc: model.new_bool_var("") for arc in sorted(arcs)}
    for (task, other), literal in used.items():
        if depot not in (task, other):
            model.add(start[other] >= start[task] + delay(task, other)).only_enforce_if(literal)
        model.add_hint(literal, (task, other) in hinted)
    model.add_circuit([(*arc, literal) for arc, literal in used.items()] + [(t, t, ~taken[t]) for t in tasks])
    add_objective(model, arrays, taken, hint)

    times = {task: window[task][0] for task in tasks}
    for task, other in pairwise(hint):
        times[other] = max(times[other], times[task] + delay(task, other))
    for task in tasks:
        model.add_hint(taken[task], task in hint)
        model.add_hint(start[task], times[task])

    class Timer(cp_model.CpSolverSolutionCallback):
        found = 0.0

        def on_solution_callback(self) -> None:
            self.found = self.wall_time

    solver, timer = cp_model.CpSolver(), Timer()
    solver.parameters.max_time_in_seconds, solver.parameters.random_seed = seconds, seed
    solver.parameters.num_workers = SEARCH_WORKERS
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0  # They eat the budget.
    if solver.solve(model, timer) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint, 0.0
    successor = dict(arc for arc, literal in used.items() if solver.value(literal))
    plan = [successor[depot]]
    while successor[plan[-1]] != depot:
        plan.append(successor[plan[-1]])
    return plan, timer.found
