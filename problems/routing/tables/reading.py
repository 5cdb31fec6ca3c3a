"""From tables to a day. Times are in minutes."""

import math
from pathlib import Path

from salsa.errors import InputError
from salsa.plugin.tables import Book, Row, key

from ..instance import MOST_VEHICLES, MOST_VISITS, Day, VehicleType, Visit
from ..options import FASTEST, SLOWEST, Options
from ..source import Source
from ..validation import completed, faults, is_timed
from .amounts import Amounts, amount
from .layouts import DEPOTS, LAYOUTS, PLACES, TRAVEL, VEHICLES, VISITS
from .places import Places
from .times import ANY_LENGTH, Times

TOTALS = ("total", "totals", "sum")
OPEN_END = ("open", "none", "anywhere")
# The columns that may hold a field whose name is not a column's.
_COLUMNS = {
    "name": ("visit", "vehicle"),
    "window": ("windows", "closes", "opens"),
    "shift": ("shift", "shift_end", "shift_start"),
    "time_cost": ("hourly_cost",),
}


def read(path: Path, options: Options) -> Day:
    with Book(path, LAYOUTS, options) as book:
        if not 1 <= len(book[VISITS].body) <= MOST_VISITS:
            raise InputError(f"{book[VISITS].grid.place}: there must be from 1 to {MOST_VISITS:,} visits")
        if not 1 <= len(book[VEHICLES].body) <= MOST_VEHICLES:
            raise InputError(f"{book[VEHICLES].grid.place}: there must be from 1 to {MOST_VEHICLES:,} vehicles")
        reader, visit_rows, type_rows = _Reader(book), list(book[VISITS]), list(book[VEHICLES])
        for row, column in ((visit_rows[-1], "visit"), (type_rows[-1], "vehicle")):
            if key(row.text(column)) in TOTALS:
                row.refuse(column, f"is not a {column}")
        types, visits = list(map(reader.type, type_rows)), list(map(reader.visit, visit_rows))
        source = Source(has_clock=reader.times.has_clock, dimensions=reader.amounts.dimensions)
        for of_visit, number, (field, cause) in faults(visits, types, source):
            row = (visit_rows if of_visit else type_rows)[number]
            row.refuse(next(filter(row.text, _COLUMNS.get(field, ())), field), _continued(field, cause))
        reader.times.note_doubts()
        travel = reader.places.travel(options, reader.speed(type_rows, options, is_timed(visits, types)) / 60)
    return completed(travel, visits, types, source, book.remarks)


def _continued(field: str, cause: str) -> str:
    return f"makes a {field} that {cause}" if field in ("window", "shift") else cause


class _Reader:
    def __init__(self, book: Book) -> None:
        self.book, self.times, self.places = book, Times(), Places(book[TRAVEL])
        self.amounts = Amounts(book[VISITS], book[VEHICLES])
        self.depots = [self.places.define(row, "depot") for row in book[DEPOTS]]
        for row in book[PLACES]:
            self.places.define(row, "place")
        self.visit_names, self.type_names = dict[str, int](), dict[str, int]()

    def visit(self, row: Row) -> Visit:
        name = row.new_name("visit", self.visit_names)
        return Visit(
            name=name,
            place=self.places.of(row, "place", name, "visit"),
            demand=self.amounts.demand(row),
            service=_duration(row, "service", 0.0),
            windows=tuple(self.times.spans(row, "windows", "opens", "closes")),
            vehicles=frozenset(row.label("vehicles", "vehicle", item) for item in row.items("vehicles")),
            prize=amount(row, "prize", math.inf),
            pickup=row.text("pickup"),
        )

    def type(self, row: Row) -> VehicleType:
        name = row.new_name("vehicle", self.type_names, row.label("vehicle", "vehicle"))
        start = self.places.of(row, "depot", self.depots[0] if len(self.depots) == 1 else "depot", "depot")
        end: int | None = start
        if end_name := row.text("end_depot"):
            is_open = end_name.lower() in OPEN_END
            end = None if is_open else self.places.named(row, "end_depot", end_name)
        shifts = self.times.spans(row, "shift", "shift_start", "shift_end")
        if len(shifts) > 1:
            row.refuse("shift", "has several spans, but a vehicle has one shift")
        return VehicleType(
            name=name,
            count=row.whole("count", 1, low=1, high=MOST_VEHICLES),
            start=start,
            end=end,
            capacity=self.amounts.capacity(row),
            shift=shifts[0] if shifts else (0.0, math.inf),
            fixed_cost=amount(row, "fixed_cost", 0.0),
            distance_cost=amount(row, "distance_cost", 1.0),
            time_cost=amount(row, "hourly_cost", 0.0) / 60,
            max_duration=_duration(row, "max_duration", math.inf, usual=(25, math.inf)),
        )

    def speed(self, rows: list[Row], options: Options, matters: bool) -> float:
        """For an hour. Without one, a unit of distance takes a minute."""
        place, speed = self.book[VEHICLES].grid.place, options.speed
        if 0 < speed < SLOWEST:
            raise InputError(f"option speed must be at least {SLOWEST:g}")
        for row in (row for row in rows if not options.speed and not row.says_nothing("speed")):
            own = row.real("speed", low=SLOWEST, high=FASTEST)
            if own != (speed := speed or own):
                row.refuse("speed", f"differs from the {speed:g} of an earlier row; all vehicles have one speed")
        if speed and self.places.has_times:
            self.book.remarks.append(f"{self.book[TRAVEL].grid.place}: its times were used, and not the speed")
        if speed or self.places.has_times:
            return speed or 60.0
        advice = "give the vehicles a column speed, or use --set speed=40"
        is_in_kilometres = self.places.is_geographic and not self.book[TRAVEL].body
        if is_in_kilometres and matters and all(row.is_sound("speed") for row in rows):
            raise InputError(f"{place}: times from latitudes and longitudes need a speed in km/h; {advice}")
        if is_in_kilometres or self.times.has_clock:
            self.book.remarks.append(f"{place}: a unit of distance was taken to need a minute; if not, {advice}")
        return 60.0


def _duration(row: Row, column: str, default: float, usual: tuple[float, float] = ANY_LENGTH) -> float:
    return default if row.says_nothing(column) else row.duration(column, usual=usual)
