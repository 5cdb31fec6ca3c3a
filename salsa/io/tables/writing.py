"""Writing tables. Text never becomes a formula, and reads back unchanged."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from pathlib import Path
from typing import Any

from salsa.errors import InputError, quote
from salsa.io.formats import split_name
from salsa.io.tables.delimited import guarded
from salsa.io.tables.sources import is_workbook

# The header comes first.
Rows = Iterable[Sequence[str | float | datetime]]

NARROWEST_COLUMN, WIDEST_COLUMN = 13, 60

_Tables = dict[str, list[Sequence[Any]]]
_kept: ContextVar[_Tables | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_tables() -> Iterator[_Tables]:
    """The rows that `write_table` writes in the block, by the name of their table."""
    tables: _Tables = {}
    token = _kept.set(tables)
    try:
        yield tables
    finally:
        _kept.reset(token)


def _keep(name: str, rows: Rows) -> Rows:
    if (tables := _kept.get()) is not None:
        rows = tables[name] = list(rows)
    return rows


def write_table(path: Path, name: str, rows: Rows, **more_sheets: Rows) -> None:
    """As a workbook if the file's name says so. Otherwise as CSV, without the other sheets."""
    if is_workbook(path):
        sheets = {name: rows} | more_sheets
        _write_workbook(path, {title: _keep(title, sheet) for title, sheet in sheets.items()})
    else:
        _write_csv(path, _keep(name, rows))


def write_book(path: Path, tables: Mapping[str, Rows]) -> None:
    """As a workbook if the name says so, otherwise as a new folder of CSV files."""
    if is_workbook(path):
        _write_workbook(path, tables)
    else:
        path.mkdir()
        for name, rows in tables.items():
            _write_csv(path / f"{name}.csv", rows)


def _write_csv(path: Path, rows: Rows) -> None:
    def text(cell: str | float | datetime) -> str:
        return cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else guarded(str(cell))

    with path.open("w", encoding="utf-8", newline="") as file:
        lines = [list(map(text, row)) for row in rows]
        # Without the mark, Excel reads accents in a legacy code page.
        if not all(cell.isascii() for line in lines for cell in line):
            file.write("\ufeff")
        delimiter = "\t" if split_name(path)[1].lower().startswith(".tsv") else ","
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(lines)


def _write_workbook(path: Path, tables: Mapping[str, Rows]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties
    from openpyxl.xml.constants import XLSM

    class MacroWorkbook(Workbook):
        """Excel refuses a file whose declared type is not that of its name, with or without macros."""

        mime_type = XLSM

    workbook = MacroWorkbook() if path.suffix.lower() == ".xlsm" else Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, rows in tables.items():
        sheet, widths = workbook.create_sheet(name), dict[int, int]()
        for number, row in enumerate(rows, start=1):
            for column, given in enumerate(row, start=1):
                # A workbook's dates have no UTC offset.
                value = given.isoformat(" ", "minutes") if isinstance(given, datetime) and given.tzinfo else given
                if isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value):
                    raise InputError(f"{path.name}: a workbook cannot hold the control character in {quote(value)}")
                cell = sheet.cell(number, column, value if value != "" else None)
                if isinstance(value, str) and value:
                    cell.data_type, cell.number_format = "s", "@"
                    if len(value) > WIDEST_COLUMN:
                        cell.alignment = Alignment(wrap_text=True)
                elif isinstance(value, datetime):
                    cell.number_format = "yyyy-mm-dd hh:mm"
                if number == 1:
                    cell.font = Font(bold=True)
                widths[column] = max(widths.get(column, NARROWEST_COLUMN), len(str(value)) + 2)
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = min(WIDEST_COLUMN, width)
        # On paper, a sheet is one page wide, and each page has the header.
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        sheet.sheet_properties.pageSetUpPr, sheet.page_setup.fitToHeight = PageSetupProperties(fitToPage=True), 0
    workbook.save(path)
