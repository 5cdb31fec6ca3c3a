"""What goes on beside a search: live progress, and the output file."""

import sys
from collections.abc import Callable
from pathlib import Path

from salsa.api import write_solution
from salsa.cli.progress import live_console, tell
from salsa.errors import InputError
from salsa.interrupts import on_signal
from salsa.io.output import is_stream
from salsa.search.result import Incumbent, Result
from salsa.search.run import Run

SECONDS_BETWEEN_WRITES = 1.0
# Checking and writing a large solution takes a core from the search, so it gets at most this share of the time.
WRITING_SHARE = 0.1
SECONDS_BETWEEN_REDRAWS = 0.2


class Watch:
    def __init__(self, run: Run, out: Path | None, quiet: bool, on_tick: Callable[[], None] = lambda: None) -> None:
        self.run, self.out, self.quiet, self.on_tick = run, out, quiet, on_tick
        self.announced = False
        self.written: Incumbent | None = None
        self.next_write = self.next_redraw = 0.0
        self.redraw: Callable[[str], None] = lambda _: None
        self.live_wanted = sys.stderr.isatty() and not quiet

    def announce_compilation(self) -> None:
        if not self.announced and not self.quiet:
            tell("Compiling the search; this takes some seconds, and is kept.")
        self.announced = True

    def search(self) -> Result:
        self.run.compile(self.announce_compilation)
        on_signal(lambda: self.run.supervisor.stop("interrupt"))
        if not self.live_wanted:
            return self.run.search(self.tick)
        from rich.live import Live
        from rich.text import Text

        with Live(console=live_console(), auto_refresh=False, transient=True, redirect_stdout=False) as live:
            self.redraw = lambda line: live.update(Text(line), refresh=True)
            return self.run.search(self.tick)

    def tick(self) -> None:
        self.on_tick()
        seconds, best = self.run.supervisor.wall_seconds(), self.run.supervisor.incumbent
        if self.live_wanted and seconds >= self.next_redraw:
            self.next_redraw = seconds + SECONDS_BETWEEN_REDRAWS
            self.redraw(self.progress(seconds, best))
        if best is None or best is self.written or seconds < self.next_write:
            return
        self.written, self.next_write = best, seconds + SECONDS_BETWEEN_WRITES
        if not self.live_wanted and not self.quiet:
            tell(self.progress(seconds, best))
        if self.out and not is_stream(self.out):
            try:
                write_solution(self.out, self.run.original, best.solution)
            except InputError as error:  # The disk may recover, and the search is worth more than one write.
                tell(f"warning: {error}")
            taken = self.run.supervisor.wall_seconds() - seconds
            self.next_write = max(self.next_write, seconds + taken / WRITING_SHARE)

    def progress(self, seconds: float, best: Incumbent | None) -> str:
        found = f"best {best.objective} (after {best.seconds:.2f} s)" if best else "no solution yet"
        return f"{seconds:6.1f} s  {found}"
