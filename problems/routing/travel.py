"""Distances and travel times between places, which count from 0."""

import math
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from salsa.kernel import Floats

# For each rounding, a distance d becomes floor(scale * d + shift) / scale.
ROUNDINGS = {
    "nearest": (1.0, 0.5),
    "up": (1.0, 1 - 1e-9),
    "down": (1.0, 0.0),
    "dimacs": (10.0, 0.0),
    "none": (0.0, 0.0),
}
# In kilometres: the mean radius, and the one that TSPLIB uses.
EARTH_RADIUS, TSPLIB_RADIUS = 6371.0088, 6378.388


@attrs.frozen(kw_only=True, eq=False)
class Travel:
    """Distances come from a `matrix`, or else from `points`, which beside a matrix serve only for plots.

    With a `radius`, a point is a latitude and a longitude in degrees, and distances are along great circles. Any
    distance between points is multiplied by `stretch`, and then rounded. A matrix is taken as it is.

    Times come from the matrix `times`, or else are the distances divided by `speed`. From a place to itself both are 0.
    """

    points: Floats | None = None
    matrix: Floats | None = None
    times: Floats | None = None
    radius: float = 0.0
    stretch: float = 1.0
    rounding: str = "none"
    speed: float = 1.0

    @property
    def places(self) -> int:
        return len(self.matrix if self.matrix is not None else self.points if self.points is not None else ())

    def coordinates(self) -> Floats:
        """In three dimensions, in which nearer places are nearer. On a sphere they are in its radii."""
        points = np.zeros((self.places, 2)) if self.points is None else self.points
        if not self.radius:
            return np.column_stack([points, np.zeros((len(points), 3 - points.shape[1]))])
        latitude, longitude = np.radians(points).T
        across = np.cos(latitude)
        return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])

    def distance(self, origins: Any, destinations: Any) -> Any:
        """For places, or arrays of them that broadcast."""
        if self.matrix is not None:
            return np.where(np.equal(origins, destinations), 0.0, self.matrix[origins, destinations])
        axes = self._axes
        distance = np.sqrt(sum(np.square(axis[origins] - axis[destinations]) for axis in axes))
        if self.radius:
            distance = 2 * self.radius * np.arcsin(np.minimum(1.0, distance / 2))
        scale, shift = ROUNDINGS[self.rounding]
        distance = distance * self.stretch
        return np.floor(scale * distance + shift) / scale if scale else distance

    def time(self, origins: Any, destinations: Any) -> Any:
        if self.times is not None:
            return np.where(np.equal(origins, destinations), 0.0, self.times[origins, destinations])
        return self.distance(origins, destinations) / self.speed

    def longest(self) -> tuple[float, float]:
        """No distance, and no time, is longer."""
        if self.matrix is not None:
            distance = float(self.matrix.max(initial=0))
        else:
            across = math.pi * self.radius or math.hypot(*(np.ptp(axis) for axis in self._axes if len(axis)))
            distance = across * self.stretch + 1
        return distance, distance / self.speed if self.times is None else float(self.times.max(initial=0))

    @cached_property
    def _axes(self) -> list[Floats]:
        axes = self.coordinates().T.copy()
        return list(axes if axes[2].any() else axes[:2])
