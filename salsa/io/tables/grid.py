"""A table before anyone knows where its header is."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from salsa.errors import InputError

MOST_MEGABYTES = 100
MOST_CELLS = 10_000_000
MOST_ROWS = 4_000_000
# Titles and notes may take this many rows above the header, not counting empty ones.
MOST_TITLE_ROWS = 20
# The day from which spreadsheets count, unless a workbook has the 1904 date system.
SERIAL_ZERO = datetime(1899, 12, 30)
# What a cell holds whose formula was never calculated, like a spreadsheet's own words for an error.
UNCALCULATED = "#UNCALCULATED!"

# A CSV file has these words in the language of the program that saved it.
_ERROR = re.compile(
    r"#(N/A|N/D|NV|GETTING_DATA|(NAME|NOM|¿NOMBRE|NOME)\?|¡?(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|BUSY"
    r"|CONNECT|UNKNOWN|ERROR|UNCALCULATED|BEZUG|WERT|ZAHL|VALEUR|VALOR|VALORE|RIF)!)|Err:5\d\d"
)


class Exact(str):
    """A cell that held a number, so that its point is surely a decimal point."""

    __slots__ = ()


class Grid(NamedTuple):
    """The rows that are not empty, each with its number. `delimiter` is empty for a sheet."""

    place: str
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""
    serial_zero: datetime = SERIAL_ZERO


def collect(place: str, rows: Iterable[Iterable[str]], delimiter: str = "", first: int = 1) -> Grid:
    grid, cells = Grid(place, [], delimiter), 0
    for number, row in enumerate(rows, start=first):
        texts = list(row)
        cells += max(1, len(texts))
        check_size(place, number, cells)
        if any(texts):
            grid.rows.append((number, texts))
    return grid


def check_size(place: str, rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(f"{place}: the table has more than the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")


def is_error(cell: str) -> bool:
    """Whether it is what a spreadsheet shows for a formula without a result."""
    return _ERROR.fullmatch(cell) is not None


def tidy(cell: str) -> str:
    """Without the spaces around it, visible or not, and with one spelling for each accent."""
    cell = cell.strip().strip("\0")
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell.strip("\ufeff\u200b").strip())


def key(name: str) -> str:
    """What is left of the name of a table or a column when case, spacing and punctuation are taken away."""
    return re.sub(r"[\W_]+", "", name.casefold())
