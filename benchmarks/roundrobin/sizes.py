"""How many teams each term manages, beside CP-SAT."""

from collections.abc import Iterator

import salsa
from benchmarks.common import WORKERS, experiment, median_seconds, spell_seconds, table, target
from salsa.problems.roundrobin import RoundRobin
from salsa.problems.roundrobin.league import League

PEER_SECONDS = 45
# The term, the teams, the seeds, the limit, and the target for the median.
CASES = (
    ("deterministic", 14, 1, 20, None),
    ("gomes", 14, 15, 120, 10),
    ("gomes", 16, 5, 120, 120),
    ("auto", 14, 5, 10, None),
    ("auto", 18, 5, 10, 10),
    ("auto", 24, 5, 60, 60),
)


def league(teams: int) -> salsa.Instance:
    return salsa.Instance(RoundRobin(), League(tuple(map(str, range(teams)))))


def largest() -> None:
    from benchmarks.roundrobin import cpsat_model

    in_time = []

    def rows() -> Iterator[tuple[object, ...]]:
        for term, teams, seeds, limit, wanted in CASES:
            cores = WORKERS if term == "auto" else 1
            runs = experiment(term, {"": league(teams)}, seeds=seeds, time_limit=limit, cores=cores)[""][term]
            in_time.append(wanted is None or median_seconds(runs) <= wanted)
            slowest = max(median_seconds([run]) for run in runs)
            yield term, teams, seeds, spell_seconds(median_seconds(runs), limit), spell_seconds(slowest, limit)
        for fixes_weeks, teams in ((False, 14), (True, 14), (True, 18), (True, 24)):
            seconds = cpsat_model.solve(league(teams).data, fixes_weeks, PEER_SECONDS)
            yield (
                f"CP-SAT, {'fixed weeks' if fixes_weeks else 'direct'}",
                teams,
                1,
                spell_seconds(seconds, PEER_SECONDS),
                "",
            )

    table(("term", "teams", "runs", "median", "slowest"), rows())
    target("gomes: 14 teams in 10 s, 16 in 120 s; auto: 18 in 10 s, 24 in 60 s", all(in_time))
