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

    `place` and `points` have a row for each node, and then one more for the end of each vehicle.
    """

    visits: int
    vehicles: int
    place: Ints
    points: Floats
    matrix: Floats
    times: Floats
    has_matrix: bool
    has_times: bool
    is_flat: bool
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
        points = travel.coordinates()[self.place]
        self.is_flat = not (travel.radius or points[:, 2].any())
        self.points = np.ascontiguousarray(points[:, :2] if self.is_flat else points)
        self.radius, self.stretch, self.pace = travel.radius, travel.stretch, 1 / travel.speed
        self.scale, self.shift = ROUNDINGS[travel.rounding]
        self.step = 1 / self.scale if self.scale else 0.0

    def distance(self, origin: int, destination: int) -> float:
        if destination >= self.visits:
            destination += self.vehicles
            if self.place[destination] == NONE:
                return 0.0
        if self.has_matrix:
            return float(self.matrix[self.place[origin], self.place[destination]])
        points = self.points
        east, north = points[origin, 0] - points[destination, 0], points[origin, 1] - points[destination, 1]
        square = east * east + north * north
        distance = math.sqrt(square) if self.is_flat else self.in_space(square, origin, destination)
        distance *= self.stretch
        return float(np.floor(self.scale * distance + self.shift)) * self.step if self.scale > 0 else distance

    def in_space(self, square: float, origin: int, destination: int) -> float:
        up = self.points[origin, 2] - self.points[destination, 2]
        chord = math.sqrt(square + up * up)
        return 2 * self.radius * math.asin(min(1.0, chord / 2)) if self.radius > 0 else chord

    def time(self, origin: int, destination: int, distance: float) -> float:
        """For a leg of this distance."""
        if not self.has_times:
            return distance * self.pace
        place = self.place[destination + self.vehicles if destination >= self.visits else destination]
        return 0.0 if place == NONE else float(self.times[self.place[origin], place])
