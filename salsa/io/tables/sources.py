"""From a folder, a workbook or a single file to grids."""

from collections.abc import Collection, Mapping
from contextvars import ContextVar
from pathlib import Path

from salsa.errors import InputError, quote
from salsa.io.tables import delimited, workbook
from salsa.io.tables.grid import MOST_MEGABYTES, Grid, key
from salsa.io.text import read_noting

# Files that hold a table, whether salsa can read them or not.
_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".ods", *workbook.SUFFIXES)


class GivenTables:
    """Tables from Python, each under the file that stands for it in the `folder`."""

    PLACE = "the tables"

    def __init__(self, folder: Path) -> None:
        self.folder, self.grids, self.was_read = folder, dict[Path, Grid](), False

    def grid(self, path: Path, name: str) -> Grid:
        """The folder is like a workbook: it gives the table of that name, or else its only one."""
        self.was_read = True
        files = [path] if path in self.grids else files_of(path, name) or list(self.grids)
        if len(files) > 1:
            raise InputError(f"{self.PLACE}: there is no table {name}")
        grid = self.grids[files[0]]
        return grid._replace(rows=[(number, list(cells)) for number, cells in grid.rows])


GIVEN: ContextVar[GivenTables | None] = ContextVar("given", default=None)


def given_at(path: Path) -> GivenTables | None:
    """The tables from Python, if the path stands for all or one of them."""
    given = GIVEN.get()
    return given if given and (path == given.folder or path in given.grids) else None


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in workbook.SUFFIXES and not path.is_dir()


def files_of(folder: Path, name: str) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    # Editors and file managers leave files such as ._flights.csv and ~$flights.csv.
    named = [path for path in paths if key(path.stem) == key(name) and path.name[0].isalnum()]
    # A file of notes may share a table's name.
    suffixes = (*delimited.SUFFIXES, *workbook.SUFFIXES)
    tables = [path for path in named if path.suffix.lower() in suffixes]
    return [path for path in tables if path.suffix.lower() != ".txt"] or tables


def table_names(path: Path) -> list[str]:
    """All that the folder or workbook holds."""
    if is_workbook(path):
        return list(workbook.sheet_names(path))
    files = [file for file in sorted(path.iterdir()) if not file.name.startswith((".", "~$"))]
    return [file.stem for file in files if file.suffix.lower() in _TABLE_SUFFIXES]


def read_grids(
    path: Path, columns: Mapping[str, Collection[str]], encoding: str, remarks: list[str]
) -> dict[str, Grid]:
    """Those of the tables that the folder or workbook holds. `columns` has each table's known columns."""
    if is_workbook(path):
        sheets = workbook.sheet_names(path)
        found = {name: sheet for name in columns if (sheet := workbook.find_sheet(path, sheets, name))}
        return dict(zip(found, workbook.read_sheets(path, found.values()), strict=True))
    if not path.is_dir():
        raise InputError(f"{path}: expected a folder of CSV files, or an .xlsx workbook")
    files = {name: paths for name in columns if (paths := files_of(path, name))}
    for name, paths in files.items():
        if len(paths) > 1:
            raise InputError(f"{path}: {' and '.join(file.name for file in paths)} both hold the table {name}")
    return read_files({name: paths[0] for name, paths in files.items()}, columns, encoding, remarks)


def read_files(
    files: Mapping[str, Path],
    columns: Mapping[str, Collection[str]],
    encoding: str,
    remarks: list[str],
    more_sheets: Collection[str] = (),
) -> dict[str, Grid]:
    """A workbook gives the sheet with the table's name, or else its first."""
    grids = {name: given.grid(path, name) for name, path in files.items() if (given := given_at(path))}
    plain = {name: path for name, path in files.items() if name not in grids and not is_workbook(path)}
    texts = read_noting(list(plain.values()), MOST_MEGABYTES, encoding, remarks, strict=True)
    for name, text in zip(plain, texts, strict=True):
        grids[name] = delimited.parse(text, str(plain[name]), columns[name])
    for name in [name for name in files if name not in grids]:
        sheets = workbook.sheet_names(files[name])
        if not sheets:
            raise InputError(f"{files[name]}: the workbook has no sheet with a table")
        sheet = workbook.find_sheet(files[name], sheets, name) or sheets[0]
        (grids[name],) = workbook.read_sheets(files[name], [sheet])
        others = [other for other in sheets if other != sheet and other not in more_sheets]
        remarks += [f"{files[name]}: the sheet {quote(other)} was ignored" for other in others]
    return grids
