"""The size of an LNS step's fragment."""

from salsa.kernel import compiled
from salsa.plugin import Fragment
from salsa.search.parts import Number

FIRST_MEAN, LEAST_MEAN = 4.0, 2.0
# The mean settles where growing and shrinking cancel.
GROWTH, SHRINKAGE = 1.01, 0.9965


@compiled
class FragmentSize:
    """The term's number, or for AUTO a draw from 1 to twice a `mean` that adapts."""

    number: Number
    adapts: bool
    mean: float
    growth: float
    shrinkage: float

    def __init__(self, number: Number, adapts: bool, pace: float = 1) -> None:
        self.number, self.adapts, self.mean = number, adapts, FIRST_MEAN
        self.growth, self.shrinkage = GROWTH**pace, SHRINKAGE**pace

    def draw(self, fragment: Fragment) -> None:
        fragment.amount = (
            1.5 + 2 * (self.mean - 1) * self.number.stream.uniform() if self.adapts else self.number.draw()
        )
        fragment.is_share = self.number.is_share

    def grow(self, fragment: Fragment) -> None:
        """Unless the fragment was far smaller than asked, since there was no more to free."""
        if fragment.amount < 2 * fragment.items.size + 2:
            self.mean *= self.growth
        else:
            self.shrink()

    def shrink(self) -> None:
        self.mean = max(LEAST_MEAN, self.mean * self.shrinkage)
