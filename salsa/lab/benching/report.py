"""The files of a bench: two tables, and one page that needs no other file."""

from pathlib import Path

from salsa.io.output import replacing
from salsa.lab import pages
from salsa.lab.benching import charts, remarks, tables
from salsa.lab.benching.charts import MOST_CHARTED
from salsa.lab.benching.ranking import rankings
from salsa.lab.benching.records import Bench, all_runs
from salsa.lab.machine import describe_machine
from salsa.plugin.tables import write_table


def write_files(bench: Bench, runs: Path, summary: Path, page: Path) -> None:
    for path, rows in ((runs, all_runs(bench)), (summary, tables.summary_with_gaps(tables.comparisons(bench)))):
        with replacing(path) as scratch:
            write_table(scratch, path.stem, list(rows))
    with replacing(page) as scratch:
        scratch.write_text(render(bench), encoding="utf-8", errors="replace")


def render(bench: Bench) -> str:
    comparisons = tables.comparisons(bench)
    return pages.render(
        __package__,
        "report.html",
        bench=bench,
        comparisons=comparisons,
        rankings=rankings(comparisons),
        remarks=remarks,
        strategies=dict.fromkeys((run.term, run.strategy) for run in bench.runs),
        tables=tables,
        charts=charts,
        most_charted=MOST_CHARTED,
        machine=[("part", "details"), *describe_machine()],
    )
