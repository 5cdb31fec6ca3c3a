"""Two-line element sets, from a table or from the files of a folder."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from salsa.errors import InputError, quote, suggest
from salsa.plugin import Lines, read_opening
from salsa.plugin.tables import Layout, Table, key

TLE = Layout(
    "tle",
    ("line1", "line2"),
    ("satellite",),
    needed=False,
    synonyms={
        "line1": "tle line 1, tle 1, first line",
        "line2": "tle line 2, tle 2, second line",
        "satellite": "name, satellite name, object name",
    },
)
MOST_MEGABYTES = 20
LENGTH = 69

_ANY_LINE = re.compile(r"^\s*(1\s+\w{1,5}[UCS]\s|2\s+\w{1,5}(\s+\d+\.\d{4}){2}\s)", re.MULTILINE)
_NUMBER, _DEGREES, _POWER = r" *[A-Z]?\d+", r" *\d+\.\d{4}", r"[-+ ][ \d]{4}\d[-+ ]\d"
# Each field with its first and last column. The checksum misses a letter O for a zero, and SGP4's reader stops there.
_FIELDS = (
    {
        "line number": (1, 2, "1 "),
        "catalogue number": (3, 7, _NUMBER),
        "epoch": (18, 33, r" \d\d[ 0-3][ \d]\d\.\d{8} "),
        "first derivative": (34, 44, r"[-+ 0]\.\d{8} "),
        "second derivative": (45, 53, _POWER + " "),
        "drag term": (54, 62, _POWER + " "),
    },
    {
        "line number": (1, 2, "2 "),
        "catalogue number": (3, 8, _NUMBER + " "),
        "inclination": (9, 17, _DEGREES + " "),
        "ascending node": (18, 26, _DEGREES + " "),
        "eccentricity": (27, 34, r" *\d+ "),
        "argument of perigee": (35, 43, _DEGREES + " "),
        "mean anomaly": (44, 52, _DEGREES + " "),
        "mean motion": (53, 63, r"[ \d]\d\.\d{8}"),
    },
)


class Line(NamedTuple):
    text: str
    place: str


class Elements(NamedTuple):
    """The name may be empty."""

    name: str
    first: Line
    second: Line

    @property
    def number(self) -> str:
        return self.first.text[2:7].lstrip(" 0")

    @property
    def epoch(self) -> datetime:
        year, day = int(self.first.text[18:20]), float(self.first.text[20:32])
        return datetime(year + (2000 if year < 57 else 1900), 1, 1, tzinfo=UTC) + timedelta(days=day - 1)


def files_in(path: Path) -> list[Path]:
    """Those named .tle, and those named .txt that have a line of a TLE."""
    files = [file for file in sorted(path.iterdir()) if file.is_file() and not file.name.startswith((".", "~$"))]
    return [
        file
        for file in files
        if file.suffix.lower() == ".tle" or (file.suffix.lower() == ".txt" and _has_elements(read_opening(file)))
    ]


def _has_elements(text: str) -> bool:
    return _ANY_LINE.search(text) is not None and "line2" not in key(text)


def read_file(path: Path) -> Iterator[Elements]:
    lines, name, count = Lines(path, MOST_MEGABYTES), "", 0
    for text in lines:
        if re.match(r"1\s.{30}", text):
            first, second = Line(_spaced(text), f"{path}:{lines.number}"), next(iter(lines), None)
            if second is None:
                raise lines.error("the file ends before line 2 of the TLE")
            yield Elements(name, first, Line(_spaced(second), f"{path}:{lines.number}"))
            name, count = "", count + 1
        elif re.match(r"2\s.{30}", text):
            raise lines.error("line 2 of a TLE must follow its line 1")
        else:
            name = text.removeprefix("0 ")
    if not count:
        raise lines.error(f"the file holds no TLE, which is two lines of {LENGTH} characters", 1)


def read_rows(table: Table) -> Iterator[Elements]:
    for row in table:
        place = f"{table.grid.place}, row {row.number}, column"
        first, second = (Line(_spaced(row.text(name, needed=True)), f"{place} {name}") for name in TLE.required)
        yield Elements(row.text("satellite"), first, second)


def _spaced(text: str) -> str:
    """A page keeps columns with no-break spaces."""
    return text.replace("\xa0", " ")


def choose(sets: list[Elements], satellite: str, moment: datetime) -> Elements:
    """Of the sets of that satellite, the one whose epoch is nearest."""
    names = sorted({each.name or each.number for each in sets})
    if satellite != "auto":
        sets = [each for each in sets if satellite.lstrip("0") == each.number or key(satellite) == key(each.name)]
        if not sets:
            raise InputError(f"option satellite: there is no TLE of {quote(satellite)}{suggest(satellite, names)}")
    if other := next((each for each in sets if each.number != sets[0].number), None):
        raise InputError(
            f"{other.first.place}: this TLE is of another satellite than that in {sets[0].first.place};"
            f" choose one by name or by number, as in --set satellite={other.number}"
        )
    for each in sets:
        _check(each)
    return min(sets, key=lambda each: abs(each.epoch - moment))


def _check(elements: Elements) -> None:
    from sgp4.io import compute_checksum

    first, second = elements.first, elements.second
    for number, (text, place) in enumerate((first, second), start=1):
        what = f"{place}: line {number} of the TLE"
        if not text.isascii():
            raise InputError(f"{what} has the character {quote(next(each for each in text if not each.isascii()))}")
        if len(text) != LENGTH:
            raise InputError(f"{what} has {len(text)} characters, not {LENGTH}; copy it again, with all its spaces")
        for field, (start, end, pattern) in _FIELDS[number - 1].items():
            if not re.fullmatch(pattern, cell := text[start - 1 : end]):
                raise InputError(f"{what} has {quote(cell)} in columns {start} to {end}, which is no {field}")
        if text[-1] != str(checksum := compute_checksum(text)):
            raise InputError(f"{what} ends in the checksum {text[-1]}, but its digits give {checksum}; copy it again")
    if second.text[2:7] != first.text[2:7]:
        raise InputError(f"{second.place}: line 2 is of satellite {second.text[2:7]}, but line 1 of {first.text[2:7]}")
    if (inclination := float(second.text[8:16])) > 180:
        raise InputError(f"{second.place}: the inclination {inclination:g} is not between 0 and 180")
