"""Catches the slips in a plain Python space that would otherwise pass for a proof."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from salsa.plugin.space import Space

_VERDICTS = ("reset", "load", "post", "refute")


def guarded(space: Space) -> Space:
    """The same space, but a forgotten `return True` is an error, not a contradiction. `work` may be left out."""
    for name in _VERDICTS:
        if hasattr(space, name):
            setattr(space, name, _insisting_on_bool(getattr(space, name), f"{type(space).__name__}.{name}"))
    if not hasattr(space, "work"):
        cast(Any, space).work = 0
    return space


def _insisting_on_bool(method: Callable[..., object], name: str) -> Callable[..., object]:
    def call(*arguments: object) -> object:
        verdict = method(*arguments)
        if not isinstance(verdict, bool | np.bool_):
            raise TypeError(f"{name} must return True, or False on a contradiction, not {verdict!r}")
        return verdict

    return call
