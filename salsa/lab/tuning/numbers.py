"""The numbers that tuning tries: their ranges, and a spelling that stays readable."""

import math
from typing import Any, NamedTuple

import numpy as np

from salsa.kernel import Floats
from salsa.language import Percent
from salsa.language.parameters import Parameter, normalise

# A number without a range of its own is tuned within this factor. One that synthesis drew may be further off.
REACH, BRED_REACH = 2.5, 3.5


class Span(NamedTuple):
    low: float
    high: float
    whole: bool
    is_share: bool

    @classmethod
    def of(cls, parameter: Parameter, least: float | Percent, greatest: float | Percent) -> "Span":
        low, high = amount(least), amount(greatest)
        return cls(low, high, parameter.whole and low % 1 == high % 1 == 0, isinstance(least, Percent))

    @property
    def is_logarithmic(self) -> bool:
        return self.low > 0 and self.high >= 5 * self.low

    @property
    def is_percentage(self) -> bool:
        """Such as a determinism."""
        return self.high == 100 and not self.is_share

    def middle(self) -> float:
        return math.sqrt(self.low * self.high) if self.is_logarithmic else (self.low + self.high) / 2

    def at(self, coordinate: float | Floats) -> Any:
        """From the low end at 0 to the high end at 1. Each whole number has a stretch of its own."""
        low, high = self._edges()
        value = low + coordinate * (high - low)
        return np.clip(np.exp(value) if self.is_logarithmic else value, self.low, self.high)

    def coordinate(self, value: float) -> float:
        low, high = self._edges()
        return ((math.log(value) if self.is_logarithmic else value) - low) / (high - low) if low < high else 0.0

    def _edges(self) -> tuple[float, float]:
        low, high = self.low - self.whole / 2, self.high + self.whole / 2
        return (math.log(low), math.log(high)) if self.is_logarithmic else (low, high)

    def clipped(self, value: float) -> float:
        """To two significant digits, unless the span is narrow."""
        narrowness = 2 * self.high / (self.high - self.low) if self.low < self.high else 1
        value = rounded(value, 2 + int(math.log10(narrowness)))
        return float(min(self.high, max(self.low, round(value) if self.whole else value)))

    def argument(self, value: float) -> float | Percent:
        return self.exactly(self.clipped(value))

    def exactly(self, value: float) -> float | Percent:
        return Percent(value) if self.is_share else normalise(value)


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def amount(value: float | Percent) -> float:
    return value.amount if isinstance(value, Percent) else value


def allowed(parameter: Parameter, like: float | Percent) -> Span:
    """All that the parameter takes of this kind."""
    if isinstance(like, Percent):
        return Span(0, 100, parameter.whole and like.amount % 1 == 0, True)
    return Span(parameter.low, parameter.high, parameter.whole, False)


def around(parameter: Parameter, value: float | Percent, reach: float = REACH) -> Span:
    limits, middle = allowed(parameter, value), amount(value)
    if limits.is_percentage:
        low, high = middle - 30, middle + 30
    else:
        low, high = middle / reach, max(middle * reach, 2 * limits.whole)
    return limits._replace(low=min(middle, limits.clipped(low)), high=max(middle, limits.clipped(high)))
