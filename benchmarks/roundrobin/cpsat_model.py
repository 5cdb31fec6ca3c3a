"""The peer: CP-SAT with a Boolean for each game and slot, or with fixed weeks for each game and period."""

from collections import defaultdict
from itertools import combinations, product

from ortools.sat.python import cp_model

from salsa.problems.roundrobin.league import MOST_IN_A_PERIOD, Game, League

WORKERS = 8


def solve(league: League, fixes_weeks: bool, seconds: float) -> float | None:
    """The time to a timetable, which the checker has accepted. The number of teams is even."""
    model, weeks, teams = cp_model.CpModel(), league.weeks, league.teams
    chosen, once, twice = {}, defaultdict(list), defaultdict(list)
    for (one, other), week, period in product(combinations(range(len(teams)), 2), range(weeks), range(league.periods)):
        if fixes_weeks and (one + (one if other == weeks else other) - 2 * week) % weeks:
            continue
        plays = chosen[Game(week + 1, period + 1, teams[one], teams[other])] = model.new_bool_var("")
        for use in (("game", one, other), ("slot", week, period), ("week", one, week), ("week", other, week)):
            once[use].append(plays)
        for team in (one, other):
            twice[team, period].append(plays)
    for uses in once.values():
        model.add_exactly_one(uses)
    for uses in twice.values():
        model.add_linear_constraint(sum(uses), 1, MOST_IN_A_PERIOD)
    for period in range(league.periods * fixes_weeks):  # Periods are interchangeable.
        first_week = [game for game in chosen if game[:2] == (1, period + 1)]
        model.add(chosen[first_week[period]] == 1)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    league.check([game for game, plays in chosen.items() if solver.value(plays)])
    return solver.wall_time
