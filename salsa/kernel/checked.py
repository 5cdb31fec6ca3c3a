"""A user's plain function as machine code sees it. `glue/checking.py` compiles it."""

from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

Value = TypeVar("Value")


class Checked:
    """A compiled method may call this global. The function and its helpers are compiled with bounds checks.

    A division by zero raises there, as in Python.
    """

    def __init__(self, function: FunctionType) -> None:
        self.function = function


def read_only(value: Value) -> Value:
    """An array, or a tuple with arrays, that cannot be written to. Nothing is copied."""
    if isinstance(value, np.ndarray):
        view = value.view()
        view.setflags(write=False)
        return cast(Value, view)
    if isinstance(value, tuple):
        return cast(Value, getattr(value, "_make", tuple)(map(read_only, value)))
    return value


def number_or_nan(value: Any) -> float:
    """True and False are not numbers here. A whole number beyond the range of floats is not one either."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | str | bytes | complex | np.bool_ | np.complexfloating | np.ndarray):
        return np.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
