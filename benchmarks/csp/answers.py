"""The right answer, and the right count, on files of the XCSP library."""

from benchmarks.common import SHARED, WORKERS, experiment, table, target

FOLDER = SHARED / "data" / "csp"
# None for a satisfiable file without a published count.
SOLUTIONS = {
    "10_6queens-conflicts": None,
    "14_zebra-extension": None,
    "bqwh-15-106-00_X2": 182,
    "composed-25-01-02-0": 0,
    "ehi-85-297-00": 0,
    "frb-30-15-1_c18": None,
    "frb35-17-1_ext": 2,
    "rand-2-30-15-306-230f-01": 12,
}


def answers() -> None:
    rows, right = [], []
    cells = experiment(["auto", "count"], {name: FOLDER / f"{name}.xml" for name in SOLUTIONS}, seeds=1, cores=WORKERS)
    for name, known in SOLUTIONS.items():
        (auto,), (count,) = cells[name].values()
        right.append(auto.status == ("infeasible" if known == 0 else "feasible") and known in (None, count.solutions))
        rows.append((name, auto.status, f"{auto.seconds:.3f} s", count.solutions, f"{count.seconds:.3f} s"))
    table(("file", "auto", "time", "count", "time"), rows)
    target("each answer and each known count is right", all(right))
