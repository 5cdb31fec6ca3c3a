"""An instance and a plan, as users see them. Lengths are in metres, surfaces in km², times in seconds."""

from typing import NamedTuple

import attrs

from salsa.plugin import option


@attrs.frozen
class Options:
    altitude: float = option(633.0, "the satellite's altitude in km", low=1)
    slew_rate: float = option(0.05, "how fast it turns, in radians a second", low=1e-6)
    settle_time: float = option(2.5, "the seconds that each transition takes besides turning")
    branching: str = option("dynamic", "where links are made", words=("dynamic", "chronological"))
    sco: bool = option(True, "propagate sub-chain ordering")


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
