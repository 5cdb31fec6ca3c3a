"""Showing how far a bench or a tuning has come, and leaving it on a signal."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from salsa.lab.runs.lab import Progress

SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def watching(quiet: bool) -> Iterator[Callable[["Progress"], None]]:
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    is_live, next_line = sys.stderr.isatty() and not quiet, 0.0
    text = progress.TextColumn("{task.description}", markup=False, table_column=Column(ratio=1, no_wrap=True))
    columns = progress.BarColumn(20), progress.TaskProgressColumn(), progress.TimeElapsedColumn(), text
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, expand=True, disable=not is_live)
    task = bar.add_task("starting; the first run of a problem compiles", total=1)

    def show(state: "Progress") -> None:
        nonlocal next_line
        bar.update(task, completed=state.share, description=state.text)
        if not is_live and not quiet and time.monotonic() >= next_line:
            next_line = time.monotonic() + SECONDS_BETWEEN_LINES
            print(f"{state.share:4.0%}  {state.text}", file=sys.stderr, flush=True)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        with bar:
            yield show
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from the runs that are stored", file=sys.stderr)
        raise typer.Exit(1) from None
