"""Python's values as the model's numbers, times and setups. A `ValueError` has the cause, without the place."""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

import numpy as np

from salsa.plugin import as_number, as_text, is_several, shown

from .breaks import merged
from .instance import LARGEST_NUMBER, MINUTE, Breaks
from .setups import Setups, check_families, from_pairs

# Less than this is the noise of floats, as in 1.1 * 60.
NOISE = 1e-9


def is_missing(value: Any) -> bool:
    """As an empty cell of a data frame is."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, float | np.floating | np.datetime64 | np.timedelta64) and bool(value != value)


def label(value: Any) -> str:
    """Of a job or a family. One missing value turns a frame's whole numbers into floats."""
    if is_missing(value):
        return ""
    return as_text(int(value) if isinstance(value, float) and value.is_integer() else value)


def amount(value: Any, what: str, low: float = 0) -> float:
    number = as_number(value, what)
    if not low <= number <= LARGEST_NUMBER:
        raise ValueError(f"{what} must be from {low:,} to {LARGEST_NUMBER:,}, not {shown(value)}")
    return number


def whole(value: Any, what: str, low: int = 0) -> int:
    if type(value) is int and low <= value <= LARGEST_NUMBER:
        return value
    number = amount(value, what, low)
    if abs(number - round(number)) > NOISE:
        raise ValueError(f"{what} must be a whole number, not {shown(value)}; round it, or count in a smaller unit")
    return round(number)


def length(value: Any, what: str, low: int = 0) -> int:
    """Of a number, or of a `timedelta` in minutes."""
    if isinstance(value, timedelta | np.timedelta64):
        minutes = value / (MINUTE if isinstance(value, timedelta) else np.timedelta64(1, "m"))
        if minutes % 1:
            raise ValueError(f"{what} must be in whole minutes, not {value}; round it")
        value = int(minutes)
    return whole(value, what, low)


def as_date(value: Any, ends_day: bool = False) -> datetime | None:
    """None if it is no date. A day without a time stands for its beginning, or else for its end."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = (datetime if ":" in value else date).fromisoformat(value.strip())
    if isinstance(value, np.datetime64):
        value = (value if np.datetime_data(value.dtype)[0] == "D" else value.astype("datetime64[us]")).item()
    if is_missing(value) or not isinstance(value, date):
        return None
    if not isinstance(value, datetime):
        return datetime.combine(value, time()) + timedelta(days=ends_day)
    # A fixed offset, because Python adds to a time in a named zone as the clock shows it.
    offset = value.utcoffset()
    return datetime.combine(value.date(), value.time(), None if offset is None else timezone(offset))


class Clock:
    """It turns dates into minutes since the origin."""

    def __init__(self, origin: Any) -> None:
        self.origin, self._zone = as_date(origin), getattr(origin, "tzinfo", None)
        if origin is not None and self.origin is None:
            raise ValueError(f"origin must be a date and time, not {shown(origin)}")
        if self.origin and (self.origin.second or self.origin.microsecond):
            raise ValueError(f"origin must be a whole minute, not {origin}; use .replace(second=0, microsecond=0)")

    def time(self, value: Any, what: str, ends_day: bool = False, may_be_past: bool = False) -> int:
        if isinstance(value, int) or (moment := as_date(value, ends_day)) is None:
            if isinstance(value, str | time):
                raise ValueError(f'{what} must be a number, or a date such as "2026-03-02 08:00", not {shown(value)}')
            return length(value, what, -LARGEST_NUMBER if may_be_past else 0)
        if self.origin is None:
            raise ValueError(f"{what} is a date, so say when the schedule begins, with origin=...")
        if moment.tzinfo and not self.origin.tzinfo:
            raise ValueError(f"{what} has a time zone, so the origin needs one too")
        if self._zone and not moment.tzinfo:
            # A zone of pytz gives its offset only for a time that has no zone yet.
            moment = moment.replace(tzinfo=timezone(self._zone.utcoffset(moment)))
        if moment < self.origin and not may_be_past:
            raise ValueError(f"{what} {value} lies before the origin {self.origin}")
        if (moment - self.origin) % MINUTE:
            raise ValueError(f"{what} must be a whole minute, not {value}; round it")
        return length(moment - self.origin, what, -LARGEST_NUMBER)

    def limit(self, value: Any, what: str, may_be_past: bool = False) -> int | None:
        """A time by which something should end, if there is one."""
        if is_missing(value) or (isinstance(value, float) and value == math.inf):
            return None
        return self.time(value, what, ends_day=True, may_be_past=may_be_past)

    def release(self, value: Any) -> int:
        return 0 if is_missing(value) else max(0, self.time(value, "release", may_be_past=self.origin is not None))

    def breaks(self, value: Any) -> Breaks:
        """Of one pair, or of several."""
        if value is None:
            return ()
        rows = value.to_numpy() if hasattr(value, "columns") else value
        pairs, spans = list(rows) if is_several(rows) else [rows], []
        for pair in pairs if not pairs or any(map(is_several, pairs)) else [pairs]:
            if not is_several(pair) or len(ends := list(pair)) != 2:
                raise ValueError(f"breaks must be pairs (start, end), not {shown(pair)}")
            is_dated = self.origin is not None
            start = self.time(ends[0], "a break's start", may_be_past=is_dated)
            end = self.time(ends[1], "a break's end", ends_day=True, may_be_past=is_dated)
            if end < start:
                raise ValueError(f"a break ends at {ends[1]}, before it starts at {ends[0]}")
            spans.append((start, end))
        return merged(spans)


def setup_times(value: Any) -> Setups:
    """The rows of a matrix without labels are the families 0, 1 and so on."""
    if hasattr(value, "columns"):
        value = _frame_as_dicts(value)
    if not isinstance(value, Mapping):
        rows = [list(row) if is_several(row) else [] for row in value] if is_several(value) else []
        if not rows or any(len(row) != len(rows) for row in rows):
            raise ValueError("setups must be a square matrix, a dict of pairs, a dict of dicts or a data frame")
        check_families(len(rows))
        value = {first: dict(enumerate(row)) for first, row in enumerate(rows)}
    if all(isinstance(row, Mapping) for row in value.values()):
        value = {(first, second): cell for first, row in value.items() for second, cell in row.items()}
    times = {}
    for pair, cell in value.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"a key of setups must be a pair of families (from, to), not {shown(pair)}")
        first, second = map(label, pair)
        times[first, second] = 0 if is_missing(cell) else length(cell, f"the setup from {first} to {second}")
    return from_pairs(times)


def _frame_as_dicts(frame: Any) -> dict[Any, Any]:
    """Its rows are named by its index, by its first column, or else as its columns are."""
    titles = list(frame.columns)
    columns, names = [list(frame[title]) for title in titles], list(getattr(frame, "index", range(len(frame))))
    is_counted = names == list(range(len(frame)))
    if is_counted and [label(title).lower() for title in titles[:2]] == ["from", "to"] and len(titles) == 3:
        return {(first, second): cell for first, second, cell in zip(*columns, strict=True)}
    if is_counted and len(titles) == len(names) + 1:
        names, titles, columns = columns[0], titles[1:], columns[1:]
    elif is_counted and len(titles) != len(names):
        raise ValueError("a frame of setups needs a row and a column for each family, or the columns from, to and time")
    elif is_counted and set(map(label, titles)) != set(map(label, names)):
        names = titles = names if titles[0] == "column_0" else titles
    rows = zip(*columns, strict=True)
    return {name: dict(zip(titles, row, strict=True)) for name, row in zip(names, rows, strict=True)}
