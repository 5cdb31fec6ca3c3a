"""The line of the user's program that is stating the model."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from salsa.errors import InputError

# An operator may be reached through these.
LIBRARIES = ("salsa.problems.", "numpy.", "pandas.", "contextlib")


def user_place(preferred_file: str | None = None) -> tuple[str, int]:
    """The innermost file and line. A line of the preferred file comes first, even if it only calls a helper."""
    places = _user_places()
    innermost = next(places, ("<model>", 0))
    if preferred_file in (None, innermost[0]):
        return innermost
    return next((place for place in places if place[0] == preferred_file), innermost)


def refusal(cause: object) -> InputError:
    file, line = user_place()
    return InputError(f"{file}:{line}: {cause}")


@contextmanager
def at_the_users_line() -> Iterator[None]:
    try:
        yield
    except InputError as cause:
        raise refusal(cause) from None


def _user_places() -> Iterator[tuple[str, int]]:
    frame: FrameType | None = sys._getframe()
    while frame:
        if not str(frame.f_globals.get("__name__")).startswith(LIBRARIES):
            yield frame.f_code.co_filename, frame.f_lineno
        frame = frame.f_back
