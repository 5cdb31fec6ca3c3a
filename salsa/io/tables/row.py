"""A row whose cells are read as what they should be, or refused with their place."""

import math
import re
from collections.abc import Callable, Hashable, Mapping
from datetime import UTC, date, datetime, tzinfo

from salsa.errors import InputError, quote, suggest
from salsa.io.tables.body import Body
from salsa.io.tables.durations import parse_duration
from salsa.io.tables.grid import SERIAL_ZERO, Exact, is_error, key, tidy
from salsa.io.tables.moments import SERIAL, Moment, parse_zone
from salsa.io.tables.numbers import is_number, parse_number
from salsa.io.tables.report import Unsettled

LARGEST = 1e12
MOST_MINUTES = 10**9
NOTHING = ("", "-", "\u2013", "\u2014", "none", "n/a", "tbd", "tba")
TOTALS = ("total", "totals", "sum")


class Row:
    """A column is a name from the layout, or a position in the header.

    While errors are collected, a refused cell gives a stand-in: an empty text, the number 0, or a day long past.
    """

    def __init__(self, table: Body, number: int, cells: list[str]) -> None:
        self.table, self.number, self.cells = table, number, cells

    def _index(self, column: str | int) -> int | None:
        if isinstance(column, str):
            return self.table.columns.get(column)
        if column in self.table.ignored:
            self.table.mark_read(column)
        return column

    def _cell(self, column: str | int) -> str:
        index = self._index(column)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def _about(self, column: str | int, value: str | None) -> str:
        title = self.table.titles.name_for_errors(column) if isinstance(column, str) else self.table.header[column]
        shown = self._cell(column) if value is None else value
        return f"{self.table.grid.place}, row {self.number}, column {title}: {quote(shown) if shown else 'the cell'}"

    def error(self, column: str | int, cause: str, value: str | None = None) -> InputError:
        """Its message gives the place and the value, which the cause continues: "is not a number"."""
        way_out = self.table.titles.way_out(column) if isinstance(column, str) else ""
        return InputError(f"{self._about(column, value)} {cause}{self._hint() or way_out}")

    def _hint(self) -> str:
        body = self.table.body
        if key(next(filter(None, self.cells))) in TOTALS:
            return "; a row of totals must be removed"
        is_wordy = [not re.search(r"\d", "".join(cells)) for _, cells in body[:2]]
        has_units = self.number == body[0][0] and not all(self.cells) and is_wordy == [True, False]
        return "; a row of units must be removed" if has_units else ""

    def refuse(self, column: str | int, cause: str, value: str | None = None) -> None:
        """Report the `error`, unless the cell has one already. While errors are collected, reading goes on."""
        if self.is_sound(column):
            self.table.report.refuse(self.error(column, cause, value), self.table.grid.place, self.number)
            # A row that is no data at all has just one error.
            self.table.refused.setdefault(self.number, set()).add(None if self._hint() else column)

    def _refuse_for(self, column: str | int, cause: ValueError) -> None:
        report = self.table.report
        if not report.is_collecting or not isinstance(cause, Unsettled) or report.is_new(str(cause)):
            self.refuse(column, str(cause))
        else:
            self.table.refused.setdefault(self.number, set()).add(column)

    def is_sound(self, *columns: str | int) -> bool:
        """Whether none of these cells was refused. Ask before comparing them, as a stand-in means nothing."""
        refused = self.table.refused.get(self.number)
        return not refused or refused.isdisjoint((None, *columns))

    def note(self, column: str | int, guess: str, value: str | None = None, topic: Hashable = None) -> None:
        """Add a remark, worded like an error: "was read as 18:30". A column gets only one on each topic."""
        if self.table.report.is_new((self.table.grid.place, column, topic or guess)):
            self.table.report.remarks.append(f"{self._about(column, value)} {guess}")

    def text(self, column: str | int, needed: bool = False) -> str:
        cell = self._cell(column)
        if needed and not cell:
            self.refuse(column, "is empty")
        if cell.startswith(("#", "Err:")) and is_error(cell):
            self.refuse(column, "is a formula without a result; mend it or recalculate, and save again")
            return ""
        return str(cell)

    def says_nothing(self, column: str | int) -> bool:
        """Whether the cell is empty, or has a word for that, such as n/a, which gets a note."""
        text = self.text(column).lower()
        if text and text in NOTHING:
            self.note(column, "was read as empty, and any other such cell likewise")
        return text in NOTHING

    def items(self, column: str | int) -> list[str]:
        """Separated by `|`."""
        return [item for item in map(tidy, self.text(column).split("|")) if item]

    def label(self, column: str | int, kind: str, text: str | None = None) -> str:
        """The cell, or the `text` taken from it, as the book first spelt that word of this kind."""
        text = self.text(column, needed=True) if text is None else text
        return self.table.conventions.labels.spelling(text, kind, f"{self.table.grid.place}, row {self.number}")

    def new_name(self, column: str, taken: dict[str, int], name: str | None = None) -> str:
        """The cell, or the `name` taken from it, which no earlier row may have. `taken` collects each with its row."""
        name = self.text(column, needed=True) if name is None else name
        if self.is_sound(column) and taken.setdefault(name, self.number) != self.number:
            self.refuse(column, f"is there twice; first in row {taken[name]}")
        return name if self.is_sound(column) else ""

    def known(self, column: str | int, names: Mapping[str, object], kind: str, name: str | None = None) -> str:
        """The cell, or the `name` taken from it, which must be one of the names."""
        name = self.text(column, needed=True) if name is None else name
        if name in names:
            return name
        report = self.table.report
        # The stand-in among the names shows that one of them was refused, and this may be that one.
        is_excused = "" in names and report.errors
        # A table without rows is one fault, however many names it lacks.
        is_repeated = not names and report.is_collecting and not report.is_new(("no names", kind))
        if self.is_sound(column) and not (is_excused or is_repeated):
            self.refuse(column, f"is not a known {kind}{suggest(name, names)}", name)
        return ""

    def _number(self, column: str | int, text: str) -> float:
        if text.isdecimal() or isinstance(self._cell(column), Exact):
            return float(text)
        return parse_number(text, lambda bare: self.table.decimal_mark(bare, self._index(column) or 0))

    def real(
        self, column: str | int, default: float | None = None, low: float = -LARGEST, high: float = LARGEST
    ) -> float:
        """Without a default, the cell must not be empty."""
        text = self.text(column, needed=default is None)
        if not text:
            return default or 0.0
        try:
            number = self._number(column, text)
        except ValueError as error:
            self._refuse_for(column, error)
            return 0.0
        if not low <= number <= high:
            self.refuse(column, f"is not between {low:g} and {high:g}")
            return 0.0
        return number

    def whole(self, column: str | int, default: int | None = None, low: int = 0, high: int = 10**9) -> int:
        number = self.real(column, default, low, high)
        if number % 1:
            self.refuse(column, "is not a whole number")
        return int(number)

    def duration(
        self, column: str | int, default: float | None = None, usual: tuple[float, float] = (10, math.inf)
    ) -> float:
        """In minutes, from 90, 1:30, 1h30 or 1.5 h. Beyond the `usual` minutes, a note doubts the unit."""
        return self._duration(column, default, usual, LARGEST)

    def minutes(
        self, column: str | int, default: int | None = None, usual: tuple[float, float] = (10, math.inf)
    ) -> int:
        """A `duration` in whole minutes."""
        minutes = self._duration(column, default, usual, MOST_MINUTES)
        if minutes % 1 and self._has_unit(column):
            self.note(column, f"was rounded to {round(minutes)} minutes, and the rest likewise", topic="rounding")
        elif minutes % 1:
            self.refuse(column, "is not a whole number; if it is in hours, write it like 1.5h or 1:30")
        return round(minutes)

    def _has_unit(self, column: str | int) -> bool:
        return self._title_unit(column) != 1 or not is_number(self._cell(column))

    def _title_unit(self, column: str | int) -> float:
        return self.table.units.get(self._index(column) or 0) or 1

    def _duration(self, column: str | int, default: float | None, usual: tuple[float, float], high: float) -> float:
        text = self.text(column, needed=default is None)
        if not text:
            return default or 0.0
        try:
            if text.isdecimal() or is_number(text):
                minutes: float | None = self._number(column, text) * self._title_unit(column)
            else:
                minutes = parse_duration(text, lambda part: self._number(column, part))
            if minutes is None:
                raise ValueError("is not a number of minutes, or a duration such as 1:30 or 12h")
            if not 0 <= minutes <= high:
                raise ValueError(f"is not between 0 and {high:g}")
        except ValueError as error:
            self._refuse_for(column, error)
            return 0.0
        # A number that is too small is most likely in hours. With a colon, a large one may be in minutes and seconds.
        if (0 < minutes < usual[0] and not self._has_unit(column)) or (minutes > usual[1] and not text[-1].isalpha()):
            guess = f"was read as {minutes:g} minutes, which is very {'long' if minutes > usual[1] else 'short'}"
            self.note(column, f"{guess}; give the column's cells a unit, as in 12h, 12:00 or 45 min", topic="unit")
        return round(minutes, 6)

    def moment(self, column: str | int, zone: Callable[[], tzinfo | None] | None = None) -> datetime:
        """Either all moments of a book have a UTC offset, or none has.

        For a time without one, `zone` is asked before the option `timezone`. It may raise `LookupError` with a cause.
        """
        moment, has_time = self._moment(column, zone)
        if not has_time:
            self.note(column, "has no time of day; each such date was read as 00:00, when that day begins")
        return moment

    def day_or_moment(self, column: str | int) -> date | datetime:
        """A `moment`, or just the day if the cell has no time."""
        moment, has_time = self._moment(column, None)
        return moment if has_time else moment.date()

    def _moment(self, column: str | int, zone: Callable[[], tzinfo | None] | None) -> Moment:
        text, grid = self.text(column, needed=True), self.table.grid
        try:
            moment = self.table.conventions.moment(text, grid, zone)
        except InputError:
            raise
        except ValueError as error:
            self._refuse_for(column, error)
            return Moment(SERIAL_ZERO)
        if grid.delimiter and SERIAL.fullmatch(text):
            guess = f"was read as {moment.value:%Y-%m-%d %H:%M}, counting days as the 1900 date system does"
            self.note(column, guess, topic="serial")
        return moment

    def zone(self, column: str | int) -> tzinfo:
        """An offset such as +01:00, or a name such as Europe/Paris."""
        try:
            return parse_zone(self.text(column, needed=True))
        except ValueError as error:
            self._refuse_for(column, error)
            return UTC
