"""Made-up satellites with targets below them, and what Skyfield itself says of their angles."""

import csv
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.io import fix_checksum
from skyfield.api import EarthSatellite, load, wgs84

EPOCH = datetime(2026, 3, 1, tzinfo=UTC)
SCALE = load.timescale(builtin=True)


def elements(
    inclination=98.2, node=135.0, eccentricity=0.0001, anomaly=0.0, motion=14.58, drag="10000-4", number=99001
):
    return (
        fix_checksum(f"1 {number}U 26001A   26060.00000000  .00000000  00000-0  {drag} 0  999"),
        fix_checksum(
            f"2 {number} {inclination:8.4f} {node:8.4f} {round(eccentricity * 1e7):07}  90.0000 {anomaly:8.4f}"
            f" {motion:11.8f}    1"
        ),
    )


def place(lines, start, seconds):
    return EarthSatellite(*lines, ts=SCALE).at(SCALE.from_datetime(start) + np.asarray(seconds) / 86400)


def near_track(lines, start, seconds, km, rng):
    """For each time, the latitude and longitude of a point within about so many km of the one below the satellite."""
    points = wgs84.subpoint_of(place(lines, start, seconds)).itrs_xyz.km + rng.uniform(-km, km, (3, len(seconds)))
    x, y, z = points
    return np.degrees([np.arctan2(z, 0.9933 * np.hypot(x, y)), np.arctan2(y, x)]).T.round(4).tolist()


def line_of_sight(satellite, point):
    """At the times of the satellite's `place`, in the celestial frame."""
    return wgs84.latlon(*point).at(satellite.t) - satellite


def off_nadir(satellite, point):
    return 180 - line_of_sight(satellite, point).separation_from(satellite).degrees


def write_pass(folder, lines, start, minutes, targets=(), strips=()):
    """A target is its name, latitude, longitude, gain, stereo and angle. A strip has two places."""
    tables = {
        "targets": [("target", "latitude", "longitude", "gain", "stereo", "max_off_nadir"), *targets],
        "strips": [
            ("strip", "start_latitude", "start_longitude", "end_latitude", "end_longitude", "gain", "stereo"),
            *strips,
        ],
        "tle": [("line1", "line2"), lines],
        "pass": [("start", "end"), (start, start + timedelta(minutes=minutes))],
    }
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder
