"""When machines and resources do not work: their breaks, and the times outside their hours."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime

from salsa.errors import InputError
from salsa.plugin.tables import Book, Row, parse_clock

from ..breaks import merged
from ..instance import LARGEST_NUMBER, MINUTE, Breaks
from ..validation import MOST_BREAKS
from . import cells, weeks
from .layouts import BREAKS, MACHINES, RESOURCES
from .times import ASK_FOR_ORIGIN, Times, is_time_of_day

# No task waits more than a week for its hours. The assumed horizon lets each do so, unless that takes both more
# weeks and more breaks than these.
SPARE_WEEKS, SPARE_BREAKS = 100, 50_000

# "machine" or "resource", and a name.
Owner = tuple[str, str]


class Calendars:
    def __init__(self, book: Book, times: Times, known: Mapping[str, Mapping[str, int]]) -> None:
        """`known` has the names of each kind of owner."""
        self.book, self.times, self.known = book, times, known
        everyone = [(kind, name) for kind, names in known.items() for name in names]
        self._once: dict[Owner, list[tuple[int, int]]] = {owner: [] for owner in everyone}
        self._weekly: dict[Owner, list[tuple[int, int]]] = {owner: [] for owner in everyone}
        for kind, layout in (("machine", MACHINES), ("resource", RESOURCES)):
            for row in book[layout]:
                if not row.says_nothing("hours") and (owner := (kind, row.label(kind, kind))) in self._weekly:
                    self._weekly[owner] += self._closed(row)
        for row in book[BREAKS]:
            owners = self._owners(row, "machine", "resource") + self._owners(row, "resource", "machine")
            is_weekly = not row.says_nothing("days") or is_time_of_day(row.text("start"))
            spans = self._recurring(row) if is_weekly else self._single(row)
            for owner in owners or everyone:
                (self._weekly if is_weekly else self._once)[owner] += spans

    @property
    def repeat(self) -> bool:
        return any(self._weekly.values())

    def enough_time(self, lengths: Sequence[int]) -> int:
        """A horizon, from how long each task may take with its setup and its lag."""
        closed = (sum(end - start for start, end in weeks.folded(spans)) for spans in self._weekly.values())
        shortest_week = min((weeks.WEEK - time for time in closed if time < weeks.WEEK), default=weeks.WEEK)
        spare = max(SPARE_WEEKS, SPARE_BREAKS // sum(map(len, self._weekly.values())))
        waits = min(len(lengths), spare + math.ceil(2 * sum(lengths) / shortest_week))
        return min(LARGEST_NUMBER, self.times.latest + sum(lengths) + (waits + 1) * weeks.WEEK)

    def breaks(self, until: int) -> dict[Owner, Breaks]:
        origin, patterns = self.times.origin, {owner: weeks.folded(spans) for owner, spans in self._weekly.items()}
        laid: dict[Breaks, list[tuple[int, int]]] = {}
        if origin and self.repeat:
            is_too_late = until + 3 * weeks.WEEK > (datetime.max - origin.replace(tzinfo=None)) / MINUTE
            if is_too_late or sum(map(len, patterns.values())) * until / weeks.WEEK > MOST_BREAKS:
                raise InputError(
                    f"there are too many weekly breaks in {until // weeks.WEEK:,} weeks;"
                    " say by when all tasks must end, with --set horizon=DATE"
                )
            laid = {week: weeks.laid_out(week, origin, self.times.zone, until) for week in set(patterns.values())}
        return {owner: merged([*spans, *laid.get(patterns[owner], ())]) for owner, spans in self._once.items()}

    def _owners(self, row: Row, kind: str, other: str) -> list[Owner]:
        """People list both kinds in one column, too."""
        owners = []
        for text in cells.names(row, kind, lambda name: name in self.known[kind] or name in self.known[other]):
            if text in self.known[other] and text not in self.known[kind]:
                owners.append((other, text))
            elif text.lower() in ("all", "*") and text not in self.known[kind]:
                owners += [(kind, name) for name in self.known[kind]]
            elif name := row.known(kind, self.known[kind], kind, row.label(kind, kind, text)):
                owners.append((kind, name))
        return owners

    def _closed(self, row: Row) -> Breaks:
        spans: list[tuple[int, int]] = []
        for item in row.items("hours"):
            if (found := weeks.parse_hours(item)) is None:
                row.refuse("hours", "is not like Mon-Fri 06:00-14:00; put | between several", item)
            spans += found or ()
        self._need_origin(row, "hours")
        return weeks.outside(spans)

    def _recurring(self, row: Row) -> list[tuple[int, int]]:
        days = weeks.parse_days("" if row.says_nothing("days") else row.text("days"))
        if days is None:
            row.refuse("days", "is not like Mon-Fri, Sat|Sun or daily")
        ends = []
        for column, default in (("start", 0), ("end", weeks.DAY)):
            ends.append(default if row.says_nothing(column) else parse_clock(row.text(column)))
            if weeks.on_days([], ends[-1], 0) is None:
                row.refuse(column, "is not a time of day such as 22:00, which a break that comes again needs")
        self._need_origin(row, "days" if row.text("days") else "start")
        return weeks.on_days(days or [], *ends) or []

    def _need_origin(self, row: Row, column: str) -> None:
        if self.times.origin is None and row.is_sound(column) and row.table.report.is_new("origin"):
            row.refuse(column, f"needs a calendar; {ASK_FOR_ORIGIN}")

    def _single(self, row: Row) -> list[tuple[int, int]]:
        """A day by itself is a holiday."""
        is_dated = self.times.has_dates
        start = self.times.time(row, "start", may_be_past=is_dated)
        last = "start" if is_dated and start is not None and row.says_nothing("end") else "end"
        end = self.times.time(row, last, ends=True, may_be_past=is_dated)
        if start is None or end is None or (last == "start" and end <= start):
            if row.is_sound("start", "end"):
                row.refuse("start" if start is None else "end", "is empty")
            return []
        if end < start:
            row.refuse("end", f"is before the start {row.text('start')}")
        return [(start, end)]
