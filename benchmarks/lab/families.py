"""Families of instances, each split into those that a tuning sees and those that judge it."""

import csv
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

import salsa
from benchmarks.common import SHARED, experiment
from benchmarks.plugins.tutorial import SOURCES
from benchmarks.satellite.challenge import file_of
from salsa.lab.benching.records import Record
from salsa.lab.comparing import signed_rank

DATA = SHARED / "data"
BUDGET = 60 * float(os.environ.get("SALSA_TUNING_MINUTES", "20"))
SEEDS, SIGNIFICANT = 10, 0.05
# The tunings take many hours. With a folder for their winners, an interrupted benchmark goes on.
WINNERS = os.environ.get("SALSA_TUNING_WINNERS")


class Family(NamedTuple):
    problem: str
    training: str
    test: str
    time_limit: float
    plugin: Path | None = None

    def files(self, names: str) -> dict[str, Path]:
        return {
            name: file_of(name) if self.problem == "satellite" else DATA / self.problem / name for name in names.split()
        }

    def best_known(self, names: str) -> dict[str, float]:
        reference = DATA / self.problem / "reference.csv"
        rows = csv.DictReader(reference.read_text().splitlines()) if reference.exists() else ()
        return {row["file"]: float(row["best_known"]) for row in rows if row["file"] in names.split()}

    def judge(self, terms: Mapping[str, Any]) -> dict[str, list[Record]]:
        """Each term's runs on the test instances, on one core. Without a known value, a gap is to the best run."""
        known = self.best_known(self.test) or None
        cells = experiment(
            terms, self.files(self.test), seeds=SEEDS, time_limit=self.time_limit, best_known=known, problem=self.plugin
        )
        return {term: [run for cell in cells.values() for run in cell[term]] for term in terms}


FAMILIES = {
    "satellite": Family("satellite", "2_13_111 2_15_170 2_26_96", "4_17_186 3_25_22 2_27_22", 1),
    "gta": Family("gta", "semester-1 semester-2 semester-5", "semester-4 semester-6 faculty-700", 1),
    "tail": Family(
        "tail", "grid-d1-p20-h15 grid-d1-p40-h7 amadeus-A01", "grid-d0.7-p30-h30 grid-d1-p40-h30 amadeus-B01", 2
    ),
    "routing": Family(
        "routing", "X-n195-k51.vrp X-n420-k130.vrp X-n733-k159.vrp", "X-n289-k60.vrp X-n586-k159.vrp X-n916-k207.vrp", 1
    ),
    "scheduling": Family(
        "scheduling", "abz7.jsp swv06.jsp ta11.jsp ta31.jsp", "dmu16.jsp ta21.jsp ta41.jsp yn1.jsp", 1
    ),
}
TSP = Family("routing", "att532.tsp pr1002.tsp", "gr666.tsp pr2392.tsp fnl4461.tsp", 1, SOURCES / "fast.py")


def kept(name: str, tune: Callable[..., object], *arguments: Any, **settings: Any) -> salsa.Term:
    """The winner of a tuning, which gives a term file's text. It is not repeated if the folder has that."""
    file = Path(WINNERS, f"{name}-{BUDGET:g}s.txt") if WINNERS else None
    if file and file.exists():
        text = file.read_text(encoding="utf-8")
    else:
        text = str(tune(*arguments, **settings))
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8")
    print(f"{name}:\n{text}", flush=True)
    return salsa.parse(text)


def values(runs: list[Record], measure: str) -> list[float]:
    """`gap` or `primal_integral`. A run without a solution has 100%."""
    return [100.0 if (value := getattr(run, measure)) is None else value for run in runs]


class Difference(NamedTuple):
    """Two means, and the p-value of Wilcoxon's test on the paired runs."""

    ours: float
    theirs: float
    p_value: float

    @classmethod
    def of(cls, ours: list[Record], theirs: list[Record], measure: str) -> "Difference":
        first, second = values(ours, measure), values(theirs, measure)
        return cls(fmean(first), fmean(second), signed_rank(np.subtract(first, second)).p_value)

    @property
    def is_no_worse(self) -> bool:
        return self.ours <= self.theirs or self.p_value >= SIGNIFICANT

    def cells(self) -> tuple[str, str, str]:
        return f"{self.ours:.3g}%", f"{self.theirs:.3g}%", f"{self.p_value:.1g}"
