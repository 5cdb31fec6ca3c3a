"""The tutorial's plugin, plain and compiled."""

import random
import tempfile
from pathlib import Path
from statistics import median

import salsa
from benchmarks.common import table, target

SOURCES = Path(__file__).parent.parent.parent / "examples" / "plugin" / "salsa_tsp"
COLUMNS, ROWS, SPACING = 20, 10, 100
# No two cities are closer than the spacing, and with an even side a tour needs no longer step.
OPTIMUM = COLUMNS * ROWS * SPACING
SECONDS, SEEDS = 10, range(1, 4)


def _grid(seed: int, path: Path) -> Path:
    cities = [(SPACING * x, SPACING * y) for x in range(COLUMNS) for y in range(ROWS)]
    random.Random(seed).shuffle(cities)
    rows = "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(cities, start=1))
    path.write_text(f"TYPE: TSP\nDIMENSION: {len(cities)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}")
    return path


def speed_up() -> None:
    gaps, rates, rows = dict[str, float](), dict[str, float](), []
    with tempfile.TemporaryDirectory() as folder:
        for form in ("plain", "fast"):
            instances = (salsa.read(_grid(seed, Path(folder, "grid")), SOURCES / f"{form}.py") for seed in SEEDS)
            runs = [salsa.solve("auto", each, seed=seed, time_limit=SECONDS) for seed, each in enumerate(instances)]
            gaps[form] = max(run.objective / OPTIMUM - 1 for run in runs)
            rates[form] = median(run.iterations / run.seconds for run in runs)
            near = [next((at for at, length in run.trace if length <= 1.02 * OPTIMUM), None) for run in runs]
            after = "not always" if None in near else f"{max(near):.2f} s"
            rows.append((f"`{form}.py`", f"{gaps[form]:.2%}", after, f"{rates[form]:,.0f}"))
    table(("form", "worst gap", "within 2% after", "LNS steps a second"), rows)
    print(f"The compiled form makes {rates['fast'] / rates['plain']:.0f} times the steps.")
    target(f"compiled, within 2% of the optimum in {SECONDS} s", gaps["fast"] <= 0.02)
