"""Caseau's experiments, run again: his Tables 1 and 2, and his section 3.2."""

from statistics import mean, stdev

import salsa
from benchmarks.common import table
from benchmarks.satellite.challenge import gap, one_per_core, solve

# In the order of his tables, where they are problems 4, 5, 6, 7, 9 and 10.
NAMES = ("2_13_111", "2_15_170", "2_26_96", "2_27_22", "4_17_186", "3_25_22")
SAFETY_LIMIT = 30

LINK_LNS = "DO(LDS(1,0,0,100), UNTIL(100%, LNS(2,RANDOM(20,40),90, LDS(4,1,7,80))))"


def millions(result: salsa.Result) -> str:
    text = "none" if result.objective is None else f"{result.objective / 1e6:.0f}"
    return text + (" (out of time)" if result.stop_reason == "time" else "")


def propagation() -> None:
    variants = [{"branching": way, "sco": sco} for way in ("chronological", "dynamic") for sco in (False, True)]

    def row(name: str) -> list[str]:
        return [name] + [
            millions(solve("LDS(1,2,7,80)", name, options, time_limit=SAFETY_LIMIT)) for options in variants
        ]

    columns = ("instance", "chronological", "chronological, SCO", "dynamic", "dynamic, SCO")
    table(columns, one_per_core(row, NAMES))


def discrepancies() -> None:
    cutoffs = (5000, 20_000, 100_000)
    terms = {f"DFS, {cutoff // 1000}K": f"RESTART(CONSTANT({cutoff}), DFS(1), times=1)" for cutoff in cutoffs}
    terms |= {f"LDS, {cutoff // 1000}K": f"LDS(1,0,7,80, backtracks={cutoff})" for cutoff in cutoffs}

    def row(name: str) -> list[str]:
        return [name] + [millions(solve(term, name, time_limit=SAFETY_LIMIT)) for term in terms.values()]

    table(("instance", *terms), one_per_core(row, NAMES))


def generators() -> None:
    """On the work clock, so that both generators get exactly the same effort."""

    def gaps(term: str, limit: float, generator: str) -> list[float]:
        def run(seed: int) -> float:
            settings = {"seed": seed, "time_limit": limit, "generator": generator, "clock": "work", "workers": 1}
            return mean(gap(name, solve(term, name, **settings).objective) for name in NAMES)

        return one_per_core(run, range(1, 21))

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
