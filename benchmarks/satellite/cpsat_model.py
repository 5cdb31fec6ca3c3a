"""CP-SAT: optional intervals with pairwise transitions, improved by its own LNS from a greedy plan.

This did better than a circuit model, full or sparse, and than CP-SAT's default portfolio.
"""

import math
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.common import WORKERS
from benchmarks.satellite.arrays import Arrays, paid
from benchmarks.satellite.challenge import load

TICKS_PER_SECOND = 10_000
SHARE_UNITS = 10**6


class Formulation:
    """Times are rounded to the safe side, so that every solution is valid."""

    def __init__(self, arrays: Arrays, hint: list[int]) -> None:
        self.arrays, self.hint, self.model = arrays, hint, cp_model.CpModel()
        self.delay = np.ceil((arrays.duration[:, None] + arrays.turn) * TICKS_PER_SECOND).astype(int)
        self.window: dict[int, tuple[int, int]] = {}
        self.tasks_of: dict[int, list[int]] = {}
        for task in arrays.usable.tolist():
            opens, closes = arrays.opens[task] * TICKS_PER_SECOND, arrays.closes[task] * TICKS_PER_SECOND
            if math.ceil(opens) <= closes:
                self.window[task] = math.ceil(opens), math.floor(closes)
                self.tasks_of.setdefault(task >> 1, []).append(task)
        self.hinted_start = {task >> 1: self.window[task][0] for task in [*self.window, *hint]}
        for task, other in pairwise(hint):
            arrival = self.hinted_start[task >> 1] + int(self.delay[task, other])
            self.hinted_start[other >> 1] = max(self.hinted_start[other >> 1], arrival)

        self.taken = {task: self.flag(task in hint) for task in self.window}
        self.acquired: dict[int, Any] = {}
        self.start: dict[int, Any] = {}
        self.model.add_no_overlap([self.add_strip(strip) for strip in self.tasks_of])
        for strip, other in combinations(self.tasks_of, 2):
            self.separate(strip, other)
        self.model.maximize(sum(map(self.payment, range(len(arrays.worth)))))

    def flag(self, hinted: bool) -> Any:
        flag = self.model.new_bool_var("")
        self.model.add_hint(flag, hinted)
        return flag

    def add_strip(self, strip: int) -> Any:
        model, tasks = self.model, self.tasks_of[strip]
        ends = [end for task in tasks for end in self.window[task]]
        self.start[strip] = model.new_int_var(min(ends), max(ends), "")
        model.add_hint(self.start[strip], self.hinted_start[strip])
        self.acquired[strip] = self.flag(any(task in self.hint for task in tasks))
        model.add(sum(self.taken[task] for task in tasks) == self.acquired[strip])
        for task in tasks:
            model.add_linear_constraint(self.start[strip], *self.window[task]).only_enforce_if(self.taken[task])
            if self.arrays.twin[task] >= 0:
                model.add(self.taken[task] == self.taken.get(self.arrays.twin[task], 0))
        least = int(self.delay[tasks, : self.arrays.start].min())
        return model.new_optional_fixed_size_interval_var(self.start[strip], least, self.acquired[strip], "")

    def margins(self, first: int, second: int, own_end: int) -> list[int]:
        """The time to spare if one strip starts at this end of its window, and the next at the other end of its own."""
        return [
            self.window[later][1 - own_end] - self.window[task][own_end] - self.delay[task, later]
            for task in self.tasks_of[first]
            for later in self.tasks_of[second]
        ]

    def separate(self, strip: int, other: int) -> None:
        orders = [(strip, other), (other, strip)]
        if any(min(self.margins(*order, own_end=1)) >= 0 for order in orders):
            return
        possible = [order for order in orders if max(self.margins(*order, own_end=0)) >= 0]
        if len(possible) == 2:
            forward = self.flag(self.hinted_start[strip] < self.hinted_start[other])
            self.precede(strip, other, [forward])
            self.precede(other, strip, [~forward])
        elif possible:
            self.precede(*possible[0], [])
        else:
            self.model.add_bool_or(~self.acquired[strip], ~self.acquired[other])

    def precede(self, first: int, second: int, conditions: list[Any]) -> None:
        one, other = self.tasks_of[second][0], self.tasks_of[second][-1]
        for task in self.tasks_of[first]:
            delay = (
                int(self.delay[task, one]) + int(self.delay[task, other] - self.delay[task, one]) * self.taken[other]
            )
            self.model.add(self.start[second] >= self.start[first] + delay).only_enforce_if(
                [self.taken[task], self.acquired[second], *conditions]
            )

    def payment(self, request: int) -> Any:
        arrays = self.arrays
        units = {
            task: round(SHARE_UNITS * arrays.share[task]) for task in self.taken if arrays.request[task] == request
        }
        if not units:
            return 0
        share, whole = sum(units[task] * self.taken[task] for task in units), arrays.attainable[request]
        if arrays.pair_share[list(units)].min() >= whole - 1e-9:  # All or nothing, so linear.
            return arrays.worth[request] * paid(whole) / whole / SHARE_UNITS * share
        quarters = self.model.new_int_var(0, max(paid_quarters(round(SHARE_UNITS * whole) + len(units))), "")
        self.model.add_max_equality(quarters, paid_quarters(share))
        self.model.add_hint(quarters, max(paid_quarters(sum(units.get(task, 0) for task in self.hint))))
        return arrays.worth[request] / (4 * SHARE_UNITS) * quarters


def paid_quarters(share: Any) -> list[Any]:
    """Four times the three lines whose maximum is the paid share."""
    return [share, 4 * share - 12 * SHARE_UNITS // 10, 8 * share - 4 * SHARE_UNITS]


class Timer(cp_model.CpSolverSolutionCallback):
    found = 0.0

    def on_solution_callback(self) -> None:
        self.found = self.wall_time


def solve(name: str, seconds: float, seed: int) -> tuple[list[int], float]:
    """The best plan, and when it was found: at 0 if it is the hint. Making the model and the hint is not counted."""
    arrays = Arrays(load(name))
    formulation, solver, timer = Formulation(arrays, arrays.greedy()), cp_model.CpSolver(), Timer()
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.random_seed, parameters.num_workers = seconds, seed, WORKERS
    parameters.use_lns_only = True
    # A full presolve would eat the budget.
    parameters.max_presolve_iterations, parameters.cp_model_probing_level, parameters.symmetry_level = 1, 0, 0
    if solver.solve(formulation.model, timer) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        plan = [task for task, taken in formulation.taken.items() if solver.value(taken)]
        if arrays.value(plan) > arrays.value(formulation.hint) + 1:
            return sorted(plan, key=lambda task: solver.value(formulation.start[task >> 1])), timer.found
    return formulation.hint, 0.0
