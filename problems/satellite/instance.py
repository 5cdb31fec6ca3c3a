"""An instance and a plan, as users see them. Lengths are in metres, surfaces in km², times in seconds."""

from typing import Any, NamedTuple

import attrs

from salsa.plugin import option
from salsa.plugin.tables import TableOptions


def _as_for_any_table(name: str, default: str = "auto") -> Any:
    declared = attrs.fields_dict(TableOptions)[name].metadata
    return option(default, f"tables: {declared['meaning']}", words=declared["words"])


@attrs.frozen
class Options:
    altitude: float = option(633.0, "the satellite's altitude in km; for tables the TLE gives it", low=1)
    slew_rate: float = option(0.05, "how fast it turns, in radians a second", low=1e-6)
    settle_time: float = option(2.5, "the seconds that each transition takes besides turning")
    branching: str = option("dynamic", "where links are made", words=("dynamic", "chronological"))
    sco: bool = option(True, "propagate sub-chain ordering")

    pass_start: str = option("auto", "tables: when the pass starts, in place of the table pass")
    pass_end: str = option("auto", "tables: when it ends; without an end it lasts 20 minutes")
    satellite: str = option("auto", "tables: its name or catalogue number, if there are TLEs of several")
    max_tle_age: float = option(30.0, "tables: the most days between the TLE's epoch and the pass")
    max_off_nadir: float = option(30.0, "tables: the largest angle in degrees, where a row has none", high=90)
    dwell: float = option(3.0, "tables: the seconds that a target takes, and a strip at least", high=3600)
    scan_speed: float = option(3.4, "tables: the km of a strip that are acquired in a second", low=0.001)
    stereo_pitch: float = option(10.0, "tables: the least degrees that stereo views look ahead and behind", high=90)
    turn_margin: float = option(0.0, "tables: seconds added to each turn, to allow for the flat geometry", high=3600)
    dates: str = _as_for_any_table("dates")
    decimal: str = _as_for_any_table("decimal")
    timezone: str = _as_for_any_table("timezone", "UTC")
    encoding: str = _as_for_any_table("encoding")
    columns: str = _as_for_any_table("columns")

    def for_tables(self) -> TableOptions:
        return TableOptions(**{name: getattr(self, name) for name in attrs.fields_dict(TableOptions)})

    def set_for_tables(self) -> list[str]:
        """The names of the options that are not at their default, and that only tables use."""
        fields = (field for field in attrs.fields(Options) if field.metadata["meaning"].startswith("tables:"))
        return [field.name for field in fields if getattr(self, field.name) != field.default]


class Request(NamedTuple):
    gain: float
    surface: float
    polygon: bool
    stereo: bool


class End(NamedTuple):
    x: float
    y: float
    earliest: float
    latest: float


class Strip(NamedTuple):
    request: int
    twin: int
    surface: float
    duration: float
    ends: tuple[End, End]


class Acquisition(NamedTuple):
    """Direction 0 goes from end 0 to end 1."""

    strip: int
    direction: int


Plan = tuple[Acquisition, ...]


@attrs.frozen
class Track:
    """One pass of the satellite. Requests and strips go by their numbers in the file; twin 0 is none."""

    label: tuple[int, int, int]
    requests: dict[int, Request]
    strips: dict[int, Strip]
    options: Options = Options()
