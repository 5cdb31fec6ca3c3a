"""The figures of a bench as tables, whose first row is the header."""

import math
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

from salsa.lab.benching.comparison import Comparison, advised_restarts, run_lengths
from salsa.lab.benching.records import COUNTS as COUNTS
from salsa.lab.benching.records import Bench, Cell, Record, Rows, levels
from salsa.lab.benching.records import all_runs as all_runs
from salsa.lab.pages import spell as spell


def comparisons(bench: Bench) -> list[Comparison]:
    return [Comparison(instance, terms) for instance, terms in bench.cells.items()]


def overview(all_comparisons: Sequence[Comparison]) -> Rows:
    yield "term", "runs", "solved", "at the best", "mean gap, %", "median seconds to its answer", "failed"
    for term in all_comparisons[0].terms:
        runs = [(comparison, run) for comparison in all_comparisons for run in comparison.terms[term]]
        gaps = [comparison.gap(run.objective) for comparison, run in runs if run.objective is not None]
        times = [run.answered_after if run.is_solved else math.inf for _, run in runs]
        yield (
            term,
            len(runs),
            sum(run.is_solved for _, run in runs),
            sum(comparison.seconds_to_best(run) < math.inf for comparison, run in runs),
            _rounded(statistics.fmean(gaps)) if gaps else "",
            _rounded(statistics.median(times)),
            sum(bool(run.error) for _, run in runs),
        )


def summary(all_comparisons: Sequence[Comparison]) -> Rows:
    """Over the solved runs."""
    yield "instance", "term", "measure", "runs", "solved", "mean", "median", "mode", "deviation", "minimum", "maximum"
    for comparison in all_comparisons:
        for term, runs in comparison.terms.items():
            solved = [run for run in runs if run.is_solved]
            for measure, values in _measures(comparison, solved):
                yield comparison.instance, term, measure, len(runs), len(solved), *_describe(values)


def _measures(comparison: Comparison, solved: Sequence[Record]) -> Iterator[tuple[str, list[float]]]:
    for level in range(comparison.width):
        yield comparison.label(level), [levels(run.objective)[level] for run in solved]
    if comparison.width == 0:
        yield "seconds", [_rounded(run.seconds) for run in solved]
        yield "backtracks", [run.backtracks for run in solved]


def _describe(values: Sequence[float]) -> list[Cell]:
    if not values:
        return [""] * 6
    ((commonest, count),) = Counter(values).most_common(1)
    deviation: Cell = statistics.stdev(values) if len(values) > 1 else ""
    mode: Cell = commonest if count > 1 else ""
    return [statistics.fmean(values), statistics.median(values), mode, deviation, min(values), max(values)]


def duels(comparison: Comparison) -> Rows:
    yield "first", "second", "measure", "first minus second", "95% interval", "p", "better"
    for duel in comparison.duels():
        ends = [spell(_rounded(end)) for end in duel.shift or ()]
        estimate, interval = (ends[0], f"{ends[1]} to {ends[2]}") if ends else ("", "")
        yield (
            duel.first,
            duel.second,
            duel.measure,
            estimate,
            interval,
            f"{duel.p_value:.2g}",
            duel.winner or "no evidence",
        )


def tails(comparison: Comparison) -> Rows:
    yield "term", "tail index", "best cutoff, nodes", "expected nodes", "without restarts", "saves", "ready term"
    for term, runs in comparison.terms.items():
        tail, advice = run_lengths(runs, "backtracks").tail_index(), advised_restarts(runs)
        index = f"{tail.exponent:.2f}±{tail.margin:.2f}" if tail else ""
        if advice:
            best, ready = advice
            without = "≥ " * any(not run.is_finished for run in runs) + spell(round(best.without))
            saves = f"{1 - best.expected / best.without:.0%}" if best.expected < 0.99 * best.without else "nothing"
            yield term, index, best.cutoff, round(best.expected), without, saves, str(ready)
        elif tail:
            yield term, index, "", "", "", "", ""


def failures(bench: Bench) -> Rows:
    yield "instance", "term", "runs", "what happened"
    causes = Counter((run.instance, run.term, f"{run.status}: {run.error}") for run in bench.runs if run.error)
    for (instance, term, cause), count in causes.items():
        yield instance, term, count, cause


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
