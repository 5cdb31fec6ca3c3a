"""Where the satellite is during the pass, by Skyfield.

Vectors are in metres, fixed to the Earth, and along the last axis. Times are seconds from the start of the pass.
"""

from datetime import datetime, timedelta
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from salsa.errors import InputError

from .tle import Elements

Array = NDArray[np.float64]

# Between two samples this far apart, a straight line stays within 20 m of a low orbit.
STEP = 4.0
# In km. No orbit lasts below the first, and above the second the ground is not even roughly flat.
LOWEST, HIGHEST = 100, 3000


@attrs.frozen(eq=False)
class Orbit:
    """Samples of it. `heights` are above the ellipsoid, and `track` has the points below the satellite."""

    start: datetime
    times: Array
    positions: Array
    velocities: Array
    heights: Array
    track: Array

    def position(self, times: Array | float) -> Array:
        return self._between(self.positions, times)

    def velocity(self, times: Array) -> Array:
        return self._between(self.velocities, times)

    def _between(self, samples: Array, times: Array | float) -> Array:
        return np.stack([np.interp(times, self.times, axis) for axis in samples.T], axis=-1)

    def moment(self, seconds: float) -> datetime:
        return self.start + timedelta(seconds=round(seconds, 3))


def propagate(elements: Elements, start: datetime, seconds: float) -> Orbit:
    from skyfield.framelib import itrs
    from skyfield.iokit import Loader
    from skyfield.sgp4lib import EarthSatellite
    from skyfield.toposlib import wgs84

    # The built-in tables of leap seconds need no file and no download.
    scale = Loader(".").timescale(builtin=True)
    satellite = EarthSatellite(elements.first.text, elements.second.text, ts=scale)
    times = np.linspace(0, seconds, 2 + int(seconds / STEP))
    moments = scale.from_datetime(start) + times / 86400
    _check_survival(satellite, elements, moments)
    place = satellite.at(moments)
    heights = wgs84.height_of(place).m
    if not heights.min() >= 1000 * LOWEST:
        raise InputError(f"{elements.first.place}: the orbit has decayed: in the pass it is below {LOWEST} km")
    if heights.max() > 1000 * HIGHEST:
        raise InputError(
            f"{elements.first.place}: the satellite is {heights.max() / 1000:,.0f} km high in the pass;"
            f" the model is for low orbits, up to {HIGHEST:,} km"
        )
    position, velocity = place.frame_xyz_and_velocity(itrs)
    return Orbit(start, times, position.m.T, velocity.m_per_s.T, heights, wgs84.subpoint_of(place).itrs_xyz.m.T)


def _check_survival(satellite: Any, elements: Elements, moments: Any) -> None:
    """Long after an orbit has decayed, SGP4 gives positions again. So the whole way from the epoch is tried."""
    from sgp4.api import SGP4_ERRORS

    model = satellite.model
    days = np.linspace(0, moments[-1] - satellite.epoch, 2000)
    errors, _, _ = model.sgp4_array(np.full(len(days), model.jdsatepoch), model.jdsatepochF + days)
    if errors.any():
        first = np.flatnonzero(errors)[0]
        raise InputError(
            f"{elements.first.place}: by {elements.epoch + timedelta(days=days[first]):%Y-%m-%d %H:%M} UTC the orbit"
            f" has decayed or is impossible (SGP4: {SGP4_ERRORS[errors[first]]})"
        )


def on_ground(latitudes: Array, longitudes: Array) -> Array:
    from skyfield.toposlib import wgs84

    return np.array(wgs84.latlon(latitudes, longitudes).itrs_xyz.m.T)
