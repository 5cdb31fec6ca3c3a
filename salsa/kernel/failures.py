"""Slips in a plugin's use of the kernel, told by their cause and place."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Number
from typing import NoReturn

import numpy as np

ONE_ITEM_AT_A_TIME = (
    "a trailed array is not a NumPy array: read and write one item at a time, as in `array[i]`,"
    " or use `array.cells`, a NumPy array, for reading only"
)

_PLACE = re.compile(r'File "(.*)", line (\d+)')
_STRUCT_NAME = re.compile(r"(?<=\w)_[0-9a-f]{12}\b")
_UNKNOWN = re.compile(r"Unknown attribute '(\w+)' of type (\w+)_[0-9a-f]{12}\b")
_TRAILED_OPERAND = re.compile(r"(>>>|Invalid use of|Unknown attribute|No implementation).*\bTrailed(Ints|Floats)_")
_OUTER_LIST = re.compile(r"reflected list.* in globals|OverloadSelector.*\(List\(")
_TRAIL_FILE = re.compile(r"kernel.trail\.py")


def explain_failure(account: str) -> str:
    """Numba's account of a failed compilation has a hundred lines."""
    lines = (line.strip() for line in re.sub(r"\x1b\[\d*m", "", account).splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in nopython")), "no cause is given")
    places = list(_PLACE.finditer(account))
    if _TRAILED_OPERAND.search(account) or (places and _TRAIL_FILE.search(places[0][1])):
        cause, places = ONE_ITEM_AT_A_TIME, [place for place in places if not _TRAIL_FILE.search(place[1])]
    elif unknown := _UNKNOWN.search(account):
        cause = f"{unknown[2]} has no method {unknown[1]}, and no annotated field of that name"
    place = f"{places[0][1]}:{places[0][2]}: " if places else ""
    return f"{place}cannot be compiled: {_STRUCT_NAME.sub('', cause)}"


def brief_cause(error: Exception) -> str:
    """Why a function was not compiled, in one line."""
    if error.__cause__ is None:
        return f"Numba failed on it with {type(error).__name__}"
    account = re.sub(r".*- Resolution failure for .*", "", str(error.__cause__))
    if _OUTER_LIST.search(account):
        return "it reads a list that is not its own; make that a NumPy array or a tuple"
    return explain_failure(account).replace("cannot be compiled: ", "", 1)


class ItemsOnly:
    """The base of trailed arrays. NumPy would take one for a single object, and `argmax` would always give 0."""

    def _refuse(self, *arguments: object, **named: object) -> NoReturn:
        raise TypeError(ONE_ITEM_AT_A_TIME)

    __array__ = __array_ufunc__ = __array_function__ = __neg__ = __abs__ = __invert__ = _refuse
    __add__ = __sub__ = __mul__ = __truediv__ = __floordiv__ = __mod__ = __pow__ = __matmul__ = _refuse
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __and__ = __or__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = _refuse
    all = any = argmax = argmin = copy = fill = max = mean = min = nonzero = sum = tolist = _refuse

    def __eq__(self, other: object) -> bool:
        return self._refuse() if isinstance(other, Number | np.ndarray) else self is other

    __hash__ = object.__hash__


@contextmanager
def naming_slices() -> Iterator[None]:
    """A test for a slice in each read and write of a trailed array would slow them all, so its error is told later."""
    try:
        yield
    except (TypeError, ValueError) as error:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        if isinstance(frame.f_locals.get("self"), ItemsOnly) and not isinstance(frame.f_locals.get("index", 0), Number):
            raise TypeError(ONE_ITEM_AT_A_TIME) from error
        raise
