"""Shop and project scheduling."""

from .builder import Scheduling
from .instance import Placement, Schedule
from .problem import SchedulingProblem

__all__ = ["Placement", "Schedule", "Scheduling", "SchedulingProblem"]
