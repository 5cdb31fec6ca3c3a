"""Sorts, and the declarations of an operator's parameters."""

import re
from enum import Enum
from numbers import Integral, Real
from typing import Any

import attrs

from salsa.errors import InputError

LARGEST_NUMBER = 10**15


class Sort(Enum):
    BUILDER = "builder"
    IMPROVER = "improver"
    NUMBER = "number"
    HEURISTIC = "heuristic"
    SCHEDULE = "schedule"
    CRITERION = "criterion"
    WORD = "word"
    ANYTHING = "term, number or name"

    def admits(self, given: "Sort") -> bool:
        """A builder also improves: it searches anew, and its result counts if it is better."""
        return given is self or self is Sort.ANYTHING or (self is Sort.IMPROVER and given is Sort.BUILDER)

    @property
    def with_article(self) -> str:
        return f"{'an' if self is Sort.IMPROVER else 'a'} {self.value}"


def normalise(value: Any) -> Any:
    """One spelling for each value, so that equal terms print alike."""
    if isinstance(value, str):
        return value.lower()
    if isinstance(value, type) and getattr(value, "BARE", False):
        return value()
    if isinstance(value, bool) or not isinstance(value, Real):
        return value
    if isinstance(value, Integral):
        return int(value)
    return int(float(value)) if float(value).is_integer() else float(value)


@attrs.frozen(repr=False)
class Percent:
    amount: float = attrs.field(converter=normalise)

    def __repr__(self) -> str:
        return f"{self.amount}%"


def percent(amount: float) -> Percent:
    """What a term file writes as `10%`."""
    if not isinstance(amount, Real):
        raise InputError(f"percent's amount must be a number, not {type(amount).__name__}")
    return Percent(amount)


@attrs.frozen
class Parameter:
    """What an argument must be. A term file may name it by its field or by the papers' `symbol`.

    `usual` tells synthesis where to look first: a number's two ends, or the names of operators. Synthesis leaves a
    number alone unless it is `tuned`.
    """

    sort: Sort
    symbol: str
    meaning: str
    low: float = 0
    high: float = LARGEST_NUMBER
    whole: bool = True
    share: bool = False
    drawn: bool = True
    adapts: bool = False
    role: str = ""
    words: tuple[str, ...] = ()
    many: bool = False
    usual: tuple[Any, ...] = ()
    tuned: bool = True

    def allows_number(self, value: object) -> bool:
        if isinstance(value, Percent):
            return self.share and isinstance(value.amount, int | float) and 0 <= value.amount <= 100
        if isinstance(value, bool) or not isinstance(value, int if self.whole else int | float):
            return False
        return self.low <= value <= self.high

    def allows_name(self, value: object) -> bool:
        if self.sort is Sort.WORD:
            return value in self.words
        if isinstance(value, str):
            return re.fullmatch(r"[^\W\d]\w*", value) is not None
        return self.allows_number(value)

    @property
    def may_be_randomised(self) -> bool:
        return self.role in ("variable", "value")

    @property
    def expectation(self) -> str:
        """For messages and for `salsa describe`."""
        if self.sort is Sort.WORD:
            return " or ".join(self.words)
        if self.sort is Sort.HEURISTIC:
            return f"{f'a {self.role}'.strip()} heuristic's name or number"
        if self.sort is not Sort.NUMBER:
            return self.sort.with_article
        high = "10^15" if self.high == LARGEST_NUMBER else self.high
        share = ", or a share up to 100%" if self.share else ""
        kind, auto = "a whole number" if self.whole else "a number", ", or AUTO" if self.adapts else ""
        return f"{kind} from {self.low} to {high}{share}{auto}"


def _field(parameter: Parameter, default: object, named: bool) -> Any:
    metadata = {"parameter": parameter}
    return attrs.field(default=default, kw_only=named, converter=normalise, metadata=metadata)


def subterm(sort: Sort, symbol: str, meaning: str, usual: tuple[str, ...] = ()) -> Any:
    return _field(Parameter(sort, symbol, meaning, usual=usual), attrs.NOTHING, False)


def subterms(sort: Sort, symbol: str, meaning: str, usual: tuple[str, ...] = ()) -> Any:
    """One or more, as the only positional parameter of a `Variadic`."""
    return _field(Parameter(sort, symbol, meaning, many=True, usual=usual), attrs.NOTHING, False)


def number(symbol: str, meaning: str, default: object = attrs.NOTHING, named: bool = False, **limits: Any) -> Any:
    """`limits`: `low`, `high`, `whole`, `share` (may be `10%`), `drawn` (may be `RANDOM`), `adapts` (may be
    `AUTO`), `usual` and `tuned`. With the default None, it may be left out.
    """
    return _field(Parameter(Sort.NUMBER, symbol, meaning, **limits), default, named)


def heuristic(role: str, symbol: str, meaning: str, default: object = attrs.NOTHING, named: bool = False) -> Any:
    """`role` says which of a problem's lists it is from: `variable`, `value`, `fragment`, or none to inherit it."""
    return _field(Parameter(Sort.HEURISTIC, symbol, meaning, low=1, role=role), default, named)


def choice(symbol: str, meaning: str, *words: str) -> Any:
    """One of the words, the first by default; given by name only."""
    metadata = {"parameter": Parameter(Sort.WORD, symbol, meaning, words=words)}
    return attrs.field(default=words[0], kw_only=True, converter=_word, metadata=metadata)


def word(symbol: str, meaning: str, *words: str) -> Any:
    """One of the words, which must be given."""
    return _field(Parameter(Sort.WORD, symbol, meaning, words=words), attrs.NOTHING, False)


def _word(value: Any) -> Any:
    return normalise(str(value) if isinstance(value, bool) else value)
