"""What the problems whose instances are tables have in common."""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from salsa.io.tables.conventions import TableOptions
from salsa.io.tables.grid import key
from salsa.io.tables.layout import Layout
from salsa.io.tables.sources import files_of, is_workbook
from salsa.io.tables.workbook import sheet_names
from salsa.plugin.problem import Data, Plan, Problem


class TableProblem(Problem[Data, Plan]):
    """It is recognised by any of the tables that it needs."""

    layouts: ClassVar[tuple[Layout, ...]]
    # The table that `read_solution` reads, for `salsa describe`.
    solution_layout: ClassVar[Layout | None] = None
    options: ClassVar[type] = TableOptions

    def recognises(self, path: Path) -> bool:
        needed = [layout.name for layout in self.layouts if layout.needed]
        if path.is_dir():
            return any(files_of(path, name) for name in needed)
        # A single table counts too, so that `read` can ask for its folder.
        names = sheet_names(path) if is_workbook(path) else [path.stem] if path.suffix.lower() == ".csv" else []
        return not set(map(key, names)).isdisjoint(map(key, needed))

    def remarks(self, data: Data) -> Sequence[str]:
        """The book's remarks, if `read` has kept them as `data.remarks`."""
        remarks = getattr(data, "remarks", ())
        return remarks if isinstance(remarks, list | tuple) else ()

    def sources(self, path: Path) -> Sequence[Path]:
        if not path.is_dir():
            return [path]
        return [
            file for layout in self.layouts for file in files_of(path, layout.name) or [path / f"{layout.name}.csv"]
        ]
