"""Tables with named columns, and the book that holds them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from types import TracebackType
from typing import Self

from salsa.errors import InputError, quote, suggest
from salsa.io.tables.body import Body
from salsa.io.tables.conventions import Conventions, TableOptions
from salsa.io.tables.grid import Grid, key
from salsa.io.tables.header import resembling
from salsa.io.tables.layout import SOLUTION, Layout, for_book, for_single_table, parse_renamings, titles_of
from salsa.io.tables.report import Report
from salsa.io.tables.row import LARGEST, Row
from salsa.io.tables.sources import given_at, is_workbook, read_files, read_grids, table_names

Known = tuple[Mapping[str, object], str]


class _Collecting:
    """Inside `with`, a refused cell gives a stand-in, and all errors are raised together at the end."""

    report: Report

    @property
    def remarks(self) -> list[str]:
        """A note for each guess, and for all that was ignored. The list grows as cells are read."""
        return self.report.remarks

    def __enter__(self) -> Self:
        self.report.__enter__()
        return self

    def __exit__(self, kind: object, raised: BaseException | None, traceback: TracebackType | None) -> None:
        self.report.__exit__(kind, raised, traceback)


class Table(Body, _Collecting):
    """Iterating gives the rows below the header, without the empty ones."""

    def __iter__(self) -> Iterator[Row]:
        for number, cells in self.body:
            # In a sheet, a note beside the table is harmless. In a CSV file, cells may have moved.
            if self.grid.delimiter and any(extra := cells[len(self.header) :]) and number not in self.refused:
                error = InputError(
                    f"{self.grid.place}, row {number}: {quote(next(filter(None, extra)))} lies beyond the last column;"
                    f" a cell that contains {self.grid.delimiter!r} needs quotation marks"
                )
                self.report.refuse(error, self.grid.place, number)
                self.refused[number] = {None}
            yield Row(self, number, cells)

    def refuse(self, cause: str, column: int | None = None) -> None:
        """For a fault of the header, or of its title at that position."""
        place = self.header_place + ("" if column is None else f", column {column + 1}")
        self.report.refuse(InputError(f"{place}: {cause}"), self.grid.place)

    def by_pair(self, column: str, largest: float = LARGEST, **keys: Known) -> dict[tuple[str, str], float]:
        """A number for pairs of names. `keys` gives their two columns, each with its known names and their kind."""

        def name(row: Row, title: str) -> str:
            (names, kind), text = keys[title], row.text(title, needed=True)
            return text if text in names else row.known(title, names, kind, row.label(title, title))

        (first, second), numbers, rows = keys, {}, dict[tuple[str, str], int]()
        for row in self:
            pair = name(row, first), name(row, second)
            if rows.setdefault(pair, row.number) != row.number and all(pair):
                row.refuse(first, f"already has a {column} for the {second} {pair[1]}, in row {rows[pair]}")
            numbers[pair] = row.real(column, None, -largest, largest)
        return numbers


class Book(_Collecting):
    """The tables of a folder or a workbook. One that is not needed has no rows if it is absent or empty.

    Read them inside `with Book(...) as book`, so that the user sees all errors at once.
    """

    def __init__(self, path: Path, layouts: Sequence[Layout], options: TableOptions) -> None:
        self.report, self._tables = Report(), dict[str, Table]()
        path = given.folder if (given := given_at(path)) else path
        renamings = for_book(parse_renamings(options.columns), layouts)
        titles = {layout.name: titles_of(layout, renamings) for layout in layouts}
        grids = read_grids(path, titles, options.encoding, self.remarks)
        conventions = Conventions(options, grids.values(), self.report)
        self.remarks.extend(_ignored_tables(path, layouts, grids))
        with self.report:
            for layout in layouts:
                try:
                    table = Table(layout, _grid_for(layout, grids, path), conventions, renamings)
                except InputError as error:
                    self.report.refuse(error, layout.name)
                else:
                    self._tables[layout.name] = table
                    table.check_header()
            for entry in renamings if len(self._tables) == len(layouts) else ():
                if not any(table.titles.has(entry) for table in self._tables.values()):
                    tables = (self[layout] for layout in layouts if entry.column_in(layout) is not None)
                    hint = suggest(entry.title, [title for table in tables for title in table.header if title])
                    raise InputError(f"option columns: {quote(entry.title)} is not a header of {path}{hint}")

    def __getitem__(self, layout: Layout) -> Table:
        return self._tables[layout.name]


def read_table(path: Path, layout: Layout, options: TableOptions, more_sheets: Collection[str] = ()) -> Table:
    """One table, such as a solution, from a CSV file or a workbook. Like a book, it is best read inside `with`.

    `more_sheets` names those that `write_table` put beside it, which are ignored without a note.
    """
    report, renamings = Report(), for_single_table(parse_renamings(options.columns), layout)
    titles = {layout.name: titles_of(layout, renamings)}
    (grid,) = read_files({layout.name: path}, titles, options.encoding, report.remarks, more_sheets).values()
    with Table(layout, grid, Conventions(options, [grid], report), renamings) as table:
        table.check_header(f"{SOLUTION}.")
    return table


def _grid_for(layout: Layout, grids: Mapping[str, Grid], path: Path) -> Grid:
    grid = grids.get(layout.name)
    if grid is None and layout.needed:
        wanted = f"sheet {layout.name}" if is_workbook(path) else f"file {layout.name}.csv"
        raise InputError(f"{path}: there is no {f'table {layout.name}' if given_at(path) else wanted}")
    if grid is None or not (grid.rows or layout.needed):
        return Grid(layout.name, [(1, list(layout.required))])
    return grid


def _ignored_tables(path: Path, layouts: Sequence[Layout], grids: Mapping[str, Grid]) -> Iterator[str]:
    read = set(map(key, grids))
    others = [name for name in table_names(path) if key(name) not in read]
    meant = {resembling(layout.name, others): layout.name for layout in layouts if layout.name not in grids}
    place = given.PLACE if (given := given_at(path)) else path
    for name in others:
        yield f"{place}: the table {quote(name)} was ignored" + (
            f"; did you mean {meant[name]}?" if name in meant else ""
        )
