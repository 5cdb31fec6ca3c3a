"""An instance: a workload with all that is derived from it."""

import attrs

from salsa.plugin import Baseline
from salsa.plugin.tables import ReplanOptions

from .instance import Workload


@attrs.frozen
class SchedulingData:
    workload: Workload
    options: ReplanOptions = attrs.field(factory=ReplanOptions, eq=False)
    baseline: Baseline | None = None
