"""The runs of all terms on one instance, and the measure that tells them apart."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, cast

import attrs
from scipy.stats import rankdata

from salsa.lab.benching.gaps import GapCurve, Reference
from salsa.lab.benching.records import Record, levels
from salsa.lab.comparing import CONFIDENCE, Shift, mann_whitney, shift
from salsa.lab.tails import Cutoff, RunLengths
from salsa.language import Term
from salsa.plugin import Objective
from salsa.search.operators.restart import RESTART
from salsa.search.operators.schedules import CONSTANT
from salsa.search.sorts import Search

# With more terms than this, each is compared with the first only.
MOST_RIVALS = 6


class Duel(NamedTuple):
    first: str
    second: str
    measure: str
    shift: Shift | None
    p_value: float
    winner: str | None


def deciding_level(runs: Sequence[Record]) -> int | None:
    """The first part of the objective in which the runs differ."""
    columns = zip(*(levels(run.objective) for run in runs if run.objective is not None), strict=True)
    return next((level for level, column in enumerate(columns) if len(set(column)) > 1), None)


def rivals(terms: Sequence[str]) -> list[tuple[str, str]]:
    first, *others = terms
    return list(combinations(terms, 2)) if len(others) < MOST_RIVALS else [(first, other) for other in others]


def run_lengths(runs: Sequence[Record], unit: str) -> RunLengths:
    sound = [run for run in runs if not run.error]
    return RunLengths([getattr(run, unit) for run in sound], [run.is_finished for run in sound])


def advised_restarts(runs: Sequence[Record]) -> tuple[Cutoff, Term] | None:
    """For a plain randomised search. The cutoff counts nodes, so that each try pays for its descent too."""
    if any(run.restarts or run.iterations for run in runs) or len({run.nodes for run in runs}) < 2:
        return None
    best = run_lengths(runs, "nodes").best_cutoff()
    return best and (best, RESTART(CONSTANT(best.cutoff), cast(Search, runs[0].strategy), unit="nodes"))


class Comparison:
    """Gaps are to `reference`: the best-known value, or else the best run's. Without any objective there is none."""

    def __init__(self, instance: str, terms: dict[str, list[Record]]) -> None:
        self.instance, self.terms = instance, terms
        self.runs = [run for runs in terms.values() for run in runs]
        valued = [run for run in self.runs if run.objective is not None]
        self.best = max(valued, key=lambda run: run.score or 0.0).objective if valued else None
        self.width, self.level = len(levels(self.best)), 0
        self.best_known = self.runs[0].best_known
        self.reference: Reference | None = None
        if valued:
            subject = valued[0].subject
            parts = levels(self.best_known)[: self.width] or levels(self.best)
            reference = Reference(parts, subject.problem.maximises_on(subject.instance.data))
            columns = zip(*(reference.shortfalls(run.objective) for run in valued), strict=True)
            self.level = next((level for level, column in enumerate(columns) if any(column)), 0)
            self.reference = reference._replace(level=self.level)
        self.beats_best_known = bool(
            self.best_known is not None and self.reference and self.reference.lead(self.best) > 0
        )

    def label(self, level: int) -> str:
        return "objective" if self.width == 1 else f"objective, part {level + 1}"

    def value(self, objective: Objective) -> float:
        return levels(objective)[self.level]

    def gap(self, objective: Objective) -> float:
        """For charts: in percent of the reference, but plain where that is 0."""
        assert self.reference
        is_relative = self.reference.parts[self.level]
        return self.reference.gap(objective) if is_relative else self.reference.shortfall(objective)

    def curve(self, run: Record) -> GapCurve:
        """The primal gap cannot be negative, so a best-known value that was beaten gives way to the best run."""
        reference = self.reference
        if reference and self.beats_best_known:
            reference = reference._replace(parts=levels(self.best))
        return GapCurve.of(run, reference)

    def measured(self, run: Record, time_limit: float | None) -> Record:
        """The run with its gap and its primal integral. Without a limit, the longest run takes its place."""
        if time_limit is None or math.isinf(time_limit):
            time_limit = max(each.seconds for each in self.runs)
        gap = self.reference.gap(run.objective) if self.reference and run.objective is not None else None
        return attrs.evolve(run, gap=gap, primal_integral=self.curve(run).integral(time_limit))

    def reaches_best_known(self, run: Record) -> bool:
        if self.best_known is None or self.reference is None or run.objective is None:
            return False
        return self.reference.lead(run.objective) >= 0

    def seconds_to_best(self, run: Record) -> float:
        return run.answered_after if run.is_solved and run.objective == self.best else math.inf

    def duels(self) -> Iterator[Duel]:
        return iter(self._duels)

    @cached_property
    def _duels(self) -> list[Duel]:
        return [self.duel(*pair) for pair in rivals(list(self.terms))]

    def duel(self, first: str, second: str) -> Duel:
        """On the objective, or where that never differs on the time to reach it. An unsolved run ranks last."""
        sides = self.terms[first], self.terms[second]
        level = deciding_level([*sides[0], *sides[1]])

        def value(run: Record) -> float:
            return run.answered_after if level is None else levels(run.objective)[level]

        def merit(run: Record) -> tuple[float, ...]:
            if not run.is_solved:
                return (-math.inf,)
            sign = 1 if run.subject.problem.maximises_on(run.subject.instance.data) else -1
            return (-run.answered_after,) if level is None else tuple(sign * part for part in levels(run.objective))

        ranks = {key: rank for rank, key in enumerate(sorted({merit(run) for side in sides for run in side}))}
        ranked = [[ranks[merit(run)] for run in side] for side in sides]
        solved = [[value(run) for run in side if run.is_solved] for side in sides]
        p_value, ahead = mann_whitney(*ranked), first if _wins_more(*ranked) else second
        measure = "seconds to the answer" if level is None else self.label(level)
        difference = shift(*solved) if all(solved) else None
        return Duel(first, second, measure, difference, p_value, ahead if p_value < 1 - CONFIDENCE else None)


def _wins_more(first: Sequence[int], second: Sequence[int]) -> bool:
    ranks = rankdata([*first, *second])
    return bool(ranks[: len(first)].mean() > ranks[len(first) :].mean())
