"""Cells that hold several values."""

import re
from collections.abc import Callable

from salsa.plugin.tables import Row


def part(row: Row, column: str | int, text: str) -> Row:
    """The row with only this text in that cell, so that it is read as a whole cell is."""
    index = row.table.columns[column] if isinstance(column, str) else column
    cell = type(row.cells[index])(text)  # A cell that held a number has a type that says so.
    return Row(row.table, row.number, [*row.cells[:index], cell, *row.cells[index + 1 :]])


def names(row: Row, column: str, is_known: Callable[[str], object]) -> list[str]:
    """Separated by `|`, or by commas or semicolons where the whole is no name but each part is."""
    text, found = row.text(column), list[str]()
    if not text or (not is_known(text) and row.says_nothing(column)):
        return found
    for item in [text] if is_known(text) else row.items(column):
        parts = [item] if is_known(item) else [each.strip() for each in re.split("[,;]", item) if each.strip()]
        found += parts if all(map(is_known, parts)) else [item]
    return found
