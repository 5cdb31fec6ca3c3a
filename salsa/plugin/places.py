"""The file and line in a user's function that a message should name."""

import dis
import inspect
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import CodeType, FrameType
from typing import Any


def name_of(function: Callable[..., Any]) -> str:
    while isinstance(function, partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__))


def place_of(function: Callable[..., Any], line: int | None = None) -> str:
    """The start of a message, such as `shop.py:12: `. It is empty for a function that has no source."""
    code = _code(function)
    return f"{code.co_filename}:{line or code.co_firstlineno}: " if code else ""


def raising_line(function: Callable[..., Any], error: BaseException) -> int | None:
    """The last line of the function's own file that the error passed through."""
    code = _code(function)
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if code and frame.f_code.co_filename == code.co_filename]
    return lines[-1] if lines else None


def returning_line(function: Callable[..., Any], call: Callable[[], object]) -> int | None:
    """It makes the call again, to see where the function returns."""
    code, lines, former = _code(function), list[int](), sys.getprofile()

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "return" and frame.f_code is code:
            lines.append(frame.f_lineno)

    if former is None:  # A profiler that is at work could not be put back.
        sys.setprofile(watch)
        try:
            with suppress(Exception):
                call()
        finally:
            sys.setprofile(None)
    return lines[-1] if lines else None


def only_returning_line(function: Callable[..., Any]) -> int | None:
    """For a function that must not be called again."""
    code = _code(function)
    steps = dis.get_instructions(code) if code else ()
    lines = {step.positions.lineno for step in steps if step.positions and step.opname.startswith("RETURN_")}
    return lines.pop() if len(lines) == 1 else None


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _code(function: Any) -> CodeType | None:
    while isinstance(function, partial):
        function = function.func
    function = inspect.unwrap(function)
    return getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
