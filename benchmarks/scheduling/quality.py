"""Gaps to the best known values, and times to a proof, beside CP-SAT."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import salsa
from benchmarks.common import SHARED, WORKERS, judge, spell_seconds, table, target
from salsa.problems.scheduling import SchedulingProblem
from salsa.problems.scheduling.data import SchedulingData
from salsa.problems.scheduling.generate import GeneratorOptions, with_plan
from salsa.problems.scheduling.instance import Plan

FOLDER = SHARED / "data" / "scheduling"
SEEDS, EARLY, SECONDS, THREADS = (1, 2, 3), 3, 30, (2, 8)
MOST_GAPS = {"jobshop": 0.01, "fjsp": 0.01, "rcpsp": 0.02}
PROVED = ("ft06.jsp", "ft10.jsp", "orb01.jsp", "ta71.jsp", "mk01.fjs", "j30")
SHOPS = {
    "30 x 10": GeneratorOptions(jobs=30, machines=10, families=5, breaks=3, due=1),
    "20 x 15": GeneratorOptions(jobs=20, machines=15, families=8, breaks=5, due=1, releases=0.5),
    "60 x 5": GeneratorOptions(jobs=60, machines=5, families=4, breaks=2, due=1),
    "75 x 4, flexible": GeneratorOptions(jobs=75, machines=4, flexibility=2, families=5, breaks=3, due=1),
}


def references() -> list[dict[str, str]]:
    with (FOLDER / "reference.csv").open() as file:
        return list(csv.DictReader(file))


def best_known(name: str) -> dict[Path, float]:
    return {
        FOLDER / row["file"]: float(row["best_known"]) for row in references() if row["set"] == name and row["peer_30s"]
    }


def judged(file: Path | None, instance: salsa.Instance, plan: Plan | None, objective: float | None) -> float:
    """A generated shop has no file, and only salsa's checker can read it."""
    if plan is None:
        return math.inf
    if not math.isclose(judge(file, instance, plan) if file else salsa.check(instance, plan), objective):
        raise AssertionError(f"the referee values the plan for {instance.name} otherwise")
    return objective


def ours(file: Path | None, instance: salsa.Instance, seed: int) -> list[float]:
    """After the early seconds, and at the end."""
    runs = (salsa.solve("auto", instance, seed=seed, time_limit=limit, workers=WORKERS) for limit in (EARLY, SECONDS))
    return [judged(file, instance, run.solution, run.objective) for run in runs]


def theirs(file: Path | None, instance: salsa.Instance, seed: int, hint: Plan | None = None) -> list[float]:
    from benchmarks.scheduling.cpsat_model import solve

    runs = [solve(instance.data.workload, SECONDS, threads, seed, hint=hint) for threads in THREADS]
    late = min(judged(file, instance, run.plan, run.objective) for run in runs)
    return [min(run.objective_at(EARLY) for run in runs), late]


def compared(file: Path | None, instance: salsa.Instance, hint: Plan | None = None) -> np.ndarray:
    """The mean objectives in the order of the tables' columns."""
    runs = [[ours(file, instance, seed), theirs(file, instance, seed, hint)] for seed in SEEDS]
    return np.mean(runs, axis=0).T.ravel()


COLUMNS = ("instance", *(f"{who}, {time} s" for time in (EARLY, SECONDS) for who in ("salsa", "CP-SAT")))


def beside_cpsat() -> None:
    means = {}

    def spelt(gaps: np.ndarray) -> Iterator[str]:
        return (f"{gap:.2%}" if gap < math.inf else "no plan" for gap in gaps)

    def rows() -> Iterator[tuple[str, ...]]:
        for name in MOST_GAPS:
            gaps = []
            for file, best in best_known(name).items():
                gaps.append(compared(file, salsa.read(file, "scheduling")) / best - 1)
                yield file.stem, *spelt(gaps[-1])
            means[name] = np.mean(gaps, axis=0)
            yield f"**{name}**", *spelt(means[name])

    table(COLUMNS, rows())
    for name, (_, _, gap, peer) in means.items():
        target(f"{name}: a mean gap of at most {MOST_GAPS[name]:.0%}: {gap:.2%}", gap <= MOST_GAPS[name])
        target(f"{name}: at most a quarter of CP-SAT's gap: {gap / peer:.2f} of it", gap <= peer / 4)


def our_proof(file: Path, instance: salsa.Instance, seed: int, optimum: float) -> float:
    result = salsa.solve("auto", instance, seed=seed, time_limit=SECONDS, workers=WORKERS)
    if result.status == "optimal" and judged(file, instance, result.solution, result.objective) != optimum:
        raise AssertionError(f"a false proof for {file.name}")
    return result.seconds if result.status == "optimal" else math.inf


def their_proof(instance: salsa.Instance, seed: int) -> float:
    from benchmarks.scheduling.cpsat_model import solve

    runs = (solve(instance.data.workload, SECONDS, threads, seed) for threads in THREADS)
    return min(run.seconds if run.is_proved else math.inf for run in runs)


def proofs() -> None:
    slowest = []

    def rows() -> Iterator[tuple[str, ...]]:
        for row in filter(lambda row: row["file"].startswith(PROVED), references()):
            instance = salsa.read(file := FOLDER / row["file"], "scheduling")
            times = [our_proof(file, instance, seed, float(row["best_known"])) for seed in SEEDS]
            slowest.append(max(times))
            peer = np.median([their_proof(instance, seed) for seed in SEEDS])
            yield file.stem, *(spell_seconds(time, SECONDS) for time in (np.median(times), max(times), peer))

    table(("instance", "salsa, median", "salsa, slowest", "CP-SAT, median"), rows())
    target(f"each is proved within {SECONDS} s", max(slowest) <= SECONDS)


def generated(options: GeneratorOptions) -> tuple[salsa.Instance, Plan]:
    """With the plan that the shop was made around. CP-SAT starts from that one, or it may find none."""
    workload, plan = with_plan(options, 1)
    return salsa.Instance(SchedulingProblem(), SchedulingData(workload)), plan


def tardiness() -> None:
    ratios = []

    def rows() -> Iterator[tuple[str, ...]]:
        for name, options in SHOPS.items():
            costs = compared(None, *generated(options))
            ratios.append(costs[2] / costs[3])
            yield name, *(f"{cost:,.0f}" for cost in costs)

    table(COLUMNS, rows())
    target(f"no worse than CP-SAT on any: at most {max(ratios):.2f} of its cost", max(ratios) <= 1)
    target(f"better in the mean: {np.mean(ratios):.2f} of its cost", np.mean(ratios) < 1)
