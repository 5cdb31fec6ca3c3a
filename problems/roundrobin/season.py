"""What both models share."""

from salsa.kernel import IntList
from salsa.plugin import FiniteSpace, Fragment, Solution


class SeasonSpace(FiniteSpace):
    """A solution has the home team and the away team of each period of each week of one round.

    A bye is a game against a team beyond the last.
    """

    def keep(self, solution: Solution, fragment: Fragment) -> bool:
        """There are no fragments: one timetable is all that is asked."""
        return True

    def bound(self) -> float:
        return 0.0

    def score(self) -> float:
        return 0.0

    def store_game(self, home: int, away: int, values: IntList) -> None:
        values.append(home)
        values.append(away)
