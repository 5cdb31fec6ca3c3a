"""Tables that come from Python, for a plugin that expects files.

They are written to a temporary folder, so whatever a plugin asks of its path has the usual answer. `Book` and
`read_table` do not parse these files: they get the cells themselves, of which it is known which were numbers.
"""

import csv
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from salsa.errors import InputError, quote
from salsa.io.remarks import rewording
from salsa.io.tables.cells import cell_text
from salsa.io.tables.delimited import guarded
from salsa.io.tables.frames import Columns, columns_of
from salsa.io.tables.grid import Grid, collect, key
from salsa.io.tables.sources import GIVEN, GivenTables

LONGEST_NAME = 50


@contextmanager
def as_folder(tables: Mapping[Any, Any]) -> Iterator[GivenTables]:
    """Errors and remarks that arise in the block name the tables, and not their files."""
    if not tables:
        raise InputError("the dict of tables is empty")
    with tempfile.TemporaryDirectory(prefix="salsa") as scratch:
        given = GivenTables(Path(scratch).resolve())
        for name, stem in _stems(tables).items():
            place, file = f"table {name}", given.folder / f"{stem}.csv"
            given.grids[file] = _grid(columns_of(tables[name], place), place)
            _write(given.grids[file], file)
        token = GIVEN.set(given)
        try:
            with rewording(lambda remark: _without_files(remark, given)):
                yield given
        except InputError as error:
            raise InputError(_without_files(str(error), given)) from None
        finally:
            GIVEN.reset(token)


def _stems(tables: Mapping[Any, Any]) -> dict[str, str]:
    """For each table, a name that any file system takes."""
    stems, names = {}, dict[str, str]()
    for name in tables:
        if not isinstance(name, str) or not key(name):
            raise InputError(f"a table's name must be text with a letter or a digit, not {name!r:.60}")
        stem = re.sub(r"\.(csv|tsv|xlsx)$", "", name, flags=re.IGNORECASE)
        stems[name] = re.sub(r"[^\w -]", "_", stem).strip("_ -")[:LONGEST_NAME] or "table"
        if (first := names.setdefault(key(stems[name]), name)) != name:
            raise InputError(f"{quote(first)} and {quote(name)} name the same table")
    return stems


def _grid(columns: Columns, place: str) -> Grid:
    """The header is row 0, so that the first row of data is row 1."""
    texts = ([cell_text(title), *map(cell_text, values)] for title, values in columns)
    return collect(place, zip(*texts, strict=True), first=0)


def _write(grid: Grid, file: Path) -> None:
    with file.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(map(guarded, cells) for _, cells in grid.rows)


def _without_files(message: str, given: GivenTables) -> str:
    for file, grid in given.grids.items():
        message = _without_file(message, file, grid)
    message = re.sub(re.escape(f"{given.folder}{os.sep}") + r"([\w -]+)\.csv", r"table \1", message)
    return message.replace(str(given.folder), GivenTables.PLACE)


def _without_file(message: str, file: Path, grid: Grid) -> str:
    """A plugin that reads the file by itself names a line, as in teams.csv:3."""

    def place(match: re.Match[str]) -> str:
        line = int(match[1] or 0)
        return f"{grid.place}, row {grid.rows[line - 1][0]}" if 1 < line <= len(grid.rows) else grid.place

    return re.sub(re.escape(str(file)) + r"(?::(\d+))?", place, message)
