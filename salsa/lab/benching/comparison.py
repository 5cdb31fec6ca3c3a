"""The runs of all terms on one instance, and the measure that tells them apart."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, cast

from scipy.stats import rankdata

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
    def __init__(self, instance: str, terms: dict[str, list[Record]]) -> None:
        self.instance, self.terms = instance, terms
        self.runs = [run for runs in terms.values() for run in runs]
        valued = [run for run in self.runs if run.objective is not None]
        self.best = max(valued, key=lambda run: run.score or 0.0).objective if valued else None
        self.width, self.level = len(levels(self.best)), deciding_level(self.runs) or 0

    def label(self, level: int) -> str:
        return "objective" if self.width == 1 else f"objective, part {level + 1}"

    def value(self, objective: Objective) -> float:
        return levels(objective)[self.level]

    def gap(self, objective: Objective) -> float:
        """In percent of the best that any run found; plain where that is 0."""
        best = self.value(self.best)
        return abs(self.value(objective) - best) * (100 / abs(best) if best else 1)

    def seconds_to_best(self, run: Record) -> float:
        return run.answered_after if run.is_solved and run.objective == self.best else math.inf

    def duels(self) -> Iterator[Duel]:
        first, *others = self.terms
        for pair in combinations(self.terms, 2) if len(others) < MOST_RIVALS else ((first, other) for other in others):
            yield self.duel(*pair)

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
