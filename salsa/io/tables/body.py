"""The cells below a header, and what all rows of a table share."""

import re
from collections.abc import Sequence

from salsa.errors import InputError, quote
from salsa.io.tables.conventions import Column, Conventions
from salsa.io.tables.durations import split_unit
from salsa.io.tables.grid import Grid, is_error
from salsa.io.tables.header import find_header
from salsa.io.tables.layout import Layout, Renaming
from salsa.io.tables.numbers import marks_shown


class Body:
    """`header` has the titles as they are, and `columns` the position of each of the layout's columns among them."""

    def __init__(
        self, layout: Layout, grid: Grid, conventions: Conventions, renamings: Sequence[Renaming] = ()
    ) -> None:
        self.grid, self.conventions, self.report = grid, conventions, conventions.report
        position, self.titles = find_header(layout, grid, renamings)
        self.header_row, self.header = grid.rows[position]
        # The header of a frame is not one of its rows.
        self.header_place = f"{grid.place}, row {self.header_row}" if self.header_row else grid.place
        self.columns = self.titles.columns
        self.body = [(number, row) for number, row in grid.rows[position + 1 :] if self._is_data(row)]
        # The minutes in the unit that a column's title names.
        self.units = {index: split_unit(self.header[index])[1] for index in self.columns.values()}
        # For each row, the columns whose cells were refused. None stands for all of them.
        self.refused: dict[int, set[str | int | None]] = {}
        self._marks: dict[int, set[str]] = {}
        self.ignored = {index: f"{grid.place}: {note}" for index, note in self._ignored().items()}
        self.report.remarks += [*(f"{grid.place}: {guess}" for guess in self.titles.guesses()), *self.ignored.values()]
        conventions.columns += [(name, Column(grid, self.body, index)) for name, index in self.columns.items()]
        conventions.identifiers.update(layout.required[:1])

    def _is_data(self, row: list[str]) -> bool:
        """A formula in an ignored column may have been filled down beyond the last row."""
        for index in self.columns.values():
            if index < len(row) and row[index]:
                return row != self.header
        return not all(map(is_error, filter(None, row)))

    def _ignored(self) -> dict[int, str]:
        width = max((len(row) for _, row in self.body), default=0)
        untitled = {index for index in range(width) if index >= len(self.header) or not self.header[index]}
        rows = self.body if untitled else []
        filled = untitled.intersection(index for _, row in rows for index, cell in enumerate(row) if cell)
        notes = {index: f"column {index + 1}, which has no title, was ignored" for index in filled}
        return dict(sorted((notes | self.titles.ignored()).items()))

    def check_header(self, table: str = "") -> None:
        """`table` is what goes before a column's name in the option `columns`."""
        for fault in self.titles.faults(table):
            self.report.refuse(InputError(f"{self.header_place}: {fault}"), self.grid.place)

    def mark_read(self, index: int) -> None:
        """A column that is read by its position was not ignored after all."""
        if (note := self.ignored.pop(index)) in self.report.remarks:
            self.report.remarks.remove(note)

    def ignore(self, column: str, why: str) -> None:
        """For an optional column whose cells show that its title means something else."""
        title = quote(self.header[self.columns.pop(column)])
        if (guess := f"{self.grid.place}: the column {title} was read as {column}") in self.report.remarks:
            self.report.remarks.remove(guess)
        self.report.remarks.append(f"{self.grid.place}: the column {title} was ignored, as {why}")

    def ignore_without_numbers(self, column: str) -> None:
        """For an optional column of numbers. A formula without a result may be a number."""
        texts = Column(self.grid, self.body, self.columns[column]).texts() if column in self.columns else ()
        if any(texts) and not any(is_error(text) or re.search(r"\d", text) for text in texts):
            self.ignore(column, "it has no numbers")

    def decimal_mark(self, text: str, column: int) -> str:
        if column not in self._marks:
            self._marks[column] = marks_shown(Column(self.grid, self.body, column).texts())
        mark, is_sure = self.conventions.decimal_mark(text, self.grid, self._marks[column])
        if not is_sure and self.report.is_new(("decimal", self.grid.place)):
            read, other = ("point", "comma") if mark == "." else ("comma", "point")
            self.report.remarks.append(
                f"{self.grid.place}: in numbers such as {text}, a {read} was taken for the decimal mark;"
                f" if that is wrong, use --set decimal={other}"
            )
        return mark
