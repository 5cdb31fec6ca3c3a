"""Ctrl-C and SIGTERM."""

import os
import signal
from collections.abc import Callable


def on_signal(action: Callable[[], None]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda _number, _frame: action())


def leave_on_signal() -> None:
    """Until the search starts there is nothing to save, and a compilation cannot be unwound."""

    def leave() -> None:
        os.write(2, b"interrupted before the search began\n")
        os._exit(1)

    on_signal(leave)
