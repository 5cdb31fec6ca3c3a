"""The bundled terms against the challenge's results."""

from statistics import mean

from benchmarks.common import WORKERS, table, target
from benchmarks.satellite.challenge import BEST, CASEAU, PUBLISHED, ROUNDING, SMALL, gap, runs

SEEDS = (1, 2, 3)
LIMITS = (1, 10, 30)


def auto() -> None:
    results = {
        (name, limit): cell["auto"]
        for limit in LIMITS
        for name, cell in runs("auto", PUBLISHED, seeds=SEEDS, time_limit=limit, cores=WORKERS).items()
    }
    gaps = {(name, limit): mean(gap(name, run.objective) for run in cell) for (name, limit), cell in results.items()}
    values = {name: [run.objective for run in results[name, LIMITS[-1]]] for name in PUBLISHED}
    means = [mean(gaps[name, limit] for name in PUBLISHED) for limit in LIMITS]
    rows = [
        (name, BEST[name], min(values[name]), max(values[name]), *(f"{gaps[name, limit]:.3f}%" for limit in LIMITS))
        for name in PUBLISHED
    ]
    table(
        ("instance", "challenge's best", "worst seed, 30 s", "best seed, 30 s", *(f"gap, {s} s" for s in LIMITS)),
        [*rows, ("mean", "", "", "", *(f"{value:.3f}%" for value in means))],
    )
    target("every run at least Caseau's value", all(min(values[n]) >= CASEAU[n] - ROUNDING for n in PUBLISHED))
    target("mean gap at most 0.1%", means[-1] <= 0.1)
    target("the best value on each instance", all(max(values[n]) >= BEST[n] - ROUNDING for n in PUBLISHED))


def caseau() -> None:
    """All at once, to save most of an hour. Each run gets less than a core, which only makes it harder."""
    runs("caseau", SMALL[:1], seeds=1)  # Compiles.
    cells = runs("caseau", PUBLISHED, seeds=1, time_limit=600, workers=len(PUBLISHED))
    results = {name: cell["caseau"][0] for name, cell in cells.items()}
    ours = {name: gap(name, result.objective) for name, result in results.items()}
    his = {name: gap(name, CASEAU[name]) for name in PUBLISHED}
    rows = [
        (name, result.objective, f"{ours[name]:.2f}%", f"{his[name]:.2f}%", f"{result.seconds:.0f}")
        for name, result in results.items()
    ]
    table(
        ("instance", "value", "gap", "gap in the paper", "seconds"),
        [*rows, ("mean", "", f"{mean(ours.values()):.2f}%", f"{mean(his.values()):.2f}%", "")],
    )
    target("mean gap at most 1.0%", mean(ours.values()) <= 1.0)


def greedy_and_exact() -> None:
    greedy, exact = (
        {name: cell[term][0] for name, cell in runs(term, names, seeds=[0], time_limit=30).items()}
        for term, names in (("greedy", PUBLISHED), ("exact", SMALL))
    )
    rows = []
    for name, result in greedy.items():
        proof = f"{exact[name].status}, {exact[name].nodes} nodes, {exact[name].seconds:.3f} s" if name in exact else ""
        rows.append((name, f"{gap(name, result.objective):.1f}%", result.backtracks, f"{result.seconds:.3f}", proof))
    table(("instance", "greedy: gap", "backtracks", "seconds", "exact"), rows)
    target("greedy never backtracks", all(result.backtracks == 0 for result in greedy.values()))
    target("exact proves the small ones in 30 s", all(result.status == "optimal" for result in exact.values()))
