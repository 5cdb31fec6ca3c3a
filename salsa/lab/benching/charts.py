"""The charts of a bench. On the page the names stand beside the pictures, and in a PDF they are in its legend."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D

from salsa import interrupts
from salsa.lab.benching.comparison import Comparison, run_lengths
from salsa.lab.benching.records import Record

# Okabe and Ito's colours, which the colour-blind tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
LINES = ("solid", "dashed", "dotted")
EARLIEST_SECONDS = 1e-4
MOST_CHARTED = 30

Style = dict[str, str]


class Chart(NamedTuple):
    name: str
    title: str
    figure: Figure


def style(number: int) -> Style:
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": LINES[number // len(COLOURS) % len(LINES)]}


def charts(comparison: Comparison) -> Iterator[tuple[str, bytes]]:
    """Each with its title, as SVG."""
    return ((chart.title, as_svg(chart)) for chart in of_instance(comparison))


def of_instance(comparison: Comparison) -> Iterator[Chart]:
    """One without a curve is left out."""
    drawers: list[tuple[str, str, Callable[[Any, Comparison, Sequence[Record], Style], None]]] = [
        ("convergence", "Convergence: the median run, and the middle half", _convergence),
        ("quality", "Solution quality distribution", _quality),
        ("run-length", "Run-length distribution", _run_length),
        ("tail", "The tail, on logarithmic axes, with the fitted slope", _tail),
    ]
    for name, title, draw in drawers:
        figure, axes = _blank()
        for number, runs in enumerate(comparison.terms.values()):
            draw(axes, comparison, runs, style(number))
        if axes.lines:
            yield Chart(name, title, figure)


def mean_gap(comparisons: Sequence[Comparison]) -> Chart:
    """Each term's primal gap over time, averaged over all its runs."""
    figure, axes = _blank()
    runs = [run for comparison in comparisons for run in comparison.runs]
    first = max(EARLIEST_SECONDS, min((run.trace[0][0] / 2 for run in runs if run.trace), default=0))
    times = np.geomspace(first, 1.05 * max(2 * first, *(run.seconds for run in runs)), 300)
    means = [
        np.mean([each.curve(run).at(times) for each in comparisons for run in each.terms[term]], axis=0)
        for term in comparisons[0].terms
    ]
    for number, gaps in enumerate(means):
        axes.step(times, gaps, where="post", **style(number))
    axes.set(xscale="log", xlabel="seconds", ylabel="mean primal gap, %")
    _gap_axis(axes, _resolution([100, *np.ravel(means)]), lowest=0)
    return Chart("mean-gap", "Mean primal gap over all instances and seeds; 100% until a run has a solution", figure)


def as_svg(chart: Chart) -> bytes:
    with rc_context({"svg.hashsalt": "salsa"}), io.BytesIO() as picture:
        chart.figure.savefig(picture, format="svg", metadata={"Date": None})
        return picture.getvalue()


def as_pdf(chart: Chart, terms: Sequence[str], creator: str) -> bytes:
    """With a legend below the axes, where it hides no curve. Publishers refuse the default fonts, of Type 3."""
    handles = [Line2D([], [], **cast(Any, style(number))) for number in range(len(terms))]
    columns = max(1, 60 // (8 + max(map(len, terms))))
    legend = chart.figure.legend(
        handles, ["term"] * len(terms), loc="upper center", bbox_to_anchor=(0.55, 0.02), ncols=columns, frameon=False
    )
    # The names are set afterwards, as a legend would hide one that begins with an underscore.
    for text, term in zip(legend.get_texts(), terms, strict=True):
        text.set(text=_in_font(term, text.get_fontproperties()), parse_math=False, usetex=False)
    with rc_context({"pdf.fonttype": 42}), io.BytesIO() as picture:
        metadata = {"Creator": creator, "CreationDate": None}
        chart.figure.savefig(picture, format="pdf", bbox_inches="tight", metadata=metadata)
        return picture.getvalue()


def _in_font(name: str, font: FontProperties) -> str:
    """Characters that the font lacks would all be the same box, so they are given by their codes."""
    known = get_font(findfont(font)).get_charmap()
    return "".join(each if ord(each) in known else f"[U+{ord(each):04X}]" for each in " ".join(name.split()))


def _blank() -> tuple[Figure, Any]:
    interrupts.raise_pending()
    figure = Figure(figsize=(5.2, 3.3))
    figure.subplots_adjust(left=0.16, bottom=0.15, right=0.97, top=0.94)
    axes = figure.subplots()
    axes.grid(alpha=0.25)
    axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _gap_label(comparison: Comparison) -> str:
    reference = "the best run" if comparison.best_known is None else "the best known"
    part = f" in part {comparison.level + 1}" if comparison.width > 1 else ""
    is_relative = comparison.reference and comparison.reference.parts[comparison.level]
    return f"gap to {reference}{part}{', %' if is_relative else ''}"


def _final_gaps(comparison: Comparison, runs: Sequence[Record]) -> list[float]:
    return [comparison.gap(run.objective) for run in runs if run.objective is not None]


def _resolution(gaps: Sequence[float]) -> float:
    sizes = [abs(gap) for gap in gaps]
    return float(10 ** math.floor(math.log10(max(min(filter(None, sizes), default=0.1), max(sizes) / 1000))))


def _gap_axis(axes: Any, resolution: float, lowest: float) -> None:
    """Logarithmic, but linear below the resolution, so that it shows 0 and negative gaps too."""
    axes.set_yscale("symlog", linthresh=resolution, linscale=0.4)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(min(1.5 * lowest, -0.1 * resolution), 1.5 * max(axes.dataLim.y1, resolution))


def _convergence(axes: Any, comparison: Comparison, runs: Sequence[Record], look: Style) -> None:
    if comparison.best is None:
        return
    first = max(EARLIEST_SECONDS, min(run.trace[0][0] for run in comparison.runs if run.trace))
    times = np.geomspace(first, max(2 * first, *(run.seconds for run in comparison.runs)), 150)
    gaps = [
        np.array([math.inf, *(comparison.gap(objective) for _, objective in run.trace)])[
            np.searchsorted([seconds for seconds, _ in run.trace], times, "right")
        ]
        for run in runs
    ]
    low, middle, high = np.nan_to_num(np.quantile(gaps, (0.25, 0.5, 0.75), axis=0, method="nearest"), posinf=math.nan)
    axes.step(times, middle, where="post", **look)
    axes.fill_between(times, low, high, step="post", color=look["color"], alpha=0.15, linewidth=0)
    axes.set(xscale="log", xlabel="seconds", ylabel=_gap_label(comparison))
    final = _final_gaps(comparison, comparison.runs)
    _gap_axis(axes, _resolution(final), min(final))


def _cumulative(axes: Any, values: Sequence[float], count: int, span: tuple[float, float], look: Style) -> None:
    reached = sorted(max(value, span[0]) for value in values if value < math.inf)
    shares = 100 * np.append(np.arange(len(reached) + 1), len(reached)) / count
    axes.step([span[0], *reached, span[1]], shares, where="post", **look)
    axes.set_ylim(-3, 103)


def _quality(axes: Any, comparison: Comparison, runs: Sequence[Record], look: Style) -> None:
    if comparison.best is not None:
        final = [0, *_final_gaps(comparison, comparison.runs)]
        span = 1.05 * min(final), 1.05 * max(final) if any(final) else 1
        _cumulative(axes, _final_gaps(comparison, runs), len(runs), span, look)
        axes.set(xlabel=_gap_label(comparison), ylabel="runs within that gap, %")


def _run_length(axes: Any, comparison: Comparison, runs: Sequence[Record], look: Style) -> None:
    first = max(EARLIEST_SECONDS, min(map(comparison.seconds_to_best, comparison.runs)) / 10)
    if first < math.inf:
        span = first, max(2 * first, *(run.seconds for run in comparison.runs))
        _cumulative(axes, [comparison.seconds_to_best(run) for run in runs], len(runs), span, look)
        goal = "solved" if comparison.best is None else "as good as the best run"
        axes.set(xscale="log", xlabel="seconds", ylabel=f"runs {goal}, %")


def _tail(axes: Any, comparison: Comparison, runs: Sequence[Record], look: Style) -> None:
    sample = run_lengths(runs, "backtracks")
    if len(set(sample.lengths[sample.finished])) < 2:
        return
    lengths, beyond = sample.survival()
    shown = (lengths > 0) & (beyond > 0)
    if not shown.any():
        return
    axes.step(lengths[shown], beyond[shown], where="post", **look)
    if tail := sample.tail_index():
        height = beyond[max(0, int(np.searchsorted(lengths, tail.start, "right")) - 1)]
        ends = np.array([tail.start, lengths[shown][-1]])
        axes.plot(ends, height * (ends / tail.start) ** -tail.exponent, color=look["color"], linewidth=4, alpha=0.3)
    axes.set(xscale="log", yscale="log", xlabel="backtracks", ylabel="share of runs that need more")
