"""A Gantt chart, for a plugin's `plot`."""

import heapq
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

MOST_NAMED_ROWS = 60
LONGEST_NAME = 24
# Bars that overlap lie side by side, and their row grows up to this many times the usual height.
TALLEST_ROW = 4
FILLED_SHARE = 0.8
# There is room for so many, or a single row would fill the chart.
FEWEST_ROWS = 6
# With more bars, white edges would hide them.
MOST_OUTLINED = 1000


class Bar(NamedTuple):
    """`row` is a position among the chart's rows. `colour` is any that Matplotlib knows."""

    row: int
    start: float | datetime
    end: float | datetime
    label: str = ""
    colour: Any = "tab:blue"


def draw_gantt(axes: Any, rows: Sequence[str], bars: Sequence[Bar], legend: Mapping[str, Any] | None = None) -> None:
    """The rows go from top to bottom. A label is shown if it fits its bar. `legend` has a colour for each text."""
    from matplotlib import dates
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    from salsa.plugin.bar_labels import BarLabels

    if bars and isinstance(bars[0].start, datetime):
        axes.xaxis_date()
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(axes.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
    starts, ends = (axes.convert_xunits(times) for times in ([bar.start for bar in bars], [bar.end for bar in bars]))
    lanes, counts = _lanes(len(rows), bars)
    edges = [-0.5]
    for count in counts:
        edges.append(edges[-1] + min(count, TALLEST_ROW))
    boxes = []
    for bar, left, right, lane in zip(bars, starts, ends, lanes, strict=True):
        height = (edges[bar.row + 1] - edges[bar.row]) / counts[bar.row]
        middle, half = edges[bar.row] + (lane + 0.5) * height, FILLED_SHARE * height / 2
        boxes.append((left, middle - half, right, middle + half))
    corners = [[(left, top), (right, top), (right, bottom), (left, bottom)] for left, top, right, bottom in boxes]
    colours, outline = [bar.colour for bar in bars], 0.3 * (len(bars) <= MOST_OUTLINED)
    axes.add_collection(PolyCollection(corners, facecolors=colours, edgecolors="white", linewidths=outline))
    axes.add_artist(BarLabels(boxes, [_one_line(bar.label) for bar in bars], colours))
    axes.margins(x=0.01)
    axes.autoscale(axis="x")
    margin = 0.2 + max(0, FEWEST_ROWS - (edges[-1] - edges[0])) / 2
    axes.set_ylim(edges[-1] + margin, edges[0] - margin)
    # The last row is always named, as it often holds what nobody has taken.
    named = range(len(rows) - 1, -1, -1 - (len(rows) - 1) // MOST_NAMED_ROWS)[::-1] if rows else ()
    names = [_shortened(_one_line(rows[row])) for row in named]
    axes.set_yticks([(edges[row] + edges[row + 1]) / 2 for row in named], names, fontsize=7, parse_math=False)
    if legend:
        patches, texts = [Patch(color=colour) for colour in legend.values()], list(map(_shortened, legend))
        box = axes.legend(patches, texts, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=7)
        for text in box.get_texts():
            text.set_parse_math(False)


def _lanes(rows: int, bars: Sequence[Bar]) -> tuple[list[int], list[int]]:
    """Each bar's lane within its row, and how many lanes each row has."""
    lanes = [0] * len(bars)
    ends: list[list[tuple[Any, int]]] = [[] for _ in range(rows)]
    for index, bar in sorted(enumerate(bars), key=lambda entry: (entry[1].start, entry[1].end)):
        busy = ends[bar.row]
        lanes[index] = heapq.heappop(busy)[1] if busy and busy[0][0] <= bar.start else len(busy)
        heapq.heappush(busy, (bar.end, lanes[index]))
    return lanes, [max(1, len(busy)) for busy in ends]


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "\u2026"
