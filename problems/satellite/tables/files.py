"""Reading the tables of a pass."""

import zipfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from salsa.errors import InputError, quote
from salsa.plugin import require
from salsa.plugin.tables import Book, Layout, Table, key, table_names

from ..instance import Options
from ..roadef import looks_like_instance
from . import tle
from .orbit import propagate
from .orders import STRIPS, TARGETS, read_orders
from .survey import SurveyedPass, survey

PASS = Layout(
    "pass",
    ("start",),
    ("end",),
    needed=False,
    synonyms={
        "start": "start time, start utc, start time utc, pass start, begin, from, aos, time, time utc, pass time",
        "end": "end time, end utc, end time utc, pass end, stop, stop time, to, los",
    },
)
LAYOUTS: tuple[Layout, ...] = (TARGETS, STRIPS, tle.TLE, PASS)
# In a longer pass a target could come into view twice, and the model has one window for each.
USUAL_LENGTH, LONGEST = timedelta(minutes=20), timedelta(minutes=60)
FRESH_DAYS = 3
FIRST_YEAR, LAST_YEAR = 1957, 2056


def holds_tables(path: Path) -> bool:
    """A ROADEF file may have any name, so a workbook shows by its content. What is no path is tables in memory."""
    if not isinstance(path, Path) or path.is_dir():
        return True
    if path.suffix.lower() == ".csv":
        # Given by itself, such a table is refused with a request for its folder.
        return key(path.stem) in (TARGETS.name, STRIPS.name) and path.is_file() and not looks_like_instance(path)
    return path.suffix.lower() in (".xlsx", ".xlsm") and path.is_file() and zipfile.is_zipfile(path)


def has_other_targets(path: Path) -> bool:
    """Whether `targets` or `strips` is a stray among another problem's tables: it has no places and no orbit."""
    try:
        names = set(map(key, table_names(path)))
        if names <= {layout.name for layout in LAYOUTS} or tle.TLE.name in names or tle_files(path):
            return False
        book = Book(path, (TARGETS, STRIPS), Options().for_tables())
    except OSError:
        return False
    except InputError:
        return True
    return not (book[TARGETS].body or book[STRIPS].body)


def tle_files(path: Path) -> list[Path]:
    try:
        return tle.files_in(path) if isinstance(path, Path) and path.is_dir() else []
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_pass(path: Path, options: Options) -> SurveyedPass:
    require("reading targets by latitude and longitude", "orbits", "skyfield")
    files = tle_files(path)
    # A TLE in tle.txt or pass.txt is not the table of that name.
    taken = {key(file.stem) for file in files if file.suffix.lower() == ".txt"} & {tle.TLE.name, PASS.name}
    layouts = [layout for layout in LAYOUTS if layout.name not in taken]
    with Book(path, layouts, options.for_tables()) as book:
        orders = read_orders(book, options)
        sets = list(tle.read_rows(book[tle.TLE])) if tle.TLE in layouts else []
        times = _times_in_table(book[PASS]) if PASS in layouts else {}
    times |= _times_in_options(book[TARGETS], options, has_table=bool(times))
    sets += [elements for file in files for elements in tle.read_file(file)]
    missing = {
        "there is no row in a table targets or strips": not orders,
        "there is no orbit; add a table tle with the columns line1 and line2, or a .tle file to the folder": not sets,
        'there is no time; add a table pass with the columns start and end, or --set pass_start="2026-03-01 10:30"': (
            "start" not in times
        ),
    }
    if any(missing.values()):
        raise InputError("\n".join(f"{path}: {fault}" for fault, holds in missing.items() if holds))

    start, seconds = _span(times, book.remarks)
    elements = tle.choose(sets, options.satellite, start)
    if len(sets) > 1:
        book.remarks.append(f"{elements.first.place}: this TLE was used, the satellite's nearest in time to the pass")
    _check_age(elements, start, options, book.remarks)
    if options.altitude != Options().altitude:
        book.remarks.append("the option altitude was ignored, as the TLE gives it")
    return survey(orders, propagate(elements, start, seconds), options, book.remarks)


# For `start` and `end`: the moment, and how an error about it begins.
Times = dict[str, tuple[datetime, str]]


def _times_in_table(table: Table) -> Times:
    times: Times = {}
    for position, row in enumerate(table):
        if position:
            row.refuse("start", "begins a second pass; a plan is for one")
        for column in ("start", "end") if row.text("end") else ("start",):
            place = f"{table.grid.place}, row {row.number}, column {column}: {quote(row.text(column))}"
            times[column] = row.moment(column), place
    return times


def _times_in_options(table: Table, options: Options, has_table: bool) -> Times:
    """They are read as a cell of the table's book would be."""
    times: Times = {}
    for column, text in (("start", options.pass_start), ("end", options.pass_end)):
        if text == "auto":
            continue
        place = f"option pass_{column}: {quote(text)}"
        try:
            moment, has_time = table.conventions.moment(text, table.grid)
        except ValueError as error:
            raise InputError(f"{place} {error}") from None
        if not has_time:
            raise InputError(f"{place} has no time of day")
        times[column] = moment, place
        if has_table:
            table.remarks.append(f"{place} was used, whatever the table pass says")
    return times


def _span(times: Times, remarks: list[str]) -> tuple[datetime, float]:
    """The start in UTC, and the length in seconds."""
    utc = {}
    for column, (moment, place) in times.items():
        if not FIRST_YEAR <= moment.year <= LAST_YEAR:
            raise InputError(f"{place} is not within the years of TLEs, {FIRST_YEAR} to {LAST_YEAR}")
        utc[column] = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    if "end" not in utc:
        remarks.append(f"the pass has no end, so it was taken to last {USUAL_LENGTH.seconds // 60} minutes")
        return utc["start"], USUAL_LENGTH.total_seconds()
    if not timedelta() < (length := utc["end"] - utc["start"]) <= LONGEST:
        raise InputError(
            f"{times['end'][1]} must be after the start, {utc['start']:%Y-%m-%d %H:%M:%S} UTC,"
            f" by at most {LONGEST.seconds // 60} minutes"
        )
    return utc["start"], length.total_seconds()


def _check_age(elements: tle.Elements, start: datetime, options: Options, remarks: list[str]) -> None:
    days = abs(start - elements.epoch) / timedelta(days=1)
    age = (
        f"{elements.first.place}: the pass is {days:,.1f} days {'after' if start > elements.epoch else 'before'}"
        f" the TLE's epoch, {elements.epoch:%Y-%m-%d %H:%M} UTC"
    )
    if days > options.max_tle_age:
        raise InputError(f"{age}; use a TLE of that time, or allow this one with --set max_tle_age={int(days) + 1}")
    if days > FRESH_DAYS:
        remarks.append(f"{age}; the true times may differ by seconds or more, so prefer a TLE of that day")
