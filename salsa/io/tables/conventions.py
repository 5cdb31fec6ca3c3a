"""Settling what a cell alone leaves open, once for all tables: from the options, or else from the other cells."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, tzinfo
from functools import cached_property
from typing import NamedTuple

import attrs

from salsa.errors import InputError, quote
from salsa.io.options import option
from salsa.io.tables import dates
from salsa.io.tables.grid import Exact, Grid
from salsa.io.tables.labels import Labels
from salsa.io.tables.moments import NOT_A_DATE, Moment, in_zone, parse_moment, parse_zone
from salsa.io.tables.numbers import is_number, marks_shown
from salsa.io.tables.report import Report, Unsettled

_MARKS = {"point": ".", "comma": ","}
_FULL_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")


@attrs.frozen
class TableOptions:
    """A plugin with more options extends this class."""

    dates: str = option("auto", "the order in a date such as 01/02/2026", words=("auto", *dates.ORDERS))
    decimal: str = option("auto", "the decimal mark in a number such as 1,234", words=("auto", *_MARKS))
    timezone: str = option("none", "of times without an offset, such as UTC, +01:00 or Europe/Paris")
    encoding: str = option("auto", "of CSV files that are not Unicode, such as cp1250")
    # By keyword only, so that the fields of a subclass keep their positions.
    columns: str = option("auto", "other headers, as HEADER=COLUMN or HEADER=TABLE.COLUMN, with commas", kw_only=True)


class Column(NamedTuple):
    """The cells at one position of a table's body."""

    grid: Grid
    body: list[tuple[int, list[str]]]
    position: int

    def cells(self) -> Iterator[tuple[str, int, str]]:
        """Those that are not empty, each after its place and its row."""
        place, index = self.grid.place, self.position
        return ((place, number, row[index]) for number, row in self.body if index < len(row) and row[index])

    def texts(self) -> set[str]:
        return {cell for _, _, cell in self.cells() if not isinstance(cell, Exact)}


class Conventions:
    """Methods raise `ValueError` with the cause, for the caller to add the place.

    Each table adds the `columns` that it reads. `identifiers` names those in which 18.06 or 1-2-10 is a name.
    A reader that knows which days to expect, as that of a plan does, may set `expected_days` to settle their order.
    """

    def __init__(self, options: TableOptions, grids: Iterable[Grid], report: Report | None = None) -> None:
        self.options, self.grids, self.report = options, list(grids), report or Report()
        self.labels = Labels(self.report.remarks)
        self.columns: list[tuple[str, Column]] = []
        self.identifiers: set[str] = set()
        self.expected_days: Collection[date] = ()
        self.first_moment: tuple[str, datetime] | None = None
        self._dates: dict[str, date] = {}
        try:
            self.zone = None if options.timezone.lower() == "none" else parse_zone(options.timezone)
        except ValueError as error:
            raise InputError(f"option timezone: {quote(options.timezone)} {error}") from None

    def moment(self, text: str, grid: Grid, local_zone: Callable[[], tzinfo | None] | None = None) -> Moment:
        moment = parse_moment(text, self._date, grid.serial_zero, self.options.dates)
        if moment.value.tzinfo is None:
            try:
                zone = (local_zone and local_zone()) or self.zone
            except LookupError as unknown:
                raise Unsettled(*unknown.args) from None
            if zone:
                moment = Moment(in_zone(moment.value, zone), moment.has_time)
        self.first_moment = first_text, first = self.first_moment or (text, moment.value)
        if (moment.value.tzinfo is None) != (first.tzinfo is None):
            raise Unsettled(
                f"and {quote(first_text)} cannot be compared, as only one has a UTC offset;"
                " name the zone of the times without one, as in --set timezone=UTC"
            )
        return moment

    def _date(self, match: re.Match[str]) -> date:
        if match[0] not in self._dates:
            self._dates[match[0]] = self._read_date(match)
        return self._dates[match[0]]

    def _read_date(self, match: re.Match[str]) -> date:
        if not (readings := dates.readings(match)):
            raise ValueError(NOT_A_DATE)
        if isinstance(orders := self._date_orders, Unsettled):
            raise orders.with_traceback(None)
        found = {readings[order] for order in orders if order in readings}
        # The option ymd is about years of two digits, and leaves a date such as 14/03/2026 to itself.
        if len(match[4]) == 4 and orders == {dates.YEAR_FIRST}:
            found = set(readings.values())
        if not found:
            order = " or ".join(sorted(orders))
            if order != dates.YEAR_FIRST and (month := int(match[3 if order == dates.DAY_FIRST else 1])) > 12:
                raise ValueError(f"has no month {month}, given the order of day and month ({order})")
            raise ValueError(f"is not a date in the order {order}")
        if len(found) > 1:
            raise Unsettled("could have the day or the month first; say which with --set dates=dmy or --set dates=mdy")
        return found.pop()

    @cached_property
    def _date_orders(self) -> set[str] | Unsettled:
        columns = [column for name, column in self.columns if name not in self.identifiers]
        if self.expected_days:
            own = dates.samples_of(cell for column in columns for cell in column.cells())
            if len(fitting := dates.best_fitting(own, self.expected_days)) == 1:
                return fitting
        if self.options.dates != "auto":
            return {self.options.dates}
        everywhere = ((grid.place, number, cell) for grid in self.grids for number, row in grid.rows for cell in row)
        read = dates.samples_of(cell for column in columns for cell in column.cells())
        samples = read or dates.samples_of(everywhere)
        try:
            possible = dates.common_orders(samples)
        except Unsettled as contradiction:
            return contradiction
        orders, is_sure = dates.place_year(
            possible, samples, self._full_dates() if dates.YEAR_FIRST in possible else ()
        )
        if read and len(orders) > 1:
            # A title or an ignored column may show the order, though another hand may have written it.
            with suppress(Unsettled):
                if len(shown := orders & dates.common_orders(dates.samples_of(everywhere))) == 1:
                    orders, is_sure = shown, False
        if not is_sure and samples:
            (text, place, readings), order = samples[0], min(orders)
            self.report.remarks.append(
                f"{place}: {quote(text)} was read as {readings[order]}, and all such dates in the order {order};"
                f" if that is wrong, use --set dates={' or '.join(sorted(possible - {order}))}"
            )
        return orders

    def _full_dates(self) -> list[date]:
        """Of each column, the first date that spells its year out."""
        found = []
        for _, column in self.columns:
            texts = (text for *_, text in column.cells() if _FULL_YEAR.search(text) and not text.isdecimal())
            if not dates.NUMERIC_DATE.search(text := " ".join(next(texts, "")[:100].split())):
                with suppress(ValueError):
                    found.append(parse_moment(text, self._date).value.date())
        return found

    def decimal_mark(self, text: str, grid: Grid, shown: set[str]) -> tuple[str, bool]:
        """For a text such as 1,234, given the marks that the rest of its column shows; and whether it is sure."""
        if self.options.decimal != "auto":
            return _MARKS[self.options.decimal], True
        marks = shown.union(*self._marks.values())
        # Spreadsheets take to semicolons where the comma is the decimal mark.
        usual = {",": ".", ";": ","}.get(grid.delimiter, "")
        if usual and usual in text and not shown and not self._marks.get(grid.place):
            marks.add(usual)
        if not marks and grid.delimiter == ",":
            marks.add(".")
        if len(marks) != 1:
            raise Unsettled(
                "could have decimals or thousands; say which mark is the decimal one with --set decimal=point or comma"
            )
        mark = marks.pop()
        return mark, bool(shown) or (mark == usual == "." and mark in text)

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        """The decimal marks that each table shows in its columns of numbers."""
        marks: dict[str, set[str]] = {}
        for name, column in self.columns:
            if name not in self.identifiers and all(map(is_number, texts := column.texts())):
                marks.setdefault(column.grid.place, set()).update(marks_shown(texts))
        return marks
