"""When points on the ground are in view, and where they lie on the model's plane.

All is done with vectors, to which the poles and the antimeridian are places like any other. Angles are in degrees.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .orbit import Array, Orbit

EARTH_RADIUS = 6_371_000.0
# What turns a point on the WGS 84 ellipsoid into its vertical.
VERTICAL = np.array([1, 1, 1 / (1 - 1 / 298.257223563) ** 2])
# A point's angle is least within this many seconds of the sample that is nearest to it.
NEAR_SECONDS = 120.0
HALVINGS = 22
POINTS_AT_ONCE = 2000


class Windows(NamedTuple):
    """For each point; one that is never in view closes before it opens."""

    opens: Array
    closes: Array


def angle(one: Array, other: Array) -> Array:
    return np.asarray(np.degrees(np.arctan2(np.linalg.norm(np.cross(one, other), axis=-1), np.vecdot(one, other))))


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def off_nadir(orbit: Orbit, points: Array, times: Array | float) -> Array:
    """From the direction to the Earth's centre. Below the horizon it is the zenith angle, which is over 90."""
    position = orbit.position(times)
    zenith = angle(position - points, points * VERTICAL)
    return np.where(zenith > 90, zenith, angle(points - position, -position))


def _pitch(orbit: Orbit, points: Array, times: Array) -> Array:
    """How far ahead the satellite looks."""
    position = orbit.position(times)
    up = _unit(position)
    ahead = _unit(np.cross(np.cross(up, orbit.velocity(times)), up))
    return np.asarray(np.degrees(np.arctan2(np.vecdot(points - position, ahead), np.vecdot(position - points, up))))


def _last(margin: Callable[[Array], Array], inside: Array, outside: Array) -> Array:
    """On the way from `inside` to `outside`, the last time at which the margin is not negative, by bisection."""
    throughout, end = margin(outside) >= 0, outside
    for _ in range(HALVINGS):
        middle = (inside + outside) / 2
        still = margin(middle) >= 0
        inside, outside = np.where(still, middle, inside), np.where(still, outside, middle)
    return np.where(throughout, end, inside)


class Sight:
    """For each point, the `best` time of the pass, its `least` angle then, and the satellite's `height` near it.

    `x` is along the ground track and `y` to its left, both in metres.
    """

    def __init__(self, orbit: Orbit, points: Array) -> None:
        self.orbit, self.points = orbit, points
        ups = _unit(orbit.track)
        parts = np.array_split(points, 1 + len(points) // POINTS_AT_ONCE)
        nearest = np.concatenate([np.argmax(part @ ups.T, axis=1) for part in parts])

        def approach(times: Array) -> Array:
            return off_nadir(orbit, points, times - 0.01) - off_nadir(orbit, points, times + 0.01)

        around = (np.clip(orbit.times[nearest] + side * NEAR_SECONDS, 0, orbit.times[-1]) for side in (-1, 1))
        self.best = _last(approach, *around)
        self.least, self.height = off_nadir(orbit, points, self.best), orbit.heights[nearest]
        self.distance = EARTH_RADIUS * np.radians(angle(points, orbit.track[nearest]))

        travelled = np.append(0, np.cumsum(np.linalg.norm(np.diff(orbit.track, axis=0), axis=1)))
        up, left = ups[nearest], _unit(np.cross(ups, orbit.velocities))[nearest]
        beyond = np.arctan2(np.vecdot(points, np.cross(left, up)), np.vecdot(points, up))
        self.x = travelled[nearest] + EARTH_RADIUS * beyond
        self.y = EARTH_RADIUS * np.radians(90 - angle(points, left))

    def windows(self, limits: Array) -> Windows:
        """While each point is above the horizon, and no further off nadir than its limit."""

        def margin(times: Array) -> Array:
            return limits - off_nadir(self.orbit, self.points, times)

        opens, closes = (_last(margin, self.best, np.full_like(self.best, end)) for end in self.orbit.times[[0, -1]])
        return _unless(self.least > limits, opens, closes)

    def stereo_windows(self, windows: Windows, pitch: float) -> tuple[Windows, Windows]:
        """The parts of the windows in which the satellite looks at least so far ahead, and so far behind."""

        def ahead(times: Array) -> Array:
            return _pitch(self.orbit, self.points, times) - pitch

        def behind(times: Array) -> Array:
            return -_pitch(self.orbit, self.points, times) - pitch

        opens, closes = windows
        return (
            _unless((opens > closes) | (ahead(opens) < 0), opens, _last(ahead, opens, closes)),
            _unless((opens > closes) | (behind(closes) < 0), _last(behind, closes, opens), closes),
        )


def _unless(never: NDArray[np.bool_], opens: Array, closes: Array) -> Windows:
    return Windows(np.where(never, 1.0, opens), np.where(never, 0.0, closes))
