"""Shop and project scheduling."""

from .instance import Placement, Schedule
from .problem import SchedulingProblem

__all__ = ["Placement", "Schedule", "SchedulingProblem"]
