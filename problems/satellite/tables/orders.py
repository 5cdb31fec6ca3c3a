"""The targets and the strips that are asked for, and their two tables."""

import re
from typing import NamedTuple

from salsa.plugin.tables import Book, Layout, Row, key

from ..instance import Options

MOST_GAIN = 1e9
MOST_SECONDS = 3600


def _in_degrees(*titles: str) -> str:
    return ",".join(f"{title} {unit}" for title in titles for unit in ("", "deg", "degrees"))


def _of_end(column: str, *sides: str) -> str:
    axes = ("latitude", "lat") if column == "latitude" else ("longitude", "lon", "long", "lng")
    return _in_degrees(*(title for axis in axes for side in sides for title in (f"{side} {axis}", f"{axis} {side}")))


_OPTIONAL = ("stereo", "max_off_nadir", "seconds")
_SYNONYMS = {
    "gain": "value, profit, reward, weight, score",
    "stereo": "is stereo, stereoscopic, stereo pair",
    "max_off_nadir": _in_degrees(
        *("max off nadir", "max off nadir angle", "maximum off nadir", "maximum off nadir angle", "off nadir"),
        *("off nadir angle", "off nadir limit", "max ona", "ona", "max angle", "max look angle"),
    ),
    "seconds": "duration, dwell, dwell time, imaging time",
}
TARGETS = Layout(
    "targets",
    ("target", "latitude", "longitude", "gain"),
    _OPTIONAL,
    needed=False,
    synonyms={
        "target": "name, id, target name, target id, site, request",
        "latitude": _of_end("latitude", ""),
        "longitude": _of_end("longitude", ""),
        **_SYNONYMS,
    },
    durations=("seconds",),
)
STRIPS = Layout(
    "strips",
    ("strip", "start_latitude", "start_longitude", "end_latitude", "end_longitude", "gain"),
    _OPTIONAL,
    needed=False,
    synonyms={
        "strip": "name, id, strip name, strip id, request",
        **{f"start_{axis}": _of_end(axis, "start", "from", "1") for axis in ("latitude", "longitude")},
        **{f"end_{axis}": _of_end(axis, "end", "to", "2") for axis in ("latitude", "longitude")},
        **_SYNONYMS,
    },
    durations=("seconds",),
)

_TRUTH = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "stereo", "ja", "wahr", "oui", "vrai"), True),
    **dict.fromkeys(("", "-", "no", "n", "false", "0", "mono", "nein", "falsch", "non", "faux"), False),
}
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?) ?{_PART} ?(?:[°º]|deg)? ?(?:(?<![\d.,]){_PART} ?['\u2019\u2032]? ?)?"
    rf"(?:(?<![\d.,]){_PART} ?(?:''|[\"\u201d\u2033])? ?)?([NSEW]?)",
    re.IGNORECASE,
)


class Point(NamedTuple):
    latitude: float
    longitude: float


class Order(NamedTuple):
    """A target, whose two ends are one point, or a strip. Without `seconds`, the options say how long it takes."""

    name: str
    is_strip: bool
    ends: tuple[Point, Point]
    gain: float
    stereo: bool
    max_off_nadir: float
    seconds: float | None


def read_orders(book: Book, options: Options) -> list[Order]:
    targets, strips, orders = dict[str, int](), dict[str, int](), []
    for row in book[TARGETS]:
        name, point = row.new_name("target", targets), _point(row, "")
        orders.append(_order(row, name, (point, point), options, is_strip=False))
    for row in book[STRIPS]:
        if (name := row.new_name("strip", strips)) in targets:
            row.refuse("strip", f"is also the name of a target, in row {targets[name]} of that table")
        orders.append(_order(row, name, (_point(row, "start_"), _point(row, "end_")), options, is_strip=True))
    return orders


def _order(row: Row, name: str, ends: tuple[Point, Point], options: Options, is_strip: bool) -> Order:
    if (stereo := row.text("stereo").lower()) not in _TRUTH:
        row.refuse("stereo", "is neither yes nor no")
    return Order(
        name=name,
        is_strip=is_strip,
        ends=ends,
        gain=row.real("gain", low=0, high=MOST_GAIN),
        stereo=_TRUTH.get(stereo, False),
        max_off_nadir=_degrees(row, "max_off_nadir", 0, 90) if row.text("max_off_nadir") else options.max_off_nadir,
        seconds=_seconds(row),
    )


def _point(row: Row, side: str) -> Point:
    return Point(_degrees(row, f"{side}latitude", -90, 90, "NS"), _degrees(row, f"{side}longitude", -180, 360, "EW"))


def _degrees(row: Row, column: str, low: float, high: float, hemispheres: str = "") -> float:
    """From -33.87, 33.87 S or 33°52'12"S."""
    text = row.text(column)[:50].replace("\u2212", "-")
    if not re.search("[^-+.,0-9]", text) or not (match := _ANGLE.fullmatch(" ".join(text.split()))):
        return row.real(column, low=low, high=high)
    before, *parts, after = match.groups("")
    sign, given = (before + after).upper(), [part.replace(",", ".") for part in parts if part]
    degrees = sum(float(part) / 60**place for place, part in enumerate(given)) * (-1 if sign in ("-", "S", "W") else 1)
    if sign not in ("", "+", "-", *hemispheres):
        row.refuse(column, f"may have either a sign or {' or '.join(hemispheres)}" if hemispheres else "is no angle")
    elif any(float(part) >= 60 for part in given[1:]) or "." in "".join(given[:-1]):
        row.refuse(column, "is not in degrees, minutes and seconds")
    elif not low <= degrees <= high:
        row.refuse(column, f"is not between {low:g} and {high:g}")
    return degrees


def _seconds(row: Row) -> float | None:
    """A bare number is in seconds, where other tables have minutes."""
    if not (text := row.text("seconds")):
        return None
    if not row.table.units[row.table.columns["seconds"]] and not key(text)[-1:].isalpha():
        return row.real("seconds", low=0, high=MOST_SECONDS)
    return round(60 * row.duration("seconds", usual=(0, MOST_SECONDS / 60)), 3)
