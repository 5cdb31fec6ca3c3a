"""The numbers that tuning tries: their ranges, and a spelling that stays readable."""

import math
from typing import NamedTuple

from salsa.language import Percent
from salsa.language.parameters import Parameter, normalise

# A number without a range of its own is tuned within this factor.
REACH = 2.5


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

    def middle(self) -> float:
        return math.sqrt(self.low * self.high) if self.is_logarithmic else (self.low + self.high) / 2

    def clipped(self, value: float) -> float:
        """To three significant digits, unless the span is narrower."""
        digits = 3 + max(0, int(math.log10(self.high / (self.high - self.low)))) if self.low < self.high else 3
        return float(min(self.high, max(self.low, round(value) if self.whole else float(f"{value:.{digits}g}"))))

    def argument(self, value: float) -> float | Percent:
        return Percent(self.clipped(value)) if self.is_share else normalise(self.clipped(value))


def amount(value: float | Percent) -> float:
    return value.amount if isinstance(value, Percent) else value


def allowed(parameter: Parameter, like: float | Percent) -> Span:
    """All that the parameter takes of this kind."""
    if isinstance(like, Percent):
        return Span(0, 100, parameter.whole and like.amount % 1 == 0, True)
    return Span(parameter.low, parameter.high, parameter.whole, False)


def around(parameter: Parameter, value: float | Percent) -> Span:
    limits, middle = allowed(parameter, value), amount(value)
    if limits.high == 100 and not limits.is_share:  # A percentage, such as a determinism.
        low, high = middle - 30, middle + 30
    else:
        low, high = middle / REACH, max(middle * REACH, 2 * limits.whole)
    return limits._replace(low=min(middle, limits.clipped(low)), high=max(middle, limits.clipped(high)))
