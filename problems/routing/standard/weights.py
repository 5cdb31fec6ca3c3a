"""Distances as TSPLIB defines them (Reinelt 1995)."""

import math

import numpy as np

from salsa.kernel import Floats

from ..travel import TSPLIB_RADIUS, Travel
from ..validation import MOST_MATRIX_PLACES, rounded
from .sections import Sections

# The rounding of each kind. That of the first two depends on whether there are time windows.
_KINDS = {
    "EUC_2D": "",
    "EUC_3D": "",
    "CEIL_2D": "up",
    "FLOOR_2D": "down",
    "EXACT_2D": "none",
    "ATT": "up",
    "GEO": "up",
    "EXPLICIT": "none",
}
# In a symmetric matrix, the columns of one triangle are the rows of the other.
_LOWER = ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")
_UPPER = ("UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")
_TSPLIB_PI = 3.141592


def read_travel(file: Sections, count: int, rounding: str, has_windows: bool) -> Travel:
    kind = file.word("EDGE_WEIGHT_TYPE", _KINDS)
    is_customary = rounding == "auto"
    if is_customary:
        rounding = _KINDS[kind] or ("dimacs" if has_windows else "nearest")
    shown = _points(file, "DISPLAY_DATA_SECTION", count, 2) if "DISPLAY_DATA_SECTION" in file else None
    if kind == "EXPLICIT":
        if "NODE_COORD_SECTION" in file:
            shown = _points(file, "NODE_COORD_SECTION", count, 2)
        return Travel(matrix=rounded(_matrix(file, count), rounding), points=shown)
    if "EDGE_WEIGHT_SECTION" in file:
        raise file.error("EDGE_WEIGHT_SECTION", f"EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT, not {kind}")
    points = _points(file, "NODE_COORD_SECTION", count, 3 if kind == "EUC_3D" else 2)
    if kind == "GEO":
        return _on_the_globe(file, points, rounding, is_customary)
    return Travel(points=points, rounding=rounding, stretch=1 / math.sqrt(10) if kind == "ATT" else 1.0)


def _points(file: Sections, key: str, count: int, axes: int) -> Floats:
    points = np.empty((count, axes))
    for node, words in file.rows(key, count, "node", ", ".join("xyz"[:axes])):
        points[node] = [file.lines.real(word, "a coordinate") for word in words]
    return points


def _on_the_globe(file: Sections, written: Floats, rounding: str, is_customary: bool) -> Travel:
    """The decimals are minutes. TSPLIB rounds down and adds 1, so two cities at one point are 1 apart."""
    degrees = np.trunc(written)
    points = (degrees + (written - degrees) * 5 / 3) * _TSPLIB_PI / math.pi
    travel = Travel(points=points, radius=TSPLIB_RADIUS, rounding=rounding)
    if not is_customary or len(np.unique(points.round(9), axis=0)) == len(points):
        return travel
    if len(points) > MOST_MATRIX_PLACES:
        file.lines.remarks.append(f"{file.lines.path}: cities at the same point are 0 apart, where TSPLIB counts 1")
        return travel
    places = np.arange(len(points))
    matrix = np.array([np.maximum(1, travel.distance(place, places)) for place in places])
    return Travel(points=points, radius=TSPLIB_RADIUS, matrix=rounded(matrix, "none"))


def _matrix(file: Sections, count: int) -> Floats:
    if count > MOST_MATRIX_PLACES:
        raise file.error("DIMENSION", f"a matrix may have at most {MOST_MATRIX_PLACES:,} places, not {count:,}")
    layout = file.word("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_LOWER, *_UPPER))
    shape = f"a {layout} of {count:,} nodes"
    if layout == "FULL_MATRIX":
        return file.numbers("EDGE_WEIGHT_SECTION", count * count, shape).reshape(count, count)
    given = np.tri(count, k=0 if "DIAG" in layout else -1, dtype=bool)
    matrix = np.zeros((count, count))
    matrix[given if layout in _LOWER else given.T] = file.numbers("EDGE_WEIGHT_SECTION", int(given.sum()), shape)
    return matrix + matrix.T
