"""Random instances that resemble the challenge's: clustered targets and polygons along a ground track."""

import math
import random

import attrs

from salsa.plugin import option

from .instance import End, Request, Strip, Track

GROUND_SPEED = 6800.0
SCAN_SPEED = 3420.0
SIGHT = 370_000.0
STRIP_WIDTH = 20_000.0
TARGET_LENGTH = 12_900.0
# Twins look this far ahead of the satellite and behind it, and may be this many seconds off.
STEREO_BASE, STEREO_LEEWAY = 200_000.0, 6.0
TINY = {"strips": 9, "seconds": 2, "stereo": 0.3, "polygons": 0.3}


@attrs.frozen
class GeneratorOptions:
    strips: int = option(200, "how many strips", high=100_000)
    seconds: float = option(0.0, "the length of the pass; if 0, 1.2 for each strip")
    polygons: float = option(0.12, "the share of requests that are polygons", high=1)
    stereo: float = option(0.15, "the share of requests that are stereo", high=1)


def generate(options: GeneratorOptions, seed: int) -> Track:
    rng = random.Random(seed)
    track = Track((0, options.strips, abs(seed) % 10**9), {}, {})
    length = GROUND_SPEED * (options.seconds or 1.2 * options.strips)
    regions = [(rng.uniform(0, length), rng.gauss(0, 90_000)) for _ in range(2 + int(length / 500_000))]
    while room := options.strips - len(track.strips):
        region_x, region_y = rng.choice(regions)
        x = SIGHT + min(max(rng.gauss(region_x, 200_000), 0), length)
        y = min(max(rng.gauss(region_y, 90_000), -250_000), 250_000)
        stereo, polygon = room > 1 and rng.random() < options.stereo, rng.random() < options.polygons
        views = min(rng.randint(2, 6) if polygon else 1, room // (1 + stereo))
        _add_request(track, rng, (x, y), views, polygon, stereo)
    return track


def _add_request(
    track: Track, rng: random.Random, centre: tuple[float, float], views: int, polygon: bool, stereo: bool
) -> None:
    request, total = len(track.requests) + 1, 0.0
    for view in range(views):
        length = rng.uniform(10_000, 45_000 if stereo else 80_000) if polygon else TARGET_LENGTH
        surface = round(length * (STRIP_WIDTH * rng.uniform(0.6, 1) if polygon else 10_000) / 1e6, 3)
        x, y = centre[0] + rng.uniform(-8000, 8000), centre[1] + (view - (views - 1) / 2) * STRIP_WIDTH
        index, total = len(track.strips) + 1, total + surface
        for own, twin, base in ((index, index + 1, STEREO_BASE), (index + 1, index, -STEREO_BASE))[: 1 + stereo]:
            ends = [_end(x + side * length / 2, y, base if stereo else 0) for side in (-1, 1)]
            duration = round(length / SCAN_SPEED, 2)
            track.strips[own] = Strip(request, twin if stereo else 0, surface, duration, (ends[0], ends[1]))
    gain = 50_000 if polygon else rng.choice((30_000, 40_000, 40_000, 60_000))
    track.requests[request] = Request(gain, round(total, 3), polygon, stereo)


def _end(x: float, y: float, base: float) -> End:
    """A point is seen while it is within sight; for a twin, only around one angle of view."""
    middle = (x - base) / GROUND_SPEED
    leeway = STEREO_LEEWAY if base else math.sqrt(SIGHT**2 - y**2) / GROUND_SPEED
    return End(round(x), round(y), round(middle - leeway, 2), round(middle + leeway, 2))
