"""Where visits and depots are, and the travel between them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from salsa.errors import InputError, quote, suggest
from salsa.kernel import Floats
from salsa.plugin.tables import Row, Table

from ..options import Options
from ..travel import EARTH_RADIUS, Travel
from ..validation import MOST_MATRIX_PLACES, rounded
from .times import ANY_LENGTH


class _Use(NamedTuple):
    """The cell that first needs a place. A place that a row gives only by its coordinates has no name."""

    row: Row
    column: str
    name: str
    point: tuple[float, float] | None = None


class Places:
    """Only those that a visit or a vehicle uses get a number."""

    def __init__(self, travel: Table) -> None:
        self.table = travel
        self.is_geographic: bool | None = None
        self._points: dict[str, tuple[float, float]] = {}
        self._numbers: dict[str, int] = {}
        self._uses: list[_Use] = []

    def define(self, row: Row, column: str) -> str:
        name = row.text(column, needed=True)
        self._locate(row, column, name, self._point(row))
        return name

    def of(self, row: Row, column: str, default: str, default_column: str) -> int:
        """The place that the row names, or that at its coordinates, or else the default."""
        name, point = row.text(column), self._point(row)
        if not name and point and not self.table.body:
            self._uses.append(_Use(row, column, "", point))
            return len(self._uses) - 1
        self._locate(row, column if name else default_column, name or default, point)
        return self.named(row, column if name else default_column, name or default)

    def named(self, row: Row, column: str, name: str) -> int:
        if name not in self._numbers:
            self._numbers[name] = len(self._uses)
            self._uses.append(_Use(row, column, name))
        return self._numbers[name]

    def _locate(self, row: Row, column: str, name: str, point: tuple[float, float] | None) -> None:
        if point and self._points.setdefault(name, point) != point:
            row.refuse(column, "has other coordinates elsewhere in the tables", name)

    def _point(self, row: Row) -> tuple[float, float] | None:
        is_geographic = bool(row.text("latitude") or row.text("longitude"))
        if not (is_geographic or row.text("x") or row.text("y")):
            return None
        if self.is_geographic is None:
            self.is_geographic = is_geographic
        if is_geographic != self.is_geographic:
            others = "a latitude and a longitude" if self.is_geographic else "x and y"
            row.refuse("latitude" if is_geographic else "x", f"cannot be used, as other places have {others}")
        if is_geographic:
            return row.real("latitude", low=-90, high=90), row.real("longitude", low=-180, high=360)
        return row.real("x"), row.real("y")

    def travel(self, options: Options, speed: float) -> Travel:
        """`speed` is for a minute."""
        rounding, radius = options.rounding.replace("auto", "none"), EARTH_RADIUS if self.is_geographic else 0.0
        known = [use.point or self._points.get(use.name) for use in self._uses]
        points = np.array(known, float) if all(known) else None
        if not self.table.body:
            for use in (use for use, point in zip(self._uses, known, strict=True) if not point and use.name):
                hint = suggest(use.name, self._points) if self._points else ""
                use.row.refuse(use.column, f"has no coordinates, and there is no table travel{hint}", use.name)
            return Travel(points=points, radius=radius, stretch=options.detour, rounding=rounding, speed=speed)
        if options.detour != 1:
            raise InputError(f"{self.table.grid.place}: the option detour is for travel by coordinates")
        if len(self._uses) > MOST_MATRIX_PLACES:
            raise InputError(f"{self.table.grid.place}: a matrix may have at most {MOST_MATRIX_PLACES:,} places")
        given = self._matrices()
        matrix = rounded(given.get("distance", given.get("time", np.empty(0))), rounding)
        return Travel(points=points, radius=radius, matrix=matrix, times=given.get("time"), speed=speed)

    @property
    def has_times(self) -> bool:
        return "time" in self._measures

    @property
    def _is_long(self) -> bool:
        return {"from", "to"} <= self.table.columns.keys()

    @property
    def _measures(self) -> list[str]:
        if self._is_long:
            return [measure for measure in ("distance", "time") if measure in self.table.columns]
        return ["time" if self.table.body and self.table.columns.get("time") == self._corner else "distance"]

    @property
    def _corner(self) -> int:
        return next(index for index, cell in enumerate(self.table.body[0][1]) if cell)

    def _matrices(self) -> dict[str, Floats]:
        size, mentioned = len(self._uses), dict[str, None]()
        matrices = {measure: np.full((size, size), math.nan) for measure in self._measures}
        if not matrices:
            raise InputError(f"{self.table.header_place}: the header needs a column distance or time, or both")
        for row, origin, destination, columns in self._cells():
            mentioned[origin] = mentioned[destination] = None
            if origin == destination or origin not in self._numbers or destination not in self._numbers:
                continue
            pair = self._numbers[origin], self._numbers[destination]
            for (measure, matrix), column in zip(matrices.items(), columns, strict=True):
                if not row.says_nothing(column):
                    value = row.duration(column, usual=ANY_LENGTH) if measure == "time" else row.real(column, low=0)
                    if not math.isnan(matrix[pair]) and matrix[pair] != value:
                        row.refuse(column, f"differs from an earlier {measure} from {origin} to {destination}")
                    matrix[pair] = value
        unknown = [use for use in self._uses if use.name not in mentioned]
        for use in unknown:
            use.row.refuse(use.column, f"is not in the table travel{suggest(use.name, mentioned)}", use.name)
        return matrices if unknown else {name: self._completed(matrix, name) for name, matrix in matrices.items()}

    def _cells(self) -> Iterator[tuple[Row, str, str, Sequence[str | int]]]:
        """Each pair of places, with the columns of its measures."""
        if self._is_long:
            measures = self._measures
            for row in self.table:
                yield row, row.text("from", needed=True), row.text("to", needed=True), measures
            return
        titles = {index: title for index, title in enumerate(self.table.header) if title}
        rows, corner = list(self.table), self._corner
        # A data frame's index is lost unless it has a name. Its rows are then in the order of its columns.
        if corner in titles and len(titles) == len(rows) and rows[0].cells[corner] not in titles.values():
            origins = list(titles.values())
        else:
            origins = [row.text(corner, needed=True) for row in rows]
            titles.pop(corner, None)
        for index in titles.keys() & self.table.ignored.keys():
            self.table.mark_read(index)
        for row, origin in zip(rows, origins, strict=True):
            for index, destination in titles.items():
                yield row, origin, destination, [index]

    def _completed(self, matrix: Floats, measure: str) -> Floats:
        np.fill_diagonal(matrix, 0)
        is_missing, place = np.isnan(matrix), self.table.grid.place
        if not is_missing.any():
            return matrix

        def first_of(cells: NDArray[np.bool_]) -> str:
            origin, destination = (quote(self._uses[index].name) for index in divmod(cells.argmax(), len(cells)))
            return f"{measure} from {origin} to {destination}"

        if (in_both := is_missing & is_missing.T).any():
            raise InputError(f"{place}: there is no {first_of(in_both)}, nor back")
        self.table.remarks.append(f"{place}: the way back stands in for the {first_of(is_missing)}, and any other gap")
        return np.where(is_missing, matrix.T, matrix)
