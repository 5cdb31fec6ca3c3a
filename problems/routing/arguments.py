"""Python's values as the model's numbers, times and matrices. A `ValueError` has the cause, without the place."""

import math
from collections.abc import Mapping
from datetime import time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from salsa.kernel import Floats
from salsa.plugin import as_number, is_several, shown
from salsa.plugin.tables import parse_clock

from .instance import LARGEST_NUMBER
from .validation import MOST_MATRIX_PLACES, rounded


def minutes(value: Any, what: str) -> float:
    """Of a number, a text such as "08:30", a `time` or a `timedelta`."""
    if isinstance(value, timedelta):
        return value / timedelta(minutes=1)
    if isinstance(value, time):
        return 60 * value.hour + value.minute + value.second / 60
    if isinstance(value, str) and (clock := parse_clock(value)) is not None:
        return clock
    if isinstance(value, Real | Decimal):
        return as_number(value, what)
    raise ValueError(f'{what} needs a number or a time such as "08:30", not {shown(value)}')


def span(value: Any, what: str) -> tuple[float, float]:
    ends = list(value) if is_several(value) else []
    if len(ends) != 2:
        raise ValueError(f"{what} must be a pair (from, until), not {shown(value)}")
    return 0.0 if ends[0] is None else minutes(ends[0], what), math.inf if ends[1] is None else minutes(ends[1], what)


def _array(value: Any, what: str) -> Floats:
    try:
        return np.array(value.to_numpy() if hasattr(value, "to_numpy") else value, float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must hold only numbers, in rows of one length") from None


def points(value: Any, is_geographic: bool) -> tuple[Floats, list[Any] | None]:
    """With the names of the places, if a dict or a frame's index has them."""
    names = list(value) if isinstance(value, Mapping) else _index(value)
    array = _array(list(value.values()) if isinstance(value, Mapping) else value, "coordinates")
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"coordinates must have two numbers for each place, not the shape {array.shape}")
    for place, row in zip(names or range(len(array)), array.tolist(), strict=True):
        point(row, f"the coordinates of place {shown(place)}", is_geographic)
    return array, names


def point(value: Any, what: str, is_geographic: bool) -> tuple[float, float]:
    pair = [as_number(each, f"each of {what}") for each in value]
    if len(pair) != 2 or not all(abs(each) <= LARGEST_NUMBER for each in pair):
        raise ValueError(f"{what} must be two finite numbers, not {shown(value)}")
    if is_geographic and not (abs(pair[0]) <= 90 and -180 <= pair[1] <= 360):
        raise ValueError(f"{what} must be a latitude and then a longitude, in degrees, not {shown(value)}")
    return pair[0], pair[1]


def _index(frame: Any) -> list[Any] | None:
    """Of a pandas frame, unless it only counts the rows."""
    labels = list(frame.index) if hasattr(frame, "iloc") else []
    return None if labels == list(range(len(labels))) else labels


def matrix(value: Any, what: str) -> tuple[Floats, list[Any] | None]:
    """With the names of the places, if a dict of dicts or a frame has them."""
    array, names = _labelled(value, what)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not len(array):
        raise ValueError(f"{what} must be a square matrix, not of the shape {array.shape}")
    if len(array) > MOST_MATRIX_PLACES:
        raise ValueError(f"{what} may have at most {MOST_MATRIX_PLACES:,} places, not {len(array):,}")
    array = rounded(array, "none")
    if not (is_sound := (array >= 0) & (array <= LARGEST_NUMBER)).all():
        cell = divmod(int(is_sound.argmin()), len(array))
        origin, destination = (shown(names[index] if names else index) for index in cell)
        raise ValueError(
            f"{what} from {origin} to {destination} must be from 0 to {LARGEST_NUMBER:g}, not {array[cell]}"
        )
    return array, names


def _labelled(value: Any, what: str) -> tuple[Floats, list[Any] | None]:
    if isinstance(value, Mapping):
        if not all(isinstance(row, Mapping) for row in value.values()):
            raise ValueError(f"as a dict, {what} must have a dict of destinations for each place")
        return _array([[row.get(name, math.nan) for name in value] for row in value.values()], what), list(value)
    if not hasattr(value, "columns"):
        return _array(value, what), None
    titles, names = list(value.columns), _index(value)
    if len(titles) == len(value) + 1:
        names, titles = list(value[titles[0]]), titles[1:]
        value = value[titles]
    array = _array(value, what)
    if len(titles) != len(array):
        return array, None
    # A frame that was read from a file has texts for titles, and may have numbers in its index.
    columns = {str(title): position for position, title in enumerate(titles)}
    if names is None:
        is_counted = columns.keys() == set(map(str, range(len(array))))
        names = list(range(len(array))) if is_counted else None if titles[:1] == ["column_0"] else titles
    if names is None:
        return array, None
    if missing := [name for name in names if str(name) not in columns]:
        raise ValueError(f"{what} has a row for {shown(missing[0])}, but no such column")
    return array[:, [columns[str(name)] for name in names]], names
