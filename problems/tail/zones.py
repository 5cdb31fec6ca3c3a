"""The time zone of each airport, for times that have no UTC offset."""

from datetime import datetime, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

from salsa.errors import InputError, quote
from salsa.plugin.tables import Row, Table

LOCAL = "local"


class Zones:
    """The table `airports` comes first, and then the option `timezone`."""

    def __init__(self, table: Table, option: str) -> None:
        self.looks_up, self.has_default = option.lower() == LOCAL, option.lower() not in (LOCAL, "none")
        # The cells of the table, and the zones that they name.
        self.listed: dict[str, str] = {}
        self._zones: dict[str, tzinfo] = {}
        rows: dict[str, int] = {}
        for row in table:
            if row.text("timezone"):
                airport = row.new_name("airport", rows, row.label("airport", "airport"))
                self.listed[airport], self._zones[airport] = row.text("timezone"), row.zone("timezone")

    @property
    def are_local(self) -> bool:
        return self.looks_up or bool(self.listed)

    def moment(self, row: Row, column: str, airport: str) -> datetime:
        return row.moment(column, lambda: self._zone(airport)) if self.are_local else row.moment(column)

    def _zone(self, airport: str) -> tzinfo | None:
        if airport not in self._zones and self.looks_up and (name := _zone_name(airport)):
            self._zones[airport] = ZoneInfo(name)
        if airport in self._zones or self.has_default:
            return self._zones.get(airport)
        remedy = "add the airport with its timezone to the table airports"
        if self.looks_up:
            raise LookupError(f"is local time at {quote(airport)}, which is no known IATA or ICAO code; {remedy}")
        raise LookupError(f"is local time at {quote(airport)}; {remedy}, or use --set timezone={LOCAL}")


def _zone_name(airport: str) -> str | None:
    return _zone_names("IATA" if len(airport) == 3 else "ICAO").get(airport.upper())


@cache
def _zone_names(code: str) -> dict[str, str]:
    try:
        import airportsdata
    except ImportError:
        raise InputError(
            f"timezone={LOCAL} needs airportsdata; in salsa's folder, run: pip install '.[airports]'"
        ) from None
    return {name: airport["tz"] for name, airport in airportsdata.load("IATA" if code == "IATA" else "ICAO").items()}
