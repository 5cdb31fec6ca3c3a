"""Cells that hold times of day or numbers of minutes."""

import math
import re

from salsa.plugin.tables import Row, parse_clock

ANY_LENGTH = (0, math.inf)
HOURS_IN_A_DAY = 24

_DASH = re.compile(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*")
_MINUTES = re.compile(r"\d{1,15}(\.\d+|,\d\d?)?", re.ASCII)
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+")


class Times:
    """It remembers how times were written: plans answer in the same way, and hours may pass for minutes."""

    def __init__(self) -> None:
        self.has_clock = False
        self._largest_number: tuple[float, Row, str] | None = None

    def spans(self, row: Row, both: str, first: str, last: str) -> list[tuple[float, float]]:
        """From the column `both`, as in 08:00-12:00|14:00-17:00, or else from the other two."""
        opens, closes = self._time(row, first), self._time(row, last)
        if row.says_nothing(both):
            is_given = (opens, closes) != (None, None) and row.is_sound(first, last)
            return [(opens or 0.0, math.inf if closes is None else closes)] * is_given
        if (opens, closes) != (None, None):
            row.refuse(both, f"stands beside a time in {first} or {last}; give only one of them")
        spans = []
        for item in row.items(both):
            times = [self._part(row, both, part) for part in _DASH.split(item)]
            if len(times) != 2 or times[0] is None or times[1] is None:
                row.refuse(both, "is not a span such as 08:00-12:00 or 480-720", item)
            else:
                spans.append((times[0], times[1]))
        return spans

    def _time(self, row: Row, column: str) -> float | None:
        if row.says_nothing(column):
            return None
        text = row.text(column)
        if (time := self._clock(text)) is not None:
            return time
        if _DATE.search(text):
            row.refuse(column, "has a date; write a time such as 08:30, or 32:30 for the next day")
            return None
        time = row.duration(column, usual=ANY_LENGTH)
        if ":" in text or text[-1].isalpha():
            self.has_clock = True
        else:
            self._count_number(time, row, column)
        return time

    def _part(self, row: Row, column: str, text: str) -> float | None:
        if not _MINUTES.fullmatch(text):
            return self._clock(text)
        self._count_number(time := float(text.replace(",", ".")), row, column)
        return time

    def _clock(self, text: str) -> float | None:
        time = parse_clock(text)
        self.has_clock |= time is not None
        return time

    def _count_number(self, time: float, row: Row, column: str) -> None:
        if time > (self._largest_number[0] if self._largest_number else 0):
            self._largest_number = time, row, column

    def note_doubts(self) -> None:
        if self._largest_number and (self.has_clock or self._largest_number[0] <= HOURS_IN_A_DAY):
            _, row, column = self._largest_number
            row.note(column, "was read as minutes, like any bare number; write a time of day as 08:30")
