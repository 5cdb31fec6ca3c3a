"""Gaps to the best known values, beside PyVRP."""

import csv
import math
import multiprocessing
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import salsa
from benchmarks.common import SHARED, WORKERS, judge, table, target

FOLDER = SHARED / "data" / "routing"
SEEDS, EARLY, SECONDS = (1, 2, 3), 3, 30
MOST_SMALL_CITIES = 100


def references(name: str) -> dict[Path, float]:
    with (FOLDER / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name and (row["peer_30s"] or name == "tsp")]
    return {FOLDER / row["file"]: float(row["best_known"]) for row in rows}


def judged(file: Path, instance: salsa.Instance, plan: object, cost: float) -> float:
    if plan is not None and not math.isclose(judge(file, instance, plan), cost):
        raise AssertionError(f"the referee values the plan for {file.name} otherwise")
    return cost


def costs(file: Path, seed: int) -> list[float]:
    """Those of salsa and of PyVRP after the early seconds, and then at the end."""
    from benchmarks.routing import pyvrp_model

    instance = salsa.read(file, "routing")
    ours = [salsa.solve("auto", instance, seed=seed, time_limit=limit, workers=WORKERS) for limit in (EARLY, SECONDS)]
    early, late = (judged(file, instance, result.solution, result.objective) for result in ours)
    with multiprocessing.get_context("spawn").Pool(WORKERS) as pool:
        runs = pool.starmap(pyvrp_model.solve, [(file, WORKERS * seed + k, EARLY, SECONDS) for k in range(WORKERS)])
    return [early, min(run[0] for run in runs), late, min(judged(file, instance, plan, cost) for _, cost, plan in runs)]


def beside_pyvrp() -> None:
    means = {}

    def spelt(gaps: np.ndarray) -> Iterator[str]:
        return (f"{gap:.2%}" if gap < math.inf else "no plan" for gap in gaps)

    def rows() -> Iterator[tuple[str, ...]]:
        for name in ("cvrp", "vrptw", "pcvrptw"):
            gaps = []
            for file, best in references(name).items():
                gaps.append(np.mean([costs(file, seed) for seed in SEEDS], axis=0) / best - 1)
                yield file.stem, *spelt(gaps[-1])
            means[name] = np.mean(gaps, axis=0)
            yield f"**{name}**", *spelt(means[name])

    table(("instance", *(f"{who}, {time} s" for time in (EARLY, SECONDS) for who in ("salsa", "PyVRP"))), rows())
    for name, (_, _, ours, theirs) in means.items():
        target(f"{name}: at most half of PyVRP's gap: {ours / theirs:.2f} of it", ours <= theirs / 2)
    target(f"cvrp: at most 0.3%: {means['cvrp'][2]:.3%}", means["cvrp"][2] <= 0.003)


def travelling_salesman() -> None:
    small, large = list[float](), list[float]()

    def rows() -> Iterator[tuple[object, ...]]:
        for file, best in references("tsp").items():
            instance = salsa.read(file, "routing")
            is_small = len(instance.data.day.visits) < MOST_SMALL_CITIES

            def is_optimal(found: salsa.Incumbent, best: float = best) -> bool:
                return found.objective == best

            settings = {"time_limit": SECONDS, "workers": WORKERS, "on_best": is_optimal if is_small else None}
            gaps = [salsa.solve("auto", instance, seed=seed, **settings).objective / best - 1 for seed in SEEDS]
            (small if is_small else large).append(float(np.mean(gaps)))
            yield file.stem, f"{np.mean(gaps):.2%}", f"{max(gaps):.2%}"

    table(("instance", "mean gap", "worst"), rows())
    target("the optimum up to 100 cities", max(small) == 0)
    target(f"a mean gap of at most 1% on the large ones: {np.mean(large):.2%}", np.mean(large) <= 0.01)
