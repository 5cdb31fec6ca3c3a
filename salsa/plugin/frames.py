"""A solution as the rows of a table, and back, by way of the plugin's own writer and reader.

A plugin whose files are no tables gets a plain table: a dict has the columns variable and value, a list of numbers
the column value, and a list of named tuples their fields.
"""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from salsa.errors import InputError, quote, suggest
from salsa.io.tables.frames import columns_of, is_collection, is_frame
from salsa.io.tables.given import as_folder
from salsa.io.tables.layout import SOLUTION
from salsa.io.tables.writing import keeping_tables
from salsa.plugin.problem import Instance

_OF_DICT, _OF_LIST = ("variable", "value"), ("value",)


def solution_rows(instance: Instance, solution: Any, sheet: str | None = None) -> Sequence[Sequence[Any]]:
    """The header comes first. `sheet` names another sheet of the solution's workbook."""
    with tempfile.TemporaryDirectory() as folder, keeping_tables() as tables:
        file = Path(folder, "solution.csv" if sheet is None else "solution.xlsx")
        instance.problem.write_solution(instance.data, solution, file)
    if sheet is None:
        return next(iter(tables.values())) if tables else _plain_rows(instance, solution)
    if sheet not in tables:
        raise InputError(f"this solution has no sheet {quote(str(sheet))}{suggest(str(sheet), tables)}")
    return tables[sheet]


def _plain_rows(instance: Instance, solution: Any) -> Sequence[Sequence[Any]]:
    if isinstance(solution, Mapping):
        return [_OF_DICT, *solution.items()]
    if not is_collection(solution):
        raise InputError(f"a solution of the {instance.problem.name} problem is no table; use result.solution")
    items = list(solution)
    if items and all(hasattr(item, "_fields") for item in items):
        return [items[0]._fields, *items]
    return [_OF_LIST, *([item] for item in items)]


def read_rows(instance: Instance, table: Any) -> Any:
    """The solution that a frame or a list of dicts stands for."""
    solution = None
    with as_folder({SOLUTION: table}) as given:
        try:
            solution = instance.problem.read_solution(instance.data, *given.grids)
        except Exception:  # A reader of another format may fail in any way on a table.
            if given.was_read:
                raise
    if given.was_read:
        return solution
    # A plugin's own solutions may be frames.
    return table if is_frame(solution) else _plain_solution(table)


def _plain_solution(table: Any) -> Any:
    columns = dict(columns_of(table, f"table {SOLUTION}"))
    if tuple(columns) == _OF_DICT:
        return dict(zip(*columns.values(), strict=True))
    if tuple(columns) == _OF_LIST:
        return columns["value"]
    return list(zip(*columns.values(), strict=True)) if is_frame(table) else table
