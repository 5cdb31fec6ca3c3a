"""A run's picture as a file."""

from pathlib import Path

from salsa.errors import InputError
from salsa.io.output import check_writable, replacing
from salsa.lab.extras import require
from salsa.plugin import Instance
from salsa.search.result import Result

FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
DOTS_PER_INCH = 120


def check_plottable(path: Path) -> None:
    require("--plot", "lab", "matplotlib")
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in one of {', '.join(FORMATS)}")
    check_writable(path)


def plot_run(result: Result, instance: Instance, path: Path, *, search_chart: bool = True) -> None:
    figure = result.plot(search_chart=search_chart, instance=instance)
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=DOTS_PER_INCH)
