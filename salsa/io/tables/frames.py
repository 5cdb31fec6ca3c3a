"""Tables as Python holds them: data frames, lists of dicts, and dicts of columns.

narwhals is imported only once a frame is met or asked for.
"""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from importlib import import_module
from importlib.util import find_spec
from itertools import zip_longest
from numbers import Integral, Real
from typing import Any

from salsa.errors import InputError, quote

LIBRARIES = ("pandas", "polars")
# `write_table` rounds a datetime to the minute, so a plugin that needs seconds writes this text.
_UTC_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z")

Columns = list[tuple[Any, list[Any]]]


def is_frame(value: object) -> bool:
    # The class is asked, because a lazy frame would work its columns out.
    if not any(hasattr(type(value), name) for name in ("columns", "__narwhals_dataframe__", "__narwhals_lazyframe__")):
        return False
    import narwhals

    return isinstance(narwhals.from_native(_without_columns(value), pass_through=True), _frame_classes())


def _without_columns(value: Any) -> Any:
    """narwhals refuses a pandas frame with two columns of one name, which is a frame all the same."""
    return value.iloc[:0, :0] if hasattr(type(value), "iloc") and getattr(value, "ndim", 0) == 2 else value


def _frame_classes() -> tuple[type, ...]:
    import narwhals

    return narwhals.DataFrame, narwhals.LazyFrame


def is_list_of_dicts(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], Mapping)


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def are_tables(value: object) -> bool:
    """Whether it is the tables of one instance, and not a dict of several instances."""

    def has_rows(table: object) -> bool:
        return is_list_of_dicts(table) or is_frame(table)

    def has_columns(table: object) -> bool:
        columns = table.values() if isinstance(table, Mapping) else ()
        return bool(columns) and all(is_collection(column) and not has_rows(column) for column in columns)

    return isinstance(value, Mapping) and any(has_rows(table) or has_columns(table) for table in value.values())


def columns_of(table: Any, place: str) -> Columns:
    """Each title with its values."""
    if is_frame(table):
        return _frame_columns(table, place)
    if isinstance(table, Mapping):
        return _dict_columns(table, place)
    if not isinstance(table, list | tuple):
        kind = type(table).__name__
        raise InputError(f"{place}: expected a data frame, a list of dicts or a dict of columns, not this {kind}")
    for number, row in enumerate(table, start=1):
        if not isinstance(row, Mapping):
            raise InputError(f"{place}, row {number}: expected a dict from columns to values, not {row!r:.60}")
    titles = dict.fromkeys(title for row in table for title in row)
    return [(title, [row.get(title) for row in table]) for title in titles]


def _dict_columns(table: Mapping[Any, Any], place: str) -> Columns:
    columns: Columns = []
    for title, values in table.items():
        if not is_collection(values) or isinstance(values, set | frozenset):
            raise InputError(f"{place}, column {title}: expected a list of values, not this {type(values).__name__}")
        columns.append((title, list(values)))
        if (length := len(columns[-1][1])) != (first := len(columns[0][1])):
            raise InputError(f"{place}, column {title}: its length is {length}, but that of {columns[0][0]} is {first}")
    return columns


def _frame_columns(table: Any, place: str) -> Columns:
    import narwhals
    import numpy as np

    try:
        frame = narwhals.from_native(table)
        frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    except MemoryError:
        raise
    except Exception as error:  # A lazy frame's query may fail in any of its library's ways.
        raise InputError(f"{place}: the frame cannot be read: {error}") from None
    columns: Columns = []
    if (index := narwhals.maybe_get_index(frame)) is not None:
        levels = [(level, name) for level, name in enumerate(index.names) if name not in (None, *frame.columns)]
        columns += [(name, list(index.get_level_values(level))) for level, name in levels]
    for title, series in zip(frame.columns, frame.iter_columns(), strict=True):
        values = series.to_list()
        if series.dtype == narwhals.Float32:  # Widened to a double, 0.1 would be 0.10000000149.
            values = [np.float32(value) if isinstance(value, float) else value for value in values]
        columns.append((title, values))
    return columns


def to_frame(rows: Iterable[Sequence[Any]], library: str | None = None) -> Any:
    """The first row is the header. An empty text becomes a missing value."""
    backend = import_module(_library(library))
    import narwhals

    columns = {str(title): _of_one_type(cells) for title, *cells in zip_longest(*rows, fillvalue="")}
    return narwhals.from_dict(columns, backend=backend).to_native()


def _library(asked: str | None) -> str:
    if asked is not None and asked not in LIBRARIES:
        raise InputError(f"the library must be {' or '.join(LIBRARIES)}, not {quote(str(asked))}")
    wanted = (asked,) if asked else LIBRARIES
    # One that the program has imported is the one that its author works with.
    found = [name for name in wanted if sys.modules.get(name)] or [name for name in wanted if find_spec(name)]
    if not found:
        raise InputError(f"a frame needs {' or '.join(wanted)}; run: pip install {wanted[0]}")
    return found[0]


def _of_one_type(cells: list[Any]) -> list[Any]:
    cells = [None if isinstance(cell, str) and not cell else cell for cell in cells]
    filled = [cell for cell in cells if cell is not None]
    convert: Any = str
    if all(isinstance(cell, datetime) and cell.tzinfo for cell in filled):
        return [cell and cell.astimezone(UTC) for cell in cells]
    if all(isinstance(cell, str) and _UTC_TIME.fullmatch(cell) for cell in filled):
        return [cell and datetime.fromisoformat(cell) for cell in cells]
    if len(set(map(type, filled))) == 1:
        return cells
    if all(isinstance(cell, Real) for cell in filled):
        convert = int if all(isinstance(cell, Integral) for cell in filled) else float
    return [None if cell is None else convert(cell) for cell in cells]
