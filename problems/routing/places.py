"""The places of a model in Python, and the travel between them."""

from collections import Counter
from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from salsa.errors import suggest
from salsa.kernel import Floats
from salsa.plugin import as_number, is_several, shown

from . import arguments
from .options import FASTEST, SLOWEST
from .travel import EARTH_RADIUS, ROUNDINGS, Travel
from .validation import rounded


class Places:
    """A `ValueError` has the cause of a fault, without the place."""

    def __init__(
        self, *, travel: Any, times: Any, coordinates: Any, latlon: bool, speed: Any, detour: Any, rounding: str
    ) -> None:
        self.is_geographic, self.rounding, self.detour = bool(latlon), rounding, as_number(detour, "detour")
        self.speed = None if speed is None else as_number(speed, "speed")
        if not isinstance(rounding, str) or rounding not in ROUNDINGS:
            raise ValueError(f"there is no rounding {shown(rounding)}{suggest(str(rounding), ROUNDINGS)}")
        if self.speed is not None and not SLOWEST <= self.speed <= FASTEST:
            raise ValueError(f"speed must be from {SLOWEST:g} to {FASTEST:g}, not {self.speed:g}")
        if not 1 <= self.detour <= 100:
            raise ValueError(f"detour must be from 1 to 100, not {self.detour:g}")
        if times is not None and speed is not None:
            raise ValueError("give times or a speed, not both")
        if travel is None and coordinates is None:
            travel = times
        if travel is not None and self.detour != 1:
            raise ValueError("a detour is for travel by coordinates, not by a matrix")
        matrices = {"times": times, "travel": travel}
        parts = {what: arguments.matrix(value, what) for what, value in matrices.items() if value is not None}
        if coordinates is not None:
            parts["coordinates"] = arguments.points(coordinates, self.is_geographic)
        self.numbers, arrays = _aligned(parts)
        self.matrix = rounded(arrays["travel"], rounding) if "travel" in arrays else None
        self.times = arrays.get("times")
        self.points: list[Any] = arrays["coordinates"].tolist() if "coordinates" in arrays else []

    def number(self, place: Any, what: str) -> int:
        """Of a place's name or position, or of its coordinates."""
        if isinstance(place, Hashable) and place in self.numbers:
            return self.numbers[place]
        if is_several(place):
            if self.matrix is not None or self.times is not None:
                raise ValueError(f"with a matrix, {what} is a name or a row's number, not {shown(place)}")
            point = arguments.point(place, f"the coordinates of {what}", self.is_geographic)
            if point not in self.numbers:
                self.numbers[point] = len(self.points)
                self.points.append(point)
            return self.numbers[point]
        names = [name for name in self.numbers if not is_several(name)]
        if not names:
            raise ValueError(f"{what} must be coordinates, not {shown(place)}; or give Routing travel or coordinates")
        if names == list(range(len(names))):
            raise ValueError(f"{what} must be a whole number from 0 to {len(names) - 1}, not {shown(place)}")
        if twins := [name for name in names if str(name) == str(place)]:
            kind = "a number" if isinstance(twins[0], Real) else f"of the type {type(twins[0]).__name__}"
            raise ValueError(f"{what} {shown(place)} is not known; the place of that name is {kind}")
        raise ValueError(f"{what} {shown(place)} is not known{suggest(str(place), map(str, names))}")

    @property
    def lacks_speed(self) -> bool:
        return self.is_geographic and self.matrix is None and self.times is None and self.speed is None

    def travel(self) -> Travel:
        return Travel(
            points=np.array(self.points, float) if self.points else None,
            matrix=self.matrix,
            times=self.times,
            radius=EARTH_RADIUS if self.is_geographic else 0.0,
            stretch=self.detour,
            rounding=self.rounding if self.matrix is None else "none",
            speed=1.0 if self.speed is None else self.speed / 60,
        )


def _aligned(parts: dict[str, tuple[Floats, list[Any] | None]]) -> tuple[dict[Any, int], dict[str, Floats]]:
    """The number of each place, and the arrays in that order. One without names is taken to be in it."""
    sizes = {what: len(array) for what, (array, _) in parts.items()}
    if len(set(sizes.values())) > 1:
        raise ValueError(
            "the numbers of places differ: " + ", ".join(f"{size} in {what}" for what, size in sizes.items())
        )
    # The order of `travel` is the one that a user would give the others.
    labels = [parts[what][1] for what in ("travel", "times", "coordinates") if what in parts]
    names, arrays = next(filter(None, labels), list(range(max(sizes.values(), default=0)))), {}
    for what, (array, own) in parts.items():
        if twice := [name for name, count in Counter(own or ()).items() if count > 1]:
            raise ValueError(f"{what} has the place {shown(twice[0])} twice")
        rows = {name: row for row, name in enumerate(own or names)}
        if missing := [name for name in names if name not in rows]:
            raise ValueError(f"{what} lacks the place {shown(missing[0])}")
        order = [rows[name] for name in names]
        arrays[what] = array[order] if what == "coordinates" else np.ascontiguousarray(array[np.ix_(order, order)])
    return {name: number for number, name in enumerate(names)}, arrays
