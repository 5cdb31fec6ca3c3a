"""The files of a bench: two tables, and one page that needs no other file."""

from pathlib import Path

import salsa
from salsa.io.output import replacing
from salsa.lab import pages
from salsa.lab.benching import charts, tables
from salsa.lab.benching.records import Bench, all_runs
from salsa.plugin.tables import write_table

MOST_CHARTED = 30


def write_files(bench: Bench, runs: Path, summary: Path, page: Path) -> None:
    for path, rows in ((runs, all_runs(bench)), (summary, tables.summary(tables.comparisons(bench)))):
        with replacing(path) as scratch:
            write_table(scratch, path.stem, list(rows))
    with replacing(page) as scratch:
        scratch.write_text(render(bench), encoding="utf-8", errors="replace")


def render(bench: Bench) -> str:
    return pages.render(
        __package__,
        "report.html",
        bench=bench,
        comparisons=tables.comparisons(bench),
        strategies=dict.fromkeys((run.term, run.strategy) for run in bench.runs),
        tables=tables,
        charts=charts,
        most_charted=MOST_CHARTED,
        version=salsa.__version__,
    )
