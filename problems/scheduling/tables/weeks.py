"""Times that come again every week, as spans of minutes since Monday 00:00."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo

from salsa.plugin.tables import parse_clock

from ..breaks import merged
from ..instance import MINUTE, Breaks

DAY = 24 * 60
WEEK = 7 * DAY

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WORDS = {"": "mo-su", "daily": "mo-su", "day": "mo-su", "weekdays": "mo-fr", "weekend": "sa-su", "weekends": "sa-su"}
_DASH = re.compile(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*")


def parse_days(text: str) -> list[int] | None:
    """Of Mon-Fri, Sat|Sun, Tue, Thu or daily. No day at all stands for every day."""
    days = []
    for item in re.split(r"\s*[|,;/]\s*", text.lower().removeprefix("every").strip(" ,:")):
        words = _DASH.split(_WORDS.get(item, item))
        ends = [
            day for word in words for day, name in enumerate(_NAMES) if word[1:] and name.startswith(word.strip("."))
        ]
        if not len(ends) == len(words) <= 2:
            return None
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def on_days(days: list[int], start: float | None, end: float | None) -> list[tuple[int, int]] | None:
    """An end that is not after the start is on the next day."""
    if start is None or end is None or start % 1 or end % 1 or max(start, end) > DAY:
        return None
    first, last = int(start), int(end) + DAY * (end <= start)
    return [(day * DAY + first, day * DAY + last) for day in days]


def parse_hours(text: str) -> list[tuple[int, int]] | None:
    """Of Mon-Fri 06:00-14:00, of days alone, or of times alone."""
    at = digit.start() if (digit := re.search(r"\d", text)) else len(text)
    days, spans = parse_days(text[:at]), []
    for item in re.split("[,;]", text[at:] or "0:00-24:00"):
        ends = [60 * int(end) if re.fullmatch(r"\d\d?", end) else parse_clock(end) for end in _DASH.split(item.strip())]
        found = on_days(days, *ends) if days and len(ends) == 2 else None
        if found is None:
            return None
        spans += found
    return spans


def folded(spans: list[tuple[int, int]]) -> Breaks:
    """What runs over into the next week is moved to the beginning."""
    return merged(span for start, end in spans for span in ((start, min(end, WEEK)), (start - WEEK, end - WEEK)))


def outside(spans: list[tuple[int, int]]) -> Breaks:
    edges = [0, *(edge for span in folded(spans) for edge in span), WEEK]
    return merged(zip(edges[::2], edges[1::2], strict=True))


def laid_out(week: Breaks, origin: datetime, zone: tzinfo | None, until: int) -> list[tuple[int, int]]:
    """In minutes since the origin. They follow the clocks of the zone, where there is one."""
    zone = origin.tzinfo and (zone or origin.tzinfo)
    today = (origin.astimezone(zone) if zone else origin).date()
    monday = datetime.combine(today - timedelta(days=today.weekday()), time(), zone)

    def counted(minutes: int) -> int:
        moment = monday + minutes * MINUTE
        return ((moment.astimezone(UTC) if zone else moment) - origin) // MINUTE

    firsts = range(0, until + WEEK + DAY, WEEK) if week else ()
    spans = ((counted(first + start), counted(first + end)) for first in firsts for start, end in week)
    return [(start, end) for start, end in spans if start < until]
