"""The optional capability behind MINCONFLICTS and ERA."""

from typing import Protocol

from salsa.kernel import IntList, IntSet
from salsa.plugin.space import Solution


class Moves(Protocol):
    """An assignment that may break rules. Each variable has one of its choices, or at first NOTHING.

    Variables and each one's choices count from 0. Inside LNS, the items of a fragment must be these variables.
    """

    troubled: IntSet
    """The variables that break a rule, out of all. `move` keeps it up to date."""

    work: int

    def choices(self, variable: int) -> int:
        """How many it has."""

    def conflicts(self, variable: int, choice: int) -> int:
        """How many rules the variable would break with this choice, if all others stayed."""

    def move(self, variable: int, choice: int) -> None:
        """The choice may be the one that it had."""

    def choice_in(self, solution: Solution, variable: int) -> int:
        """Or NOTHING."""

    def bound(self) -> float:
        """No solution of the problem scores more."""

    def score(self) -> float:
        """Of the variables that are not troubled; minus infinity if these alone make no solution."""

    def store(self, values: IntList) -> None:
        """Append that solution to the empty list, as the spaces would."""
