"""How an instance was given, so that plans and messages speak in the same way."""

import math

import attrs

from .instance import Day


@attrs.frozen(kw_only=True)
class Source:
    """In a standard file, a visit's name is its number in CVRPLIB's solutions. With a clock, times are minutes."""

    is_standard: bool = False
    has_clock: bool = False
    dimensions: tuple[str, ...] = ()

    def time(self, time: float) -> str:
        if not self.has_clock or time == math.inf:
            return f"{time:.12g}"
        minutes, seconds = divmod(round(time * 60), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)

    def unit(self, dimension: int, dimensions: int) -> str:
        """What follows an amount in a message."""
        if self.dimensions and self.dimensions[dimension]:
            return f" {self.dimensions[dimension]}"
        return f" in dimension {dimension + 1}" if dimensions > 1 else ""


def source_of(day: Day) -> Source:
    return day.source if isinstance(day.source, Source) else Source()
