"""What a builder does with any of its arguments. A `ValueError` has the cause, and `about` adds the place."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from salsa.errors import InputError


@contextmanager
def about(subject: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError) as cause:
        raise InputError(f"{subject}: {cause}") from None


def shown(value: Any) -> str:
    return f"{value.item() if isinstance(value, np.generic) else value!r:.60}"


def as_text(name: Any) -> str:
    """As a table would give it back."""
    return unicodedata.normalize("NFC", str(name)).strip()


def is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def as_number(value: Any, what: str) -> float:
    if not isinstance(value, Real | Decimal) or isinstance(value, bool):
        raise ValueError(f"{what} must be a number, not {shown(value)}")
    return float(value)
