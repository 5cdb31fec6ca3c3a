"""Tables with named columns, whose cells are read as what they should be, or refused with their place."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from salsa.errors import InputError, quote, suggest
from salsa.plugin.tables.conventions import Conventions, TableOptions
from salsa.plugin.tables.grid import MOST_TITLE_ROWS, Grid, key, tidy
from salsa.plugin.tables.numbers import marks_shown, parse_number
from salsa.plugin.tables.sources import is_workbook, read_files, read_grids, table_names
from salsa.plugin.tables.workbook import Exact

LARGEST = 1e12
TOTALS = ("total", "totals", "sum")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|UNCALCULATED)!)")

Known = tuple[Mapping[str, object], str]


class Layout(NamedTuple):
    """What a table must have, and may have. Other columns are left alone."""

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    needed: bool = True


class Table:
    """Iterating gives the rows below the header, without the empty ones. `header` has the titles as they are."""

    def __init__(self, layout: Layout, grid: Grid, conventions: Conventions) -> None:
        self.grid, self.conventions = grid, conventions
        self._marks: dict[int, set[str]] = {}
        position = self._find_header(layout)
        self.header_row, self.header = grid.rows[position]
        self.body = [(number, row) for number, row in grid.rows[position + 1 :] if row != self.header]
        self.columns: dict[str, int] = {}
        known = {key(name): name for name in layout.required + layout.optional}
        for index, title in enumerate(self.header):
            name = known.get(key(title)) or known.get(_without_unit(title))
            if name is None or (key(title) != key(name) and key(name) in map(key, self.header)):
                continue
            if self.columns.setdefault(name, index) != index:
                raise InputError(f"{grid.place}, row {self.header_row}: there are two columns {name}")

    def near_misses(self, layout: Layout) -> Iterator[str]:
        ignored = [title for index, title in enumerate(self.header) if index not in self.columns.values()]
        for name in layout.optional:
            if name not in self.columns and (title := _resembling(name, ignored)):
                yield f"{self.grid.place}: the column {quote(title)} was ignored; did you mean {name}?"

    def _find_header(self, layout: Layout) -> int:
        def missing(position: int) -> list[str]:
            titles = {form(title) for title in self.grid.rows[position][1] for form in (key, _without_unit)}
            return [name for name in layout.required if key(name) not in titles]

        if not self.grid.rows:
            raise InputError(
                f"{self.grid.place}, row 1: it is empty; expected the columns {', '.join(layout.required)}"
            )
        candidates = range(min(len(self.grid.rows), MOST_TITLE_ROWS + 1))
        position = min(
            candidates, key=lambda position: (len(missing(position)), not any(self.grid.rows[position][1][1:]))
        )
        if lacking := missing(position):
            number, titles = self.grid.rows[position]
            found = ", ".join(quote(title) for title in titles[:12] if title)
            raise InputError(f"{self.grid.place}, row {number}: the header lacks {', '.join(lacking)}; it has {found}")
        return position

    def __iter__(self) -> Iterator["Row"]:
        for number, cells in self.body:
            # In a sheet, a note beside the table is harmless. In a CSV file, cells may have moved.
            if self.grid.delimiter and (extra := [cell for cell in cells[len(self.header) :] if cell]):
                raise InputError(
                    f"{self.grid.place}, row {number}: {quote(extra[0])} lies beyond the last column;"
                    f" a cell that contains {self.grid.delimiter!r} needs quotation marks"
                )
            yield Row(self, number, cells)

    def by_pair(self, column: str, largest: float = LARGEST, **keys: Known) -> dict[tuple[str, str], float]:
        """A number for pairs of names. `keys` gives their two columns, each with its known names and their kind."""

        def name(row: Row, title: str) -> str:
            (names, kind), text = keys[title], row.text(title, needed=True)
            return text if text in names else row.known(title, names, kind, row.label(title, title))

        (first, second), numbers, rows = keys, {}, dict[tuple[str, str], int]()
        for row in self:
            pair = name(row, first), name(row, second)
            if rows.setdefault(pair, row.number) != row.number:
                raise row.error(first, f"already has a {column} for the {second} {pair[1]}, in row {rows[pair]}")
            numbers[pair] = row.real(column, None, -largest, largest)
        return numbers

    def decimal_mark(self, text: str, column: int) -> str:
        if column not in self._marks:
            texts = (cells[column] for _, cells in self.body if column < len(cells))
            self._marks[column] = marks_shown(text for text in texts if not isinstance(text, Exact))
        return self.conventions.decimal_mark(text, self.grid.delimiter, self._marks[column])


class Row:
    """A column is a name from the layout, or a position in the header."""

    def __init__(self, table: Table, number: int, cells: list[str]) -> None:
        self.table, self.number, self.cells = table, number, cells

    def _index(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.table.columns.get(column)

    def _cell(self, column: str | int) -> str:
        index = self._index(column)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def error(self, column: str | int, cause: str, value: str | None = None) -> InputError:
        """Its message gives the place and the value, which the cause continues: "is not a number"."""
        title = column if isinstance(column, str) else self.table.header[column]
        shown = self._cell(column) if value is None else value
        place = f"{self.table.grid.place}, row {self.number}, column {title}"
        return InputError(f"{place}: {quote(shown) if shown else 'the cell'} {cause}{self._hint()}")

    def _hint(self) -> str:
        body = self.table.body
        if key(next(filter(None, self.cells))) in TOTALS:
            return "; a row of totals must be removed"
        is_wordy = [not re.search(r"\d", "".join(cells)) for _, cells in body[:2]]
        has_units = self.number == body[0][0] and not all(self.cells) and is_wordy == [True, False]
        return "; a row of units must be removed" if has_units else ""

    def text(self, column: str | int, needed: bool = False) -> str:
        cell = self._cell(column)
        if needed and not cell:
            raise self.error(column, "is empty")
        if cell.startswith("#") and _SPREADSHEET_ERROR.fullmatch(cell):
            raise self.error(column, "is a formula without a result; mend it or recalculate, and save again")
        return str(cell)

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
        if taken.setdefault(name, self.number) != self.number:
            raise self.error(column, f"is there twice; first in row {taken[name]}")
        return name

    def known(self, column: str | int, names: Mapping[str, object], kind: str, name: str | None = None) -> str:
        """The cell, or the `name` taken from it, which must be one of the names."""
        name = self.text(column, needed=True) if name is None else name
        if name not in names:
            raise self.error(column, f"is not a known {kind}{suggest(name, names)}", name)
        return name

    def real(
        self, column: str | int, default: float | None = None, low: float = -LARGEST, high: float = LARGEST
    ) -> float:
        """Without a default, the cell must not be empty."""
        text = self.text(column, needed=default is None)
        if not text:
            return default or 0.0
        try:
            index = self._index(column) or 0
            exact = text.isdecimal() or isinstance(self._cell(column), Exact)
            number = float(text) if exact else parse_number(text, lambda bare: self.table.decimal_mark(bare, index))
        except ValueError as error:
            raise self.error(column, str(error)) from None
        if not low <= number <= high:
            raise self.error(column, f"is not between {low:g} and {high:g}")
        return number

    def whole(self, column: str | int, default: int | None = None, low: int = 0, high: int = 10**9) -> int:
        number = self.real(column, default, low, high)
        if number % 1:
            raise self.error(column, "is not a whole number")
        return int(number)

    def moment(self, column: str | int) -> datetime:
        """Either all moments of a book have a time zone, or none has."""
        text = self.text(column, needed=True)
        try:
            return self.table.conventions.moment(text, self.table.grid)
        except ValueError as error:
            raise self.error(column, str(error)) from None


class Book:
    """The tables of a folder or a workbook. One that is not needed has no rows if it is absent or empty.

    `remarks` tells of what was ignored, but has almost the name of something optional; and of labels spelt in two ways.
    """

    def __init__(self, path: Path, layouts: Sequence[Layout], options: TableOptions) -> None:
        grids = read_grids(path, {layout.name: layout.required for layout in layouts}, options.encoding)
        conventions = Conventions(options, grids.values())
        self._tables, self.remarks = {}, conventions.labels.remarks
        for layout in layouts:
            grid = grids.get(layout.name)
            if grid is None and layout.needed:
                wanted = f"sheet {layout.name}" if is_workbook(path) else f"file {layout.name}.csv"
                raise InputError(f"{path}: there is no {wanted}")
            if grid is None and (name := _resembling(layout.name, table_names(path))):
                self.remarks.append(f"{path}: the table {quote(name)} was ignored; did you mean {layout.name}?")
            if grid is None or not (grid.rows or layout.needed):
                grid = Grid(layout.name, [(1, list(layout.required))])
            self._tables[layout.name] = Table(layout, grid, conventions)
            self.remarks += self._tables[layout.name].near_misses(layout)

    def __getitem__(self, layout: Layout) -> Table:
        return self._tables[layout.name]


def read_table(path: Path, layout: Layout, options: TableOptions) -> Table:
    """One table, such as a solution, from a CSV file or a workbook."""
    (grid,) = read_files({layout.name: path}, {layout.name: layout.required}, options.encoding).values()
    return Table(layout, grid, Conventions(options, [grid]))


def _resembling(name: str, others: Sequence[str]) -> str | None:
    spelt = {key(other[:100]): other for other in others}
    return next((spelt[close] for close in get_close_matches(key(name), spelt, n=1, cutoff=0.8)), None)


def _without_unit(title: str) -> str:
    return key(re.sub(r"[(\[](min|mins|minutes|optional|[$€£]|eur|usd|gbp)\.?[)\]]$", "", title, flags=re.IGNORECASE))
