"""Cells that hold dates, or numbers that count from the beginning of the schedule."""

import math
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, timezone

from salsa.errors import InputError, quote
from salsa.plugin.tables import Book, Row, parse_clock

from ..instance import LARGEST_NUMBER, MINUTE
from .cells import part
from .layouts import BREAKS, JOBS, TASKS

ANY_LENGTH = (0, math.inf)
HOURS_IN_A_DAY = 24
ASK_FOR_ORIGIN = 'say when the schedule begins, as in --set origin="2026-03-02 06:00"'

_DATE = re.compile(
    r"\d ?[-/. ] ?\d\d? ?[-/. ] ?\d{2}|\d{4}[-/.]\d|\d{8}[T ]\d|[a-z]{3}\.?,?[-/ ]\d.*\d{2}", re.IGNORECASE
)
_DURATION = re.compile(
    r"-?([\d.,]+ ?(days?|d|hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s)\.?,? ?(and )?)+[\d:]*", re.I
)
_NUMBER = re.compile(r"-?[\d.,]+")
# A date as a spreadsheet counts it, or as in 20260302.
DATE_AS_NUMBER = re.compile(r"[45]\d{4}([.,]\d+)?|20\d\d[01]\d[0-3]\d")
_COLUMNS = ((TASKS, "start"), *((table, name) for table in (TASKS, JOBS) for name in ("release", "due", "deadline")))


def is_date(text: str) -> bool:
    return bool(_DATE.search(text := text[:100])) and not _DURATION.fullmatch(text)


def is_time_of_day(text: str) -> bool:
    return parse_clock(text) is not None


class Times:
    """It finds the origin, and remembers how lengths were written: hours or days may pass for minutes."""

    def __init__(self, book: Book, origin: datetime | None) -> None:
        self.book, self.zone = book, book[TASKS].conventions.zone
        self.latest, self._has_units = 0, False
        self._largest_number: dict[str, tuple[int, Row, str | int]] = {}
        own = list(self._cells(*_COLUMNS))
        pauses = [(row, name) for row, name in self._cells((BREAKS, "start"), (BREAKS, "end")) if not row.text("days")]
        pauses = [(row, column) for row, column in pauses if not is_time_of_day(row.text(column))]
        texts = [row.text(column) for row, column in own + pauses]
        may_be_dates = bool(texts) and all(map(DATE_AS_NUMBER.fullmatch, texts))
        self.has_dates = any(map(is_date, texts)) or (may_be_dates and not all(map(str.isdecimal, texts)))
        self.origin = origin
        if may_be_dates and not self.has_dates:
            row, column = (own + pauses)[0]
            self.has_dates = origin is not None and _is_near(texts[0], origin)
            if not self.has_dates:
                row.note(column, "was read as a number; if it stands for a date, write it like 2026-03-02")
        if self.has_dates and origin is None:
            self.origin = self._first_day(own or pauses)

    def _cells(self, *columns: tuple[object, str]) -> Iterator[tuple[Row, str]]:
        for layout in (TASKS, JOBS, BREAKS):
            wanted = [column for table, column in columns if table is layout and column in self.book[layout].columns]
            rows = self.book[layout] if wanted else ()
            yield from ((row, column) for row in rows for column in wanted if not row.says_nothing(column))

    def _first_day(self, cells: list[tuple[Row, str]]) -> datetime:
        moments = [(self._moment(row, column), row, column) for row, column in cells]
        sound = [moment for moment, row, column in moments if row.is_sound(column)] or [moments[0][0]]
        origin = min(sound).replace(hour=0, minute=0, second=0, microsecond=0)
        self.book.remarks.append(
            f"the schedule was taken to begin at {origin:%Y-%m-%d %H:%M}, on the first day that"
            f" {cells[0][0].table.grid.place} names; if not, {ASK_FOR_ORIGIN}"
        )
        return origin

    def _moment(self, row: Row, column: str, ends_day: bool = False) -> datetime:
        if _NUMBER.fullmatch(text := row.text(column)) and not (is_date(text) or DATE_AS_NUMBER.fullmatch(text)):
            row.refuse(column, "is a number, but other times are dates; write them all alike")
        moment = row.day_or_moment(column)
        if ends_day and not isinstance(moment, datetime) and row.is_sound(column):
            row.note(column, "has no time of day; each such date was read as the end of that day")
        return moment if isinstance(moment, datetime) else self.midnight(moment, ends_day)

    def midnight(self, day: date, at_end: bool = False) -> datetime:
        moment = datetime.combine(day, time(), self.zone) + timedelta(days=at_end and day < date.max)
        return moment if (offset := moment.utcoffset()) is None else moment.replace(tzinfo=timezone(offset))

    def time(self, row: Row, column: str, ends: bool = False, may_be_past: bool = False) -> int | None:
        """A time by which something `ends` is rounded down, and a day without a time then stands for its end."""
        if row.says_nothing(column):
            return None
        if self.origin and is_time_of_day(row.text(column)) and ":" in row.text(column):
            row.refuse(column, "has no date; write it like 2026-03-02 08:30")
            return None
        if not (self.has_dates and self.origin):
            minutes = self.length(row, column, may_be_negative=may_be_past, kind="time")
        elif (moment := self._moment(row, column, ends)) and not row.is_sound(column):
            return None
        elif (moment.tzinfo is None) != (self.origin.tzinfo is None):
            row.refuse(column, "and the origin cannot be compared, as only one has a UTC offset; use --set timezone=")
            return None
        else:
            minutes = self._counted(row, column, (moment - self.origin) / MINUTE, ends, may_be_past)
        self.latest = max(self.latest, minutes)
        return minutes if row.is_sound(column) else None

    def _counted(self, row: Row, column: str, minutes: float, ends: bool, may_be_past: bool) -> int:
        if minutes < 0 and not may_be_past:
            row.refuse(column, f"lies before the schedule begins, at {self.origin:%Y-%m-%d %H:%M}")
        elif abs(minutes) > LARGEST_NUMBER:
            row.refuse(column, f"is more than {LARGEST_NUMBER:,} minutes from the beginning of the schedule")
        elif minutes % 1:
            row.note(column, f"was rounded {'down' if ends else 'up'} to a whole minute, and the rest likewise")
        return (math.floor if ends else math.ceil)(minutes) if row.is_sound(column) else 0

    def length(self, row: Row, column: str | int, may_be_negative: bool = False, kind: str = "duration") -> int:
        text = row.text(column)
        if may_be_negative and text.startswith(("-", "\u2212")) and text[1:].strip():
            return -self.length(part(row, column, text[1:].strip()), column, kind=kind)
        minutes = row.minutes(column, usual=ANY_LENGTH)
        index = row.table.columns.get(column, -1) if isinstance(column, str) else column
        if row.table.units.get(index) or (text and not _NUMBER.fullmatch(text)):
            self._has_units = True
        elif minutes > self._largest_number.get(kind, (0,))[0]:
            self._largest_number[kind] = minutes, row, column
        return minutes

    def note_doubts(self) -> None:
        for kind, (largest, row, column) in self._largest_number.items():
            is_short = largest <= HOURS_IN_A_DAY
            if kind == "time" and (self.origin or self._has_units):
                row.note(column, "was read as minutes since the schedule begins, like any bare number")
            elif kind == "duration" and is_short and (self.origin or self._has_units):
                row.note(column, "was read as minutes, like any bare number; write hours as 2h, or as duration (h)")


def _is_near(number: str, origin: datetime) -> bool:
    """Whether the number, as a date, lies within about a year of the origin."""
    year = int(number[:4]) if len(number) == 8 else 1900 + int(number) / 365.25
    return abs(year - origin.year) <= 2


def moment_of_option(book: Book, name: str, text: str, ends_day: bool = False) -> datetime:
    """It is read as a cell of these tables would be."""
    conventions = book[TASKS].conventions
    try:
        moment, has_time = conventions.moment(text, book[TASKS].grid)
        return moment + timedelta(days=ends_day and not has_time)
    except (ValueError, OverflowError) as cause:
        raise InputError(f"option {name}: {quote(text)} {cause}") from None
