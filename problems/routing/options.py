"""The options of the readers."""

import attrs

from salsa.plugin import option
from salsa.plugin.tables import ReplanOptions

from .travel import ROUNDINGS

SLOWEST, FASTEST = 1e-3, 1e9


@attrs.frozen
class Options(ReplanOptions):
    rounding: str = option(
        "auto", "of distances; dimacs cuts to one decimal; auto is the format's custom", words=("auto", *ROUNDINGS)
    )
    speed: float = option(
        0.0, "for tables, the distance covered in an hour; 0 takes the vehicles' column", high=FASTEST
    )
    detour: float = option(1.0, "for tables, how many times longer a road is than the straight line", low=1, high=100)
