"""Python's values as the cells of a table."""

import math
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from typing import Any

import numpy as np

from salsa.io.tables.frames import is_collection
from salsa.io.tables.grid import Exact, tidy

# Those of pandas, which need not be installed.
_MISSING_TYPES = ("NAType", "NaTType")


def cell_text(value: Any) -> str:
    """As a CSV file would have it, in a spelling that leaves nothing to guess."""
    if isinstance(value, Enum):
        value = value.value
    if isinstance(value, str):
        return tidy(str(value))
    if isinstance(value, np.datetime64 | np.timedelta64):
        has_days = isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] == "D"
        value = (value if has_days else value.astype(f"{type(value).__name__}[us]")).item()
    if value is None or type(value).__name__ in _MISSING_TYPES:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, Real | Decimal):
        return _number(value)
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return _duration(value.total_seconds())
    if isinstance(value, bytes):
        return tidy(value.decode(errors="replace"))
    if isinstance(value, np.ndarray) and not value.ndim:
        return cell_text(value[()])
    if is_collection(value):
        items = filter(None, map(cell_text, value))
        return "|".join(sorted(items) if isinstance(value, set | frozenset) else items)
    return tidy(str(value))


def _number(value: Any) -> str:
    if isinstance(value, Integral):
        return str(int(value))
    number = float(str(value) if isinstance(value, np.floating) else value)
    if math.isnan(number):
        return ""
    # One missing value turns a column of whole identifiers into floats, and 101.0 must still name 101.
    return str(int(value)) if number.is_integer() else Exact(number)


def _duration(seconds: float) -> str:
    """With a unit, so that the unit of the column's title does not apply."""
    if seconds % 60 == 0:
        return f"{seconds / 60:.0f} min"
    return f"{seconds:.0f} s" if seconds.is_integer() else f"{seconds:.6f} s"
