"""A plan as routes on a map."""

import math
from typing import Any

import numpy as np

from salsa.kernel import Floats

from .check import left_out, numbered, places
from .instance import Day, Plan
from .travel import Travel

MOST_NAMED_VISITS, MOST_NAMED_VEHICLES = 40, 12
MOST_LANDMARKS = 200
LONGEST_LABEL = 24


def plot(day: Day, plan: Plan, axes: Any) -> None:
    from matplotlib import colormaps

    points, routes, missing = _positions(day.travel, axes), numbered(day, plan), left_out(day, plan)
    scale = min(1.0, max(0.15, 12 / math.sqrt(len(day.visits) + 1)))
    palette = colormaps["tab10" if len(routes) <= 10 else "tab20"].colors  # type: ignore[attr-defined]
    legend = []
    for shade, colour in enumerate(palette[: len(routes)]):
        vehicles = list(routes)[shade :: len(palette)]
        paths = [points[places(day, vehicle, routes[vehicle])] for vehicle in vehicles]
        line = _draw(axes, [path[1:-1] for path in paths], color=colour, lw=1.5 * scale, marker="o", ms=4 * scale)
        # With many routes, the legs to and from the depots would hide the rest.
        ends = [leg for path in paths for leg in (path[:2], path[-2:])]
        _draw(axes, ends, color=colour, lw=scale, alpha=0.7 if len(routes) <= MOST_NAMED_VEHICLES else 0.15, zorder=1)
        legend += [(line, vehicles[0])] * (len(routes) <= MOST_NAMED_VEHICLES)
    depots = sorted({place for type_ in day.types for place in (type_.start, type_.end) if place is not None})
    legend.append((axes.scatter(*points[depots].T, marker="s", color="black", s=50, zorder=4), "depot"))
    if missing:
        unserved = points[[visit.place for visit in missing]]
        legend.append((axes.scatter(*unserved.T, marker="x", color="grey", s=30 * scale, lw=scale), "left out"))
    for visit in day.visits if len(day.visits) <= MOST_NAMED_VISITS else ():
        style = {"xytext": (4, 4), "textcoords": "offset points", "fontsize": 7, "parse_math": False}
        axes.annotate(visit.name[:LONGEST_LABEL], points[visit.place], **style)
    box = axes.legend([handle for handle, _ in legend], ["-"] * len(legend), loc="upper left", bbox_to_anchor=(1, 1))
    for text, (_, label) in zip(box.get_texts(), legend, strict=True):
        text.set(text=label[:LONGEST_LABEL], parse_math=False, fontsize=8)
    title = f"{len(day.visits) - len(missing):,} visits on {len(routes):,} route{'s' * (len(routes) != 1)}"
    axes.set_title(title + f"; {len(missing):,} left out" * bool(missing))


def _draw(axes: Any, paths: list[Floats], **style: Any) -> Any:
    """As one line with gaps, which is far quicker than a line each."""
    gap = np.full((1, 2), math.nan)
    return axes.plot(*np.concatenate([part for path in paths for part in (path, gap)]).T, **style)[0]


def _positions(travel: Travel, axes: Any) -> Floats:
    if travel.points is None:
        axes.set(xticks=[], yticks=[], xlabel="places are drawn to fit their distances")
        axes.set_aspect(1, adjustable="datalim")
        return _scaled(travel)
    if not travel.radius:
        axes.set_aspect(1, adjustable="datalim")
        return travel.points[:, :2]
    axes.set(xlabel="longitude", ylabel="latitude")
    axes.set_aspect(1 / max(0.2, math.cos(math.radians(travel.points[:, 0].mean()))), adjustable="datalim")
    return travel.points[:, ::-1]


def _scaled(travel: Travel) -> Floats:
    """Multidimensional scaling with landmarks (de Silva and Tenenbaum)."""
    everywhere = np.arange(travel.places)[:, None]
    landmarks = np.arange(0, travel.places, math.ceil(travel.places / MOST_LANDMARKS))
    distances = np.minimum(travel.distance(everywhere, landmarks), travel.distance(landmarks, everywhere))
    # A huge number that forbids a road would squeeze all else into one point.
    squares = np.minimum(distances, 5 * np.median(distances) or math.inf) ** 2
    squares -= squares[landmarks].mean(axis=0)
    products = (squares.mean(axis=1, keepdims=True) - squares) / 2
    values, vectors = np.linalg.eigh(products[landmarks])
    positions = np.zeros((travel.places, 2))
    for axis, (value, vector) in enumerate(zip(values[::-1][:2], vectors.T[::-1], strict=False)):
        if value > 1e-9 * abs(values).max():
            positions[:, axis] = products @ vector / math.sqrt(value)
    return positions
