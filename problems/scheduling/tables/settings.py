"""The objective, the origin and the horizon: from the options, or else from the table `settings`."""

import math
from datetime import datetime

from salsa.errors import InputError, quote, suggest
from salsa.plugin.tables import Book, Row, key

from ..instance import LARGEST_NUMBER, MINUTE, Weights
from ..objective import TERMS, weights_of
from ..options import Options
from ..overrides import given_weights, is_given, whole_option
from .layouts import SETTINGS
from .times import ASK_FOR_ORIGIN, DATE_AS_NUMBER, Times, is_date, moment_of_option

_NAMES = {key(name): name for name in (*TERMS, "origin", "horizon")}


class Settings:
    def __init__(self, book: Book, options: Options) -> None:
        self.book, self.options = book, options
        self._rows: dict[str, Row] = {}
        taken: dict[str, int] = {}
        for row in book[SETTINGS]:
            text = row.text("setting", needed=True)
            if key(text) not in _NAMES:
                row.refuse("setting", f"is not a setting{suggest(text, _NAMES.values())}")
            elif (name := row.new_name("setting", taken, _NAMES[key(text)])) and not row.says_nothing("value"):
                self._rows[name] = row

    def weights(self) -> Weights:
        own = {term: row.real("value", low=0, high=LARGEST_NUMBER) for term, row in self._rows.items() if term in TERMS}
        return weights_of(own | given_weights(self.options))

    def origin(self) -> datetime | None:
        origin = self._moment("origin", ends_day=False)
        return origin and origin.replace(second=0, microsecond=0)

    def horizon(self, times: Times) -> int | None:
        row = None if is_given(self.options.horizon) else self._rows.get("horizon")
        text = row.text("value") if row else self.options.horizon
        if not is_given(text):
            return None
        if not is_date(text) and not (row and times.has_dates and DATE_AS_NUMBER.fullmatch(text)):
            return times.length(row, "value", kind="time") if row else whole_option("horizon", text)
        moment = self._moment("horizon", ends_day=True)
        if moment is None:
            return None
        if times.origin is None or (moment.tzinfo is None) != (times.origin.tzinfo is None):
            cause = f"is a date, so {ASK_FOR_ORIGIN}"
        elif not 0 <= (minutes := math.floor((moment - times.origin) / MINUTE)) <= LARGEST_NUMBER:
            cause = f"lies {'before' if minutes < 0 else 'too far beyond'} the origin {times.origin:%Y-%m-%d %H:%M}"
        else:
            return minutes
        raise row.error("value", cause) if row else InputError(f"option horizon: {quote(text)} {cause}")

    def _moment(self, name: str, ends_day: bool) -> datetime | None:
        if is_given(text := getattr(self.options, name)):
            return moment_of_option(self.book, name, text, ends_day)
        if (row := self._rows.get(name)) is None:
            return None
        moment = row.day_or_moment("value")
        if not row.is_sound("value"):
            return None
        return moment if isinstance(moment, datetime) else moment_of_option(self.book, name, str(moment), ends_day)
