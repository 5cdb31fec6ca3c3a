"""What a bench gives back."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs

from salsa.io.tables.frames import to_frame
from salsa.lab.runs.instances import NamedInstance, solution_from_bytes
from salsa.lab.runs.job import Outcome
from salsa.language import Term
from salsa.plugin import Objective
from salsa.search.run import Settings

Cell = str | float
Rows = Iterator[Sequence[Cell]]
COUNTS = ("nodes", "backtracks", "restarts", "iterations")


@attrs.frozen(kw_only=True)
class Record(Outcome):
    """One run. `term` and `instance` are names.

    `gap` and `primal_integral` are in percent. They are measured from `best_known`, or else from the best run.
    """

    term: str
    instance: str
    seed: int
    strategy: Term = attrs.field(repr=False)
    subject: NamedInstance = attrs.field(repr=False, eq=False)
    best_known: Objective = None
    gap: float | None = None
    primal_integral: float = math.nan

    @classmethod
    def of(cls, outcome: Outcome, name: str, term: Term, instance: NamedInstance, seed: int) -> "Record":
        figures = attrs.asdict(outcome, recurse=False)
        return cls(**figures, term=name, instance=instance.name, seed=seed, strategy=term, subject=instance)

    @property
    def solution(self) -> Any:
        return None if self.solution_file is None else solution_from_bytes(self.subject.instance, self.solution_file)


@attrs.frozen
class Bench:
    """`reused` counts the runs that came from the database."""

    runs: list[Record] = attrs.field(repr=False)
    settings: Settings
    reused: int = attrs.field(default=0, kw_only=True, eq=False)
    on_cluster: bool = attrs.field(default=False, kw_only=True, eq=False)

    @cached_property
    def cells(self) -> dict[str, dict[str, list[Record]]]:
        """The runs by instance and then by term, in the order of their seeds."""
        cells: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
        for run in self.runs:
            cells[run.instance][run.term].append(run)
        return {instance: dict(terms) for instance, terms in cells.items()}

    def frame(self, library: str | None = None) -> Any:
        """The rows of runs.csv, as a frame of pandas or polars."""
        return to_frame(all_runs(self), library)


def levels(objective: Objective) -> list[float]:
    return [] if objective is None else objective if isinstance(objective, list) else [objective]


def as_cell(objective: Objective) -> Cell:
    return "" if objective is None else "|".join(map(str, objective)) if isinstance(objective, list) else objective


def all_runs(bench: Bench) -> Rows:
    width = max(1, *(len(levels(run.objective)) for run in bench.runs))
    parts = ["objective", *(f"objective_{level + 1}" for level in range(1, width))]
    yield (
        "instance",
        "term",
        "seed",
        "status",
        *parts,
        "bound",
        "seconds",
        "best_after",
        "stop_reason",
        *COUNTS,
        "error",
        "best_known",
        "gap",
        "primal_integral",
    )
    for run in (run for terms in bench.cells.values() for runs in terms.values() for run in runs):
        objective: list[Cell] = [*levels(run.objective)] or [""]
        objective += [""] * (width - len(objective))
        bound: list[Cell] = [*levels(run.bound)[:1]] or [""]
        times = run.seconds, run.answered_after if run.is_solved else ""
        counts = (getattr(run, name) for name in COUNTS)
        yield (
            run.instance,
            run.term,
            run.seed,
            run.status,
            *objective,
            *bound,
            *times,
            run.stop_reason,
            *counts,
            run.error,
            as_cell(run.best_known),
            as_cell(run.gap),
            run.primal_integral,
        )
