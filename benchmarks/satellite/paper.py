"""Caseau's experiments, run again: his Tables 1 and 2, and his section 3.2."""

from statistics import mean, stdev

from benchmarks.common import table
from benchmarks.satellite.challenge import gap, runs
from salsa.lab.benching.records import Record

# In the order of his tables, where they are problems 4, 5, 6, 7, 9 and 10.
NAMES = ("2_13_111", "2_15_170", "2_26_96", "2_27_22", "4_17_186", "3_25_22")
SAFETY_LIMIT = 30

LINK_LNS = "DO(LDS(1,0,0,100), UNTIL(100%, LNS(2,RANDOM(20,40),90, LDS(4,1,7,80))))"


def millions(run: Record) -> str:
    text = "none" if run.objective is None else f"{run.objective / 1e6:.0f}"
    return text + (" (out of time)" if run.stop_reason == "time" else "")


def propagation() -> None:
    term = "LDS(1,2,7,80)"
    variants = [
        runs(term, NAMES, seeds=[0], time_limit=SAFETY_LIMIT, options={"branching": way, "sco": sco})
        for way in ("chronological", "dynamic")
        for sco in (False, True)
    ]
    columns = ("instance", "chronological", "chronological, SCO", "dynamic", "dynamic, SCO")
    table(columns, [(name, *(millions(cells[name][term][0]) for cells in variants)) for name in NAMES])


def discrepancies() -> None:
    cutoffs = (5000, 20_000, 100_000)
    terms = {f"DFS, {cutoff // 1000}K": f"RESTART(CONSTANT({cutoff}), DFS(1), times=1)" for cutoff in cutoffs}
    terms |= {f"LDS, {cutoff // 1000}K": f"LDS(1,0,7,80, backtracks={cutoff})" for cutoff in cutoffs}
    cells = runs(terms, NAMES, seeds=[0], time_limit=SAFETY_LIMIT)
    table(("instance", *terms), [(name, *(millions(cells[name][term][0]) for term in terms)) for name in NAMES])


def generators() -> None:
    """On the work clock, so that both generators get exactly the same effort."""

    def gaps(term: str, limit: float, generator: str) -> list[float]:
        cells = runs(term, NAMES, seeds=20, time_limit=limit, generator=generator, clock="work")
        by_seed = zip(*(cells[name][term] for name in NAMES), strict=True)
        return [mean(gap(run.instance, run.objective) for run in of_seed) for of_seed in by_seed]

    rows = []
    for label, term, limit in (
        ("link LNS", LINK_LNS, 0.1),
        ("link LNS", LINK_LNS, 0.5),
        ("auto", "auto", 0.03),
        ("auto", "auto", 0.2),
    ):
        random, even = gaps(term, limit, "random"), gaps(term, limit, "derandomized")
        differences = [one - other for one, other in zip(even, random, strict=True)]
        margin = 2.093 * stdev(differences) / len(differences) ** 0.5  # Student's t for 95% and 20 seeds.
        rows.append(
            (
                label,
                f"{limit} s",
                f"{mean(random):.2f}%",
                f"{mean(even):.2f}%",
                f"{mean(differences):+.2f} ± {margin:.2f}",
            )
        )
    table(("term", "limit", "random", "derandomized", "difference (95%)"), rows)
