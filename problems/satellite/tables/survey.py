"""From orders and an orbit to the model's strips, with the reason for each order that cannot be acquired."""

from typing import NamedTuple

import attrs
import numpy as np

from salsa.errors import InvalidSolution, quote

from .. import check
from ..instance import Acquisition, End, Options, Request, Strip, Track
from ..tasks import Pass
from .geometry import EARTH_RADIUS, Sight, Windows, angle
from .orbit import Array, Orbit, on_ground
from .orders import Order

FORE, AFT = "fore", "aft"
MOST_UNSEEN_NOTES = 50


class View(NamedTuple):
    """What a strip of the model stands for. `side` is empty unless the order is stereo."""

    order: Order
    side: str
    ends: Array

    @property
    def title(self) -> str:
        return quote(self.order.name) + (f" ({self.side} view)" if self.side else "")


@attrs.frozen(kw_only=True)
class SurveyedPass(Pass):
    """`views` goes by the numbers of strips. The track lacks the orders that are `unseen`, each for a reason."""

    orbit: Orbit
    views: dict[int, View]
    unseen: dict[str, str]
    options: Options

    def wording(self) -> check.Wording:
        return check.Wording(
            strip=lambda number: self.views[number].title,
            time=lambda seconds: f"{self.orbit.moment(seconds):%H:%M:%S.%f}"[:-3] + " UTC",
        )


def survey(orders: list[Order], orbit: Orbit, options: Options, remarks: list[str]) -> SurveyedPass:
    points = on_ground(*np.array([order.ends for order in orders]).reshape(-1, 2).T)
    sight = Sight(orbit, points)
    whole = sight.windows(np.repeat([order.max_off_nadir for order in orders], 2))
    windows = dict(zip(("", FORE, AFT), (whole, *sight.stereo_windows(whole, options.stereo_pitch)), strict=True))
    lengths = EARTH_RADIUS * np.radians(angle(points[::2], points[1::2]))

    in_view = whole.opens <= whole.closes
    altitude = float(np.mean(sight.height[in_view] if in_view.any() else orbit.heights)) / 1000
    turning = attrs.evolve(options, altitude=altitude, settle_time=options.settle_time + options.turn_margin)
    track, views, unseen = Track((0, 0, 0), {}, {}, turning), dict[int, View](), {}
    for index, order in enumerate(orders):
        ends, first, strips = (2 * index, 2 * index + 1), len(views) + 1, {}
        scanning = round(float(lengths[index]) / (1000 * options.scan_speed), 3)
        seconds = max(options.dwell, scanning) if order.seconds is None else order.seconds
        # With a surface of 1 in all, a request pays just its gain.
        request = Request(order.gain, 0.5 if order.stereo else 1.0, polygon=False, stereo=order.stereo)
        sides = ((first, first + 1, FORE), (first + 1, first, AFT)) if order.stereo else ((first, 0, ""),)
        for number, twin, side in sides:
            views[number] = View(order, side, points[2 * index : 2 * index + 2])
            one, other = (_end(sight, windows[side], end) for end in ends)
            strips[number] = Strip(index, twin, request.surface, seconds, (one, other))
        worst = max(ends, key=sight.least.__getitem__)
        if not in_view[worst]:
            unseen[order.name] = _why_out_of_view(order, sight, worst)
        elif not _fits(Track(track.label, {index: request}, strips, turning)):
            unseen[order.name] = _why_too_brief(order, seconds, whole, ends, options)
        else:
            track.requests[index] = request
            track.strips.update(strips)

    end = orbit.moment(orbit.times[-1])
    remarks.append(
        f"the pass is from {orbit.start:%Y-%m-%d %H:%M:%S} to {end:%H:%M:%S} UTC, at {altitude:.0f} km;"
        f" {len(track.requests)} of {len(orders)} targets and strips can be seen"
    )
    remarks += [f"{quote(name)} cannot be seen: {why}" for name, why in list(unseen.items())[:MOST_UNSEEN_NOTES]]
    if (more := len(unseen) - MOST_UNSEEN_NOTES) > 0:
        remarks.append(f"{more} more cannot be seen; a plan that is written as .xlsx lists them all")
    return SurveyedPass(track, remarks=remarks, orbit=orbit, views=views, unseen=unseen, options=options)


def _end(sight: Sight, windows: Windows, point: int) -> End:
    return End(*(float(values[point]) for values in (sight.x, sight.y, *windows)))


def _fits(alone: Track) -> bool:
    """Whether the one request of this track can be acquired, in either direction."""
    for direction in (0, 1):
        try:
            check.starts(alone, tuple(Acquisition(number, direction) for number in alone.strips))
        except InvalidSolution:
            continue
        return True
    return False


def _why_out_of_view(order: Order, sight: Sight, point: int) -> str:
    what, distance = "one of its ends" if order.is_strip else "it", f"{sight.distance[point] / 1000:,.0f} km"
    best, least = sight.best[point], sight.least[point]
    if not 0.1 < best < sight.orbit.times[-1] - 0.1:
        return f"the ground track is nearest to {what} as the pass {'starts' if best < 1 else 'ends'}, {distance} away"
    if least > 90:
        return f"{what} stays below the horizon, {distance} from the ground track"
    return (
        f"{what} is {least:.1f} degrees off nadir at best, at {sight.orbit.moment(best):%H:%M:%S} UTC,"
        f" and its limit is {order.max_off_nadir:g}"
    )


def _why_too_brief(order: Order, seconds: float, whole: Windows, ends: tuple[int, int], options: Options) -> str:
    span = max(whole.closes[end] for end in ends) - min(whole.opens[end] for end in ends)
    need = f"a fore and an aft view of {seconds:g} s, each at a pitch of {options.stereo_pitch:g} degrees or more"
    return (
        f"it is within {order.max_off_nadir:g} degrees of nadir for {span:.1f} s of the pass,"
        f" which does not allow {need if order.stereo else f'an acquisition of {seconds:g} s'}"
    )
