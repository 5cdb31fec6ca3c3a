"""The files of a bench: two tables, and one page that needs no other file."""

import base64
from importlib.resources import files
from pathlib import Path

import jinja2

import salsa
from salsa.io.output import replacing
from salsa.lab.benching import charts, tables
from salsa.lab.benching.records import Bench, all_runs
from salsa.language import pretty
from salsa.plugin.tables import write_table

MOST_CHARTED = 30


def write_files(bench: Bench, runs: Path, summary: Path, page: Path) -> None:
    for path, rows in ((runs, all_runs(bench)), (summary, tables.summary(tables.comparisons(bench)))):
        with replacing(path) as scratch:
            write_table(scratch, path.stem, list(rows))
    with replacing(page) as scratch:
        scratch.write_text(render(bench), encoding="utf-8", errors="replace")


def render(bench: Bench) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters.update(spell=tables.spell, pretty=pretty, base64=lambda data: base64.b64encode(data).decode())
    template = environment.from_string(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return template.render(
        bench=bench,
        comparisons=tables.comparisons(bench),
        strategies=dict.fromkeys((run.term, run.strategy) for run in bench.runs),
        tables=tables,
        charts=charts,
        most_charted=MOST_CHARTED,
        version=salsa.__version__,
    )
