"""Two tiers of tasks: those that pay well for their time, and fillers.

Most tasks are fillers, and they win a place only when little room is left. Looking at them last makes a step
about twice as fast.
"""

import numpy as np

from salsa.kernel import Ints, compiled

from ..gains import Gains
from ..tasks import NONE, Tasks

RICH, FILLERS = range(2)
FILLER_SHARE_OF_BEST_RATE = 0.35


@compiled
class Tiers:
    """`members` lists each tier's usable tasks in turn, by time. A filler scores at most `filler_rate`."""

    tasks: Tasks
    members: Ints
    positions: Ints
    filler_rate: float

    def __init__(self, tasks: Tasks, gains: Gains) -> None:
        self.tasks = tasks
        forward = np.arange(0, tasks.start, 2)
        seconds = (tasks.duration[forward] + tasks.settle_time + 1e-3) * (1 + (tasks.twin[forward] != NONE))
        rates = np.array([gains.hoped(strip) for strip in range(tasks.strip_count)]) / seconds
        is_filler = rates < FILLER_SHARE_OF_BEST_RATE * rates.max(initial=0)
        self.filler_rate = float(rates[is_filler].max(initial=0))
        belongs = np.repeat([~is_filler, is_filler], 2, axis=1) & np.isfinite(tasks.closes[: tasks.start])
        self.members = np.ascontiguousarray(np.nonzero(belongs)[1])
        self.positions = np.cumsum(np.pad(belongs, ((0, 0), (1, 0))), dtype=np.int64).reshape(2, -1)

    def position(self, tier: int, time: float) -> int:
        """Where in `members` the tier's strips begin that open at this time or later."""
        return int(self.positions[tier, 2 * self.tasks.strips_opening_before(time)])
