"""How many breaks the timetables have. All are counts, which no machine affects."""

from collections.abc import Iterator

import salsa
from benchmarks.common import table
from salsa.problems.roundrobin import RoundRobin
from salsa.problems.roundrobin.breaks import fewest_breaks, runs
from salsa.problems.roundrobin.league import League

SEEDS = 5
# The term, the teams and the rounds.
CASES = (
    *(("auto", teams, rounds) for rounds in (1, 2) for teams in (11, 12, 18)),
    *(("gomes", teams, 1) for teams in (8, 11, 12)),
)


def by_model() -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for term, teams, rounds in CASES:
            league = salsa.Instance(RoundRobin(), League(tuple(map(str, range(teams))), rounds=rounds))
            plans = (salsa.solve(term, league, seed=seed, clock="work", workers=2).solution for seed in range(SEEDS))
            breaks, longest = zip(*(runs(game[2:] for game in plan) for plan in plans), strict=True)
            span = " to ".join(map(str, sorted({min(breaks), max(breaks)})))
            yield term, teams, rounds, fewest_breaks(teams, rounds), span, max(longest)

    table(("term", "teams", "rounds", "lower bound", "breaks", "longest run"), rows())
