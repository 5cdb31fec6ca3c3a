"""How far the model's flat geometry is from the true one. Runs are on the work clock, which no machine affects."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import salsa
from benchmarks.common import table
from salsa.problems.satellite.tables import accuracy
from tests.support import orbits

TARGETS, MINUTES = 200, 15
# Revolutions a day, the largest angle, and the option turn_margin.
CASES = ((14.58, 30, 0), (14.58, 45, 0), (15.5, 30, 0), (15.5, 45, 0), (14.58, 30, 3))


def flat_and_true() -> None:
    def rows(folder: Path) -> Iterator[tuple[object, ...]]:
        for motion, limit, margin in CASES:
            rng, lines = np.random.default_rng(1), orbits.elements(motion=motion)
            points = orbits.near_track(lines, orbits.EPOCH, rng.uniform(0, 60 * MINUTES, TARGETS), 500, rng)
            targets = [(f"T{n}", *at, rng.integers(10, 100), n % 7 == 0, limit) for n, at in enumerate(points)]
            orbits.write_pass(folder, lines, orbits.EPOCH, MINUTES, targets)
            instance = salsa.read(folder, options={"turn_margin": margin})
            result = salsa.solve("auto", instance, time_limit=0.5, clock="work", workers=1)
            turns = list(accuracy.turns(instance.data, result.solution))
            errors = [abs(turn.true - turn.modelled + margin) for turn in turns if turn.is_tight]
            lacks = [turn.true - turn.allowed for turn in turns if turn.true - turn.allowed >= accuracy.NEGLIGIBLE]
            yield (
                *(f"{instance.data.track.options.altitude:.0f} km", f"{limit}°", margin, result.objective),
                *(
                    f"{np.mean([turn.true for turn in turns]):.1f} s",
                    f"{np.mean(errors):.1f} s",
                    f"{max(errors):.1f} s",
                ),
                *(f"{len(lacks)} of {len(turns)}", f"{max(lacks, default=0):.1f} s"),
            )

    with tempfile.TemporaryDirectory() as folder:
        columns = ("altitude", "largest angle", "`turn_margin`", "gain", "mean turn", "mean error", "largest error")
        table((*columns, "turns that lack time", "by at most"), rows(Path(folder)))
