"""Hearing the remarks of a reader that has no way to hand them on, as a plugin's `read_solution` has not."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain

_lists: ContextVar[list[list[str]]] = ContextVar("lists")


def new_remarks() -> list[str]:
    """An empty list for a reader's remarks, which `overhearing` knows of."""
    remarks: list[str] = []
    _lists.get([]).append(remarks)
    return remarks


@contextmanager
def overhearing(hear: Callable[[str], object]) -> Iterator[None]:
    """If the block succeeds, `hear` is told each remark of the readers in it."""
    lists: list[list[str]] = []
    token = _lists.set(lists)
    try:
        yield
    finally:
        _lists.reset(token)
    for remark in chain.from_iterable(lists):
        hear(remark)


@contextmanager
def rewording(reword: Callable[[str], str]) -> Iterator[None]:
    """If the block succeeds, the remarks of the readers in it are changed in their lists."""
    lists = _lists.get([])
    first, token = len(lists), _lists.set(lists)
    try:
        yield
    finally:
        _lists.reset(token)
    for remarks in lists[first:]:
        remarks[:] = map(reword, remarks)
