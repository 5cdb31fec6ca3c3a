"""Re-planning a semester that has lost one GTA, beside CP-SAT."""

from collections.abc import Iterator
from pathlib import Path

import attrs

import salsa
from benchmarks.common import WORKERS, judge, table, target
from benchmarks.gta.quality import FOLDER, RECORDED
from salsa.problems.gta.instance import Plan

SEEDS, SECONDS, PEER_SECONDS = (1, 2, 3), 5, 40


def without_one(folder: Path) -> tuple[salsa.Instance, Plan]:
    """A plan that is the same on each machine, and the semester without the GTA who has the most posts in it."""
    instance = salsa.read(folder)
    plan = salsa.solve("auto", instance, clock="work", time_limit=1, workers=WORKERS).solution
    semester = instance.data.semester
    held = semester.workloads(plan)
    gone = max(held, key=lambda name: len(held[name]))
    rest = attrs.evolve(semester, gtas={name: gta for name, gta in semester.gtas.items() if name != gone})
    return attrs.evolve(instance, data=attrs.evolve(instance.data, semester=rest)), [row for row in plan if row[1]]


def one_gone() -> None:
    from benchmarks.gta import cpsat_model

    is_as_good = []

    def rows() -> Iterator[tuple[str, ...]]:
        for name in RECORDED:
            instance, old = without_one(FOLDER / name)
            results = [
                salsa.solve("auto", instance, replan=old, seed=seed, time_limit=SECONDS, workers=WORKERS)
                for seed in SEEDS
            ]
            plan, is_optimal, taken = cpsat_model.solve(instance.data.semester, PEER_SECONDS, set(old))
            *ours, theirs = (
                (judge(FOLDER / name, instance, each)[0], -len(set(old).difference(each)))
                for each in (*(result.solution for result in results), plan)
            )
            is_as_good.append(min(ours) >= theirs)
            worst, best, peer = (f"{filled}, {-changes}" for filled, changes in (min(ours), max(ours), theirs))
            yield name, worst, best, peer + f", proved in {taken:.1f} s" * is_optimal

    table(("instance", "auto, worst seed: filled, changes", "best seed", "CP-SAT"), rows())
    target("each seed fills as many posts as CP-SAT, with as few changes", all(is_as_good))
