"""Vehicle routing."""

from .builder import Routing
from .instance import Route
from .problem import RoutingProblem

__all__ = ["Route", "Routing", "RoutingProblem"]
