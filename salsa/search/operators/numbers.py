"""Numbers."""

from collections.abc import Callable

from salsa.language import ArgumentError, Percent, Sort, Term, number, operator
from salsa.language.parameters import LARGEST_NUMBER


@operator
class C(Term):
    """A constant."""

    SORT = Sort.NUMBER

    value: float | Percent | Term = number("n", "its value", whole=False, share=True, drawn=False)

    def extremes(self, size: Callable[[], int] | None = None) -> tuple[float | Percent, ...]:
        return self.value.extremes(size) if isinstance(self.value, Term) else (self.value,)


@operator
class RANDOM(Term):
    """An integer, or a whole share, drawn anew at each use."""

    SORT = Sort.NUMBER

    least: int | Percent | Term = number("a", "the least value", share=True, drawn=False)
    greatest: int | Percent | Term = number("b", "the greatest value", share=True, drawn=False)

    def extremes(self, size: Callable[[], int] | None = None) -> tuple[float | Percent, ...]:
        return C(self.least).extremes(size) + C(self.greatest).extremes(size)

    def check(self) -> None:
        if self.has_holes:
            return
        least, greatest = self.extremes()
        if isinstance(least, Percent) != isinstance(greatest, Percent):
            raise ArgumentError("RANDOM takes two numbers or two shares, not one of each", "greatest")
        low, high = (end.amount if isinstance(end, Percent) else end for end in (least, greatest))
        if low > high and not isinstance(self.least, SIZE):
            raise ArgumentError(f"RANDOM's range is empty: {least} is more than {greatest}", "least")
        if low % 1 or high % 1:
            raise ArgumentError("RANDOM draws whole shares only", "least" if low % 1 else "greatest")


@operator
class SIZE(Term):
    """The number of variables of the instance. It may stand where a number has no upper limit."""

    SORT = Sort.NUMBER
    BARE = True

    def extremes(self, size: Callable[[], int] | None = None) -> tuple[float | Percent, ...]:
        return (size() if size else LARGEST_NUMBER,)


@operator
class AUTO(Term):
    """A size for LNS that sets itself. It grows while steps exhaust their fragment, and shrinks while they fail."""

    SORT = Sort.NUMBER
    BARE = ADAPTS = True

    pace: float | Term = number(
        "pace", "how many times faster it changes", default=1, named=True, low=1, high=50, whole=False, drawn=False
    )

    def extremes(self, size: Callable[[], int] | None = None) -> tuple[float | Percent, ...]:
        return (1,)
