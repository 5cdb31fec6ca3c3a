"""Tables and results on standard output. Users' text is never read as markup."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from salsa.search.result import Change, Result

PIPE_WIDTH = 130
MOST_ROWS = 60
DEEPEST_INDENT = 12


def print_table(columns: Sequence[str], rows: Iterable[Sequence[str]], numeric_from: int = 99) -> None:
    headers = [
        Column(name, justify="left" if position < numeric_from else "right", overflow="fold")
        for position, name in enumerate(columns)
    ]
    table = Table(*headers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else PIPE_WIDTH, emoji=False).print(table)


def _spelt(change: Change) -> str:
    return f"{change.item}: {change.before or '(open)'} -> {change.after or '(open)'}"


def _shortened(lines: Sequence[str]) -> list[str]:
    more = len(lines) - MOST_ROWS
    return [*lines[:MOST_ROWS], *[f"and {more:,} more, which --json gives"] * (more > 0)]


def print_result(result: Result, with_table: bool) -> None:
    endings = {"interrupt": " (interrupted)", "time": " (time limit)"}
    counts = ", ".join(
        f"{getattr(result, name):,} {name}" for name in ("nodes", "backtracks", "restarts", "iterations")
    )
    lines = {
        "status": result.status,
        "reason": result.reason,
        "objective": result.objective,
        "bound": result.bound,
        "changes": None if result.changes is None else len(result.changes),
        "solutions": result.solutions,
        "seconds": f"{result.seconds:.2f}{endings.get(result.stop_reason, '')}",
        "best after": f"{result.trace[-1][0]:.2f}" if result.trace else None,
        "search": counts,
    }
    for name, value in lines.items():
        if value is not None:
            print(f"{name:<11}{value}")
    sections = {
        "changes": _shortened([_spelt(change) for change in result.changes or ()]),
        "added": _shortened([f"{change.item}: {change.after}" for change in result.added]),
        "dropped": _shortened(result.dropped),
        "new": _shortened(result.new),
        "notes": result.notes,
        "conflicts": result.conflicts,
    }
    for title, remarks in sections.items():
        if remarks:
            print(f"\n{title}", *remarks, sep="\n  ")
    if not with_table:
        return
    print()
    called = [row for row in result.subterms if row.calls]
    rows = [
        (
            "  " * min(row.depth, DEEPEST_INDENT) + row.term,
            f"{row.calls:,}",
            f"{row.seconds:.2f}",
            f"{row.improvements:,}",
        )
        for row in called[:MOST_ROWS]
    ]
    print_table(("sub-term", "calls", "seconds", "improvements"), rows, numeric_from=1)
    if len(called) > MOST_ROWS:
        print(f"and {len(called) - MOST_ROWS:,} more rows, which --json gives")
    if idle := len(result.subterms) - len(called):
        print(f"{idle:,} sub-term{'s' if idle > 1 else ''} never ran; --json gives all rows")
