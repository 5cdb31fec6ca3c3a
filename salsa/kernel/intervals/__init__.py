"""Tasks in time: propagators that narrow the windows of tasks which share a machine or a resource."""

from salsa.kernel.intervals.cumulative import Cumulative
from salsa.kernel.intervals.no_overlap import NoOverlap
from salsa.kernel.intervals.windows import Intervals

__all__ = ["Cumulative", "Intervals", "NoOverlap"]
