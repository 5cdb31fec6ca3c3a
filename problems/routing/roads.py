"""Distances and times between nodes, for compiled code."""

import math

import numpy as np

from salsa.kernel import Floats, Ints, compiled

from .instance import Day
from .travel import ROUNDINGS

NONE = -1


def _with_zero_diagonal(matrix: Floats | None) -> Floats:
    table = np.zeros((0, 0)) if matrix is None else np.ascontiguousarray(matrix, float)
    return np.where(np.eye(len(table), dtype=np.bool_), 0.0, table) if table.diagonal().any() else table


@compiled
class Roads:
    """The nodes are the visits, and then one for each vehicle, from which its route starts and at which it ends.

    `place` and the coordinates have an entry for each node, and then one more for the end of each vehicle.
    """

    visits: int
    vehicles: int
    place: Ints
    x: Floats
    y: Floats
    z: Floats
    matrix: Floats
    times: Floats
    has_matrix: bool
    is_plane: bool
    has_times: bool
    radius: float
    stretch: float
    scale: float
    shift: float
    step: float
    pace: float

    def __init__(self, day: Day) -> None:
        travel, fleet = day.travel, [day.types[number] for number in day.vehicles.values()]
        self.visits, self.vehicles = len(day.visits), len(fleet)
        starts, ends = [one.start for one in fleet], [NONE if one.end is None else one.end for one in fleet]
        self.place = np.array([*(visit.place for visit in day.visits), *starts, *ends], np.int64)
        self.matrix, self.times = _with_zero_diagonal(travel.matrix), _with_zero_diagonal(travel.times)
        self.has_matrix, self.has_times = travel.matrix is not None, travel.times is not None
        self.x, self.y, self.z = travel.coordinates()[self.place].T.copy()
        self.is_plane = not (self.has_matrix or travel.radius or self.z.any() or NONE in ends)
        self.radius, self.stretch, self.pace = travel.radius, travel.stretch, 1 / travel.speed
        self.scale, self.shift = ROUNDINGS[travel.rounding]
        self.step = 1 / self.scale if self.scale else 0.0

    def distance(self, origin: int, destination: int) -> float:
        """The usual case is kept so short that it is inlined."""
        destination += self.vehicles * (destination >= self.visits)
        if not self.is_plane:
            return self.any_distance(origin, destination)
        east, north = self.x[origin] - self.x[destination], self.y[origin] - self.y[destination]
        return self.rounded(math.sqrt(east * east + north * north))

    def any_distance(self, origin: int, end: int) -> float:
        if self.place[end] == NONE:
            return 0.0
        if self.has_matrix:
            return float(self.matrix[self.place[origin], self.place[end]])
        east, north, up = self.x[origin] - self.x[end], self.y[origin] - self.y[end], self.z[origin] - self.z[end]
        chord = math.sqrt(east * east + north * north + up * up)
        return self.rounded(2 * self.radius * math.asin(min(1.0, chord / 2)) if self.radius > 0 else chord)

    def rounded(self, distance: float) -> float:
        distance *= self.stretch
        return float(np.floor(self.scale * distance + self.shift)) * self.step if self.scale > 0 else distance

    def time(self, origin: int, destination: int, distance: float) -> float:
        """For a leg of this distance."""
        return self.listed_time(origin, destination) if self.has_times else distance * self.pace

    def listed_time(self, origin: int, destination: int) -> float:
        place = self.place[destination + self.vehicles * (destination >= self.visits)]
        return 0.0 if place == NONE else float(self.times[self.place[origin], place])
