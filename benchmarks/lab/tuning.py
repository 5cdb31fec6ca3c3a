"""Tuning on some instances, judged on others."""

import tempfile
from pathlib import Path
from statistics import mean

import numpy as np

import salsa
from benchmarks.common import SHARED, WORKERS, Cells, experiment, table, target
from benchmarks.satellite.challenge import file_of, gap

EXAMPLES = Path(__file__).parent.parent.parent / "examples"
SEEDS = 5
CASEAU = """
DO(LDS(1,2,7,80),
   THEN(UNTIL(64%, LOOP(100, LNS(2,RANDOM(20,40),90, LDS(4,1,C(7),80)))),
        UNTIL(100%, THEN(LOOP(100, LNS(2,RANDOM(20,80),80, LDS(1,2,7,80))),
                         LOOP(100, LNS(4,RANDOM(80,160),80, LDS(4,0,7,80)))))))
"""


def beside_auto(terms: dict[str, object], files: dict[str, Path], seconds: float) -> Cells:
    """`auto` has both cores, as it is meant to. The others get one each."""
    cells = experiment(terms, files, seeds=SEEDS, time_limit=seconds)
    auto = experiment("auto", files, seeds=SEEDS, time_limit=seconds, cores=WORKERS)
    return {name: cells[name] | auto[name] for name in files}


def satellite() -> None:
    """The six large instances go alternately to tuning and to testing, in the order of their size."""
    training, test = ("2_13_111", "2_15_170", "2_26_96"), ("4_17_186", "3_25_22", "2_27_22")
    tuning = salsa.tune("ANY(builder)", map(file_of, training), budget=1200, time_limit=2, workers=WORKERS)
    print(tuning)
    cells = beside_auto({"tuned": tuning.term, "Caseau's": CASEAU}, {name: file_of(name) for name in test}, 2)
    gaps = {name: [mean(gap(name, run.objective) for run in cell) for cell in cells[name].values()] for name in test}
    table(("instance", *cells[test[0]]), [(name, *(f"{each:.3f}%" for each in row)) for name, row in gaps.items()])
    print(f"Mean gaps: {', '.join(f'{mean(column):.3f}%' for column in zip(*gaps.values(), strict=True))}")
    target("it beats Caseau's term on each test instance", all(tuned < his for tuned, his, _ in gaps.values()))
    target("it is within 0.2% of auto on each", all(tuned - auto <= 0.2 for tuned, _, auto in gaps.values()))


def _improve(problem: str, folder: Path, training: list[str], test: list[str], seconds: float) -> None:
    files = {name: folder / name for name in test}
    template, seen = EXAMPLES / f"{problem}_template.txt", [folder / name for name in training]
    tuning = salsa.tune(template, seen, test=files, budget=600, time_limit=seconds, workers=WORKERS)
    print(tuning)
    cells = beside_auto({"start": tuning.start, "tuned": tuning.term}, files, seconds)

    def average(runs: list) -> str:
        return ", ".join(f"{part:.8g}" for part in np.atleast_1d(np.mean([run.objective for run in runs], 0)).round(4))

    table(("instance", *cells[test[0]]), [(name, *map(average, cell.values())) for name, cell in cells.items()])
    target("it is significantly better on instances that it did not see", tuning.is_better)


def tail() -> None:
    training = ["grid-d1-p20-h15", "grid-d1-p40-h7", "amadeus-A01"]
    _improve("tail", SHARED / "data" / "tail", training, ["grid-d0.7-p30-h30", "grid-d1-p40-h30", "amadeus-B01"], 1)


def generated_tail() -> None:
    """Instances for tuning and for testing are alike here, as an airline's schedules are from week to week."""
    names = [f"week-{seed}" for seed in range(10)]
    with tempfile.TemporaryDirectory() as folder:
        for seed, name in enumerate(names):
            salsa.generate("tail", Path(folder, name), {"days": 7, "aircraft": 60, "types": 6}, seed)
        _improve("tail", Path(folder), names[:6], names[6:], 1)


def gta() -> None:
    training = ["semester-1", "semester-2", "semester-5"]
    _improve("gta", SHARED / "data" / "gta", training, ["semester-4", "semester-6", "faculty-700"], 0.5)
