"""The figures of a bench as tables, whose first row is the header."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from salsa.lab.benching.comparison import Comparison, advised_restarts, run_lengths
from salsa.lab.benching.ranking import Ranking
from salsa.lab.benching.records import COUNTS as COUNTS
from salsa.lab.benching.records import Bench, Cell, Record, Rows, as_cell, levels
from salsa.lab.benching.records import all_runs as all_runs
from salsa.lab.comparing import CONFIDENCE, holm
from salsa.lab.pages import spell as spell
from salsa.plugin import Objective

# Of gaps and primal integrals.
DECIMALS = 3
# Captions that the page and the paper share.
OVERVIEW = "All instances. The mean gap is over the solved runs, and the primal integral over all runs"
GAPS = "Mean gap of the solved runs, %. Where some runs are unsolved, the number of solved ones follows"
PRIMAL_INTEGRALS = "Mean primal integral, %: the primal gap, averaged over the time limit"
RANKS = "Mean rank over the instances; 1 is the best"
PAIR_TESTS = "Wilcoxon signed-rank tests over the instances, at 5% after Holm's correction for the pairs of a measure"
DUELS = (
    "Mann-Whitney tests over the seeds, at 5%: each by itself, and with Holm's correction for those of all instances"
)


def comparisons(bench: Bench) -> list[Comparison]:
    return [Comparison(instance, terms) for instance, terms in bench.cells.items()]


def spell_objective(objective: Objective) -> str:
    """In full, since a new best value may differ only in its last digit."""
    return " | ".join(f"{part:,.12g}" for part in levels(objective))


def overview(all_comparisons: Sequence[Comparison]) -> Rows:
    has_known = any(comparison.best_known is not None for comparison in all_comparisons)
    header = "term", "runs", "solved", "at the best", "mean gap, %", "median seconds to its answer", "failed"
    yield *header, "primal integral, %", *["at the best known"] * has_known
    for term in all_comparisons[0].terms:
        runs = [(comparison, run) for comparison in all_comparisons for run in comparison.terms[term]]
        times = [run.answered_after if run.is_solved else math.inf for _, run in runs]
        yield (
            term,
            len(runs),
            sum(run.is_solved for _, run in runs),
            sum(comparison.seconds_to_best(run) < math.inf for comparison, run in runs),
            _shown(_mean(run.gap for _, run in runs)),
            _rounded(statistics.median(times)),
            sum(bool(run.error) for _, run in runs),
            _shown(_mean(run.primal_integral for _, run in runs)),
            *[sum(comparison.reaches_best_known(run) for comparison, run in runs)] * has_known,
        )


def by_instance(all_comparisons: Sequence[Comparison], measure: Literal["gap", "primal_integral"]) -> Rows:
    """A column for each term. Instances without any objective have no gaps."""
    has_known = measure == "gap" and any(comparison.best_known is not None for comparison in all_comparisons)
    yield "instance", *["best known"] * has_known, *["best run"] * (measure == "gap"), *all_comparisons[0].terms
    for comparison in all_comparisons:
        if measure == "primal_integral":
            means = (_mean(run.primal_integral for run in runs) for runs in comparison.terms.values())
            yield comparison.instance, *map(_shown, means)
        elif comparison.reference or comparison.best_known is not None:
            values = [comparison.best_known] * has_known + [comparison.best]
            yield comparison.instance, *map(spell_objective, values), *map(_mean_gap, comparison.terms.values())


def _mean_gap(runs: Sequence[Record]) -> Cell:
    mean, solved = _shown(_mean(run.gap for run in runs)), sum(run.gap is not None for run in runs)
    return mean if solved == len(runs) else f"{spell(mean)} ({solved} of {len(runs)})".strip()


def mean_ranks(rankings: Sequence[Ranking]) -> Rows:
    yield "term", *(ranking.measure for ranking in rankings)
    ranks = [ranking.mean_ranks() for ranking in rankings]
    for term in ranks[0] if ranks else ():
        yield term, *(round(column[term], 2) for column in ranks)


def pair_tests(rankings: Sequence[Ranking]) -> Rows:
    yield "measure", "first", "second", "wins", "ties", "losses", "p", "p, Holm", "better"
    for ranking in rankings:
        for test in ranking.pair_tests():
            counts = test.wins, ranking.instances - test.wins - test.losses, test.losses
            p_values = _rounded(test.p_value, 2), _rounded(test.corrected, 2)
            verdict = (test.winner or "no evidence") if ranking.has_enough else "too few instances"
            yield ranking.measure, test.first, test.second, *counts, *p_values, verdict


def summary(all_comparisons: Sequence[Comparison]) -> Rows:
    """Over the solved runs."""
    yield "instance", "term", "measure", "runs", "solved", "mean", "median", "mode", "deviation", "minimum", "maximum"
    for comparison in all_comparisons:
        for term, runs in comparison.terms.items():
            solved = [run for run in runs if run.is_solved]
            for measure, values in _measures(comparison, solved):
                yield comparison.instance, term, measure, len(runs), len(solved), *_describe(values)


def summary_with_gaps(all_comparisons: Sequence[Comparison]) -> Rows:
    """The rows of summary.csv."""
    yield *next(summary([])), "best_known", "mean_gap", "mean_primal_integral"
    for comparison in all_comparisons:
        _, *rows = summary([comparison])
        for row in rows:
            runs = comparison.terms[str(row[1])]
            means = _mean(run.gap for run in runs), _mean(run.primal_integral for run in runs)
            yield *row, *map(as_cell, (comparison.best_known, *means))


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


def corrected_p_values(all_comparisons: Sequence[Comparison]) -> list[list[float]]:
    """For each instance's duels. All are one family, since a reader looks through them all for a finding."""
    corrected = iter(holm([duel.p_value for comparison in all_comparisons for duel in comparison.duels()]))
    return [[next(corrected) for _ in comparison.duels()] for comparison in all_comparisons]


def duels(comparison: Comparison, corrected: Sequence[float] | None = None) -> Rows:
    """Without the `corrected` p-values, the correction is for this instance alone."""
    yield "first", "second", "measure", "first minus second", "95% interval", "p", "better", "p, Holm", "better, Holm"
    for duel, p_value in zip(comparison.duels(), corrected or corrected_p_values([comparison])[0], strict=True):
        ends = [spell(_rounded(end)) for end in duel.shift or ()]
        estimate, interval = (ends[0], f"{ends[1]} to {ends[2]}") if ends else ("", "")
        winner = duel.winner or "no evidence"
        yield (
            duel.first,
            duel.second,
            duel.measure,
            estimate,
            interval,
            _rounded(duel.p_value, 2),
            winner,
            _rounded(p_value, 2),
            winner if p_value < 1 - CONFIDENCE else "no evidence",
        )


def all_duels(all_comparisons: Sequence[Comparison]) -> Rows:
    yield "instance", *next(duels(all_comparisons[0]))
    for comparison, corrected in zip(all_comparisons, corrected_p_values(all_comparisons), strict=True):
        _, *rows = duels(comparison, corrected)
        yield from ((comparison.instance, *row) for row in rows)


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


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return statistics.fmean(present) if present else None


def _shown(value: float | None) -> Cell:
    return "" if value is None else round(value, DECIMALS) or _rounded(value, 2)


def _rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")
