"""The challenge's rules, stated plainly. Nothing here is shared with the search."""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from salsa.errors import InvalidSolution

from .instance import End, Options, Plan, Track


class Wording(NamedTuple):
    """How a message names a strip, and a time."""

    strip: Callable[[int], str]
    time: Callable[[float], str]


BY_NUMBER = Wording("strip {}".format, "{:.3f} s".format)


def exact_gain(track: Track, plan: Plan, wording: Wording = BY_NUMBER) -> float:
    """The plan's gain before truncation. Raises `InvalidSolution` for the first broken rule."""
    _check_selection(track, plan, wording)
    starts(track, plan, wording)
    acquired: Counter[int] = Counter()
    for index, _ in plan:
        acquired[track.strips[index].request] += track.strips[index].surface  # type: ignore[assignment]
    payments = []
    for index, surface in acquired.items():
        request = track.requests[index]
        whole = request.surface * (2 if request.stereo else 1)
        payments.append(request.gain * whole * _paid_share(surface / whole if request.polygon else 1.0))
    return math.fsum(payments)


def truncated(gain: float) -> int:
    """A gain that is whole on paper stays so, whichever way its binary sum was rounded."""
    return int(gain + 1e-4)


def _paid_share(share: float) -> float:
    # Strips may add up to slightly more than their polygon; the last piece goes on.
    return float(np.interp(share, (0, 0.4, 0.7, 1), (0, 0.1, 0.4, 1))) + 2 * max(0.0, share - 1)


def _check_selection(track: Track, plan: Plan, wording: Wording) -> None:
    direction_of: dict[int, int] = {}
    for position, (index, direction) in enumerate(plan, start=1):
        if index not in track.strips or direction not in (0, 1):
            raise InvalidSolution(f"acquisition {position}: there is no strip {index} with direction {direction}")
        if index in direction_of:
            raise InvalidSolution(f"acquisition {position}: {wording.strip(index)} is acquired twice")
        direction_of[index] = direction
    for position, (index, direction) in enumerate(plan, start=1):
        twin = track.strips[index].twin
        if twin and direction_of.get(twin) != direction:
            one, other = wording.strip(index), wording.strip(twin).removeprefix("strip ")
            raise InvalidSolution(f"acquisition {position}: {one} needs its twin {other} in the same direction")


def starts(track: Track, plan: Plan, wording: Wording = BY_NUMBER) -> list[float]:
    """The earliest start of each acquisition. Raises `InvalidSolution` if one is too late."""
    found, finish, pointing_at = [], -math.inf, None
    for position, (index, direction) in enumerate(plan, start=1):
        strip = track.strips[index]
        entry, leave = strip.ends[direction], strip.ends[1 - direction]
        arrival = finish + transition(track.options, pointing_at, entry) if pointing_at else finish
        start = max(arrival, entry.earliest, leave.earliest - strip.duration)
        latest = min(entry.latest, leave.latest - strip.duration)
        if start > latest:
            raise InvalidSolution(
                f"acquisition {position}: {wording.strip(index)} in direction {direction} cannot start before "
                f"{wording.time(start)}, but must start by {wording.time(latest)}"
            )
        found.append(start)
        finish, pointing_at = start + strip.duration, leave
    return found


def transition(options: Options, origin: End, target: End) -> float:
    distance = math.sqrt((origin.x - target.x) ** 2 + (origin.y - target.y) ** 2)
    return options.settle_time + 2 * math.atan(distance / (2000 * options.altitude)) / options.slew_rate
