"""The peer: CP-SAT on a Boolean for each crew member and pairing."""

from collections import defaultdict

from ortools.sat.python import cp_model

from salsa.problems.crew.common import Plan
from salsa.problems.crew.rosters.month import WEEK, Month

WORKERS = 8


def solve(month: Month, seconds: float) -> tuple[Plan | None, bool, float]:
    """The roster, whether it is proved optimal, and the time taken. Costs must be whole."""
    model, takes, takers = cp_model.CpModel(), {}, defaultdict(list)
    for member in month.crew.values():
        own = {
            pairing: model.new_bool_var("")
            for pairing in sorted(month.pairings.values())
            if not member.fault([pairing])
        }
        for pairing, taken in own.items():
            takes[member.name, pairing.name] = taken
            takers[pairing.name].append(taken)
        # The largest sets that exclude each other are those at work or at rest just before one is free again.
        busy = []
        for pairing in own:
            if any(other.end + member.min_rest <= pairing.start for other in busy):
                model.add_at_most_one(own[other] for other in busy)
            busy = [other for other in busy if other.end + member.min_rest > pairing.start] + [pairing]
        model.add_at_most_one(own[other] for other in busy)
        duties = [*own.items(), *((duty, 1) for duty in member.preassigned)]
        windows = [(duty.start, duty.start + WEEK, member.max_week_credit) for duty, _ in duties]
        for first, beyond, limit in [*dict.fromkeys(windows), (-(2**62), 2**62, member.max_credit)]:
            inside = [(taken, duty.credit) for duty, taken in duties if first <= duty.start < beyond]
            if sum(credit for _, credit in inside) > limit:
                model.add(cp_model.LinearExpr.weighted_sum(*zip(*inside, strict=True)) <= int(limit))
    for each in takers.values():
        model.add_at_most_one(each)
    savings = [round(month.costs.get(pair, 0) - month.pairings[pair[1]].penalty) for pair in takes]
    model.minimize(cp_model.LinearExpr.weighted_sum(list(takes.values()), savings))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False, solver.wall_time
    return (
        {name: who for (who, name), taken in takes.items() if solver.value(taken)},
        status == cp_model.OPTIMAL,
        solver.wall_time,
    )
