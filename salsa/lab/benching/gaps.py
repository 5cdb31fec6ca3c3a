"""How far a run is from a reference value: at its end, and over its time.

The primal gap and its integral follow Berthold, "Measuring the impact of primal heuristics", 2013.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from salsa.kernel import Floats
from salsa.lab.benching.records import Record, levels
from salsa.plugin import Objective

# A sum of distances differs by this much from the same number as a table has it.
TOLERANCE = 1e-9
NO_SOLUTION = 100.0


class Reference(NamedTuple):
    """The value that gaps are measured from. Of a lexicographic objective, they are measured in the part `level`."""

    parts: list[float]
    maximise: bool
    level: int = 0

    def shortfalls(self, objective: Objective) -> list[float]:
        """By how much each part is worse than the reference, which may lack the last parts."""
        sign = -1 if self.maximise else 1
        return [
            0.0 if math.isclose(part, own, rel_tol=TOLERANCE, abs_tol=TOLERANCE) else sign * (part - own)
            for part, own in zip(levels(objective), self.parts, strict=False)
        ]

    def lead(self, objective: Objective) -> float:
        """Above 0 if the objective is better than the reference, and below 0 if it is worse."""
        return -next(filter(None, self.shortfalls(objective)), 0.0)

    def shortfall(self, objective: Objective) -> float:
        """Infinite for an early solution that is still behind in a more important part."""
        shortfalls = self.shortfalls(objective)
        return math.inf if any(shortfalls[: self.level]) else shortfalls[self.level]

    def gap(self, objective: Objective) -> float:
        """In percent of the reference, and negative if that is beaten. Any distance from 0 is 100%."""
        shortfall, size = self.shortfall(objective), abs(self.parts[self.level])
        return shortfall and 100 * shortfall / (size or abs(shortfall))

    def primal_gap(self, objective: Objective) -> float:
        """In percent of the larger of the two values, so from 0 to 100. Values of opposite signs are 100% apart."""
        shortfall = max(0.0, self.shortfall(objective))
        size = max(abs(self.parts[self.level]), abs(levels(objective)[self.level]))
        return shortfall and (NO_SOLUTION if shortfall >= size else 100 * shortfall / size)


class GapCurve(NamedTuple):
    """A run's primal gap as a step function. Each gap holds from its time on, and the last one for ever."""

    times: list[float]
    gaps: list[float]

    @classmethod
    def of(cls, run: Record, reference: Reference | None) -> "GapCurve":
        """Without an objective, and for a proof that there is no solution, the answer closes the gap at once."""
        steps = [(0.0, NO_SOLUTION)]
        if reference is None:
            steps += [(run.answered_after, 0.0)] * run.is_solved
        elif run.objective is not None:
            trace = run.trace or [[run.seconds, run.objective]]
            steps += [(seconds, reference.primal_gap(objective)) for seconds, objective in trace]
        return cls([seconds for seconds, _ in steps], [gap for _, gap in steps])

    def at(self, times: Sequence[float] | Floats) -> Floats:
        return np.array(self.gaps)[np.searchsorted(self.times, times, "right") - 1]

    def integral(self, seconds: float) -> float:
        """The mean gap over the first `seconds`."""
        if not seconds:
            return self.gaps[-1]
        shares = np.diff(np.minimum([*self.times, seconds], seconds)) / seconds
        return math.fsum(shares * self.gaps)
