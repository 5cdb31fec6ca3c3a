"""SATLIB's files, beside CaDiCaL."""

import time
from itertools import pairwise
from pathlib import Path

import salsa
from benchmarks.common import SHARED, WORKERS, experiment, median_seconds, spell_seconds, table, target

UNSATISFIABLE = ("uuf", "aim-50-1_6-no-1", "ssa0432-003")
LIMIT, PLAIN_LIMIT = 120, 45
# The target for the median, and the paper's deterministic and randomised times.
HARD = {
    "logistics.d": (20, "108 min", "95 s"),
    "3bitadd_32": (20, "over 24 h", "165 s"),
    "3bitadd_31": (120, "over 24 h", "17 min"),
    "bw_large.d": (120, "30 min", "23 min"),
}


def files() -> dict[str, Path]:
    return {file.name.partition(".cnf")[0]: file for file in sorted((SHARED / "data" / "sat").iterdir())}


def cadical(file: Path) -> str:
    from pysat.solvers import Cadical195

    formula = salsa.read(file).data.formula
    clauses = [formula.literals[first:beyond].tolist() for first, beyond in pairwise(formula.first_literal)]
    with Cadical195(bootstrap_with=clauses) as solver:
        started = time.perf_counter()
        solver.solve()
        return spell_seconds(time.perf_counter() - started, LIMIT)


def answers() -> None:
    cells = experiment("auto", files(), seeds=1, time_limit=LIMIT, cores=WORKERS)
    runs = {name: cell["auto"][0] for name, cell in cells.items()}
    rows = [(name, run.status, spell_seconds(run.seconds, LIMIT), cadical(files()[name])) for name, run in runs.items()]
    table(("file", "auto", "time", "CaDiCaL"), rows)
    expected = {name: "infeasible" if name.startswith(UNSATISFIABLE) else "feasible" for name in runs}
    target("each answer is right", all(run.status == expected[name] for name, run in runs.items()))


def table_1() -> None:
    hard = {name: files()[name] for name in HARD}
    plain = experiment("deterministic", hard, seeds=1, time_limit=PLAIN_LIMIT)
    random = experiment("gomes", hard, seeds=7, time_limit=LIMIT)
    rows = [
        (
            name,
            spell_seconds(median_seconds(plain[name]["deterministic"]), PLAIN_LIMIT),
            spell_seconds(median_seconds(random[name]["gomes"]), LIMIT),
            spell_seconds(max(median_seconds([run]) for run in random[name]["gomes"]), LIMIT),
            cadical(hard[name]),
            " / ".join(paper),
        )
        for name, (_, *paper) in HARD.items()
    ]
    table(("file", "deterministic", "gomes, median", "slowest", "CaDiCaL", "the paper"), rows)
    in_time = all(median_seconds(random[name]["gomes"]) <= wanted for name, (wanted, *_) in HARD.items())
    target("gomes: logistics.d and 3bitadd_32 in 20 s, the others in 120 s", in_time)
