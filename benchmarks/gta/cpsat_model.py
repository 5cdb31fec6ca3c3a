"""The peer: CP-SAT on a Boolean for each course and GTA."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import combinations

from ortools.sat.python import cp_model

from salsa.problems.gta.check import unfit
from salsa.problems.gta.instance import HIGHEST_PREFERENCE, Plan, Semester
from salsa.problems.gta.meetings import clash

# Fewer would leave out part of its portfolio.
WORKERS = 8
SCALE = 10_000


def solve(semester: Semester, seconds: float, old: Collection[tuple[str, str]] = ()) -> tuple[Plan, bool, float]:
    """The plan, whether it is proved optimal, and the time taken.

    With an `old` plan it fills the most posts and then keeps the most rows, whatever the preferences.
    """
    model, courses = cp_model.CpModel(), semester.courses
    takes = {
        gta.name: {name: model.new_bool_var("") for name, course in courses.items() if not unfit(gta, course)}
        for gta in semester.gtas.values()
    }
    staff, bundle_holders = defaultdict(list), defaultdict(list)
    for gta, own in takes.items():
        load = sum(round(SCALE * courses[name].load) * taken for name, taken in own.items())
        model.add(load <= round(SCALE * semester.gtas[gta].capacity))
        model.add(load >= round(SCALE * semester.gtas[gta].min_load))
        for one, other in combinations(own, 2):
            if clash(courses[one].times, courses[other].times):
                model.add_at_most_one(own[one], own[other])
        groups = {group: model.new_bool_var("") for group in sorted({courses[name].confine for name in own})}
        bundles = {bundle: model.new_bool_var("") for bundle in sorted({courses[name].bundle for name in own} - {""})}
        model.add_at_most_one(groups.values())
        for bundle, holds in bundles.items():
            bundle_holders[bundle].append(holds)
        for name, taken in own.items():
            staff[name].append(taken)
            model.add_implication(taken, groups[courses[name].confine])
            if courses[name].bundle:
                model.add_implication(taken, bundles[courses[name].bundle])
    for name, takers in staff.items():
        model.add(sum(takers) <= courses[name].staff)
    for name, course in courses.items():
        for gta in course.pinned:
            model.add(takes[gta][name] == 1)
    for holders in bundle_holders.values():
        model.add_at_most_one(holders)
    reward = 1 + sum(course.staff for course in courses.values()) * math.log(HIGHEST_PREFERENCE)

    def worth(name: str, gta: str) -> int:
        if old:
            return len(old) + 1 + ((name, gta) in old)
        return round(SCALE * (reward + math.log(semester.gtas[gta].preferences[name])))

    model.maximize(sum(worth(name, gta) * taken for gta, own in takes.items() for name, taken in own.items()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    status = solver.solve(model)
    is_solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    plan = [
        (name, gta) for gta, own in takes.items() for name, taken in own.items() if is_solved and solver.value(taken)
    ]
    return plan, status == cp_model.OPTIMAL, solver.wall_time
