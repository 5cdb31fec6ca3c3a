"""A league and its timetable, with the five rules."""

from collections import Counter
from itertools import combinations
from typing import NamedTuple

import attrs

from salsa.errors import InvalidSolution, quote
from salsa.plugin.tables import TableOptions

MOST_IN_A_PERIOD = 2


class Game(NamedTuple):
    """Weeks and periods count from 1."""

    week: int
    period: int
    home: str
    away: str


Timetable = list[Game]


@attrs.frozen
class League:
    """With an odd number of teams one rests each week, and one period stays empty."""

    teams: tuple[str, ...]
    options: TableOptions = attrs.field(factory=TableOptions, eq=False)
    remarks: list[str] = attrs.field(factory=list, eq=False)
    rounds: int = 1
    period_rule: bool = True

    @property
    def periods(self) -> int:
        return (len(self.teams) + 1) // 2

    @property
    def weeks(self) -> int:
        """Of one round."""
        return 2 * self.periods - 1

    def check(self, timetable: Timetable) -> None:
        uses, weeks = Counter[tuple[str, int]](), self.rounds * self.weeks
        for week, period, home, away in timetable:
            for team in {home, away}.difference(self.teams):
                raise InvalidSolution(f"there is no team {quote(team)}")
            if week not in range(1, weeks + 1) or period not in range(1, self.periods + 1):
                season = f"{weeks} weeks of {self.periods} periods"
                hint = "; two rounds need --set rounds=2" if week in range(weeks + 1, 2 * self.weeks + 1) else ""
                raise InvalidSolution(f"week {week}, period {period} is not within the season's {season}{hint}")
            within = self._in_round_of(week)
            uses[f"week {week}, period {period} has more than one game", 1] += 1
            uses[f"{min(home, away)} and {max(home, away)} meet more than once{within}", 1] += 1
            uses[f"{home} is at home to {away} more than once", 1] += 1
            for team in (home, away):
                uses[f"{team} plays more than once in week {week}", 1] += 1
                if self.period_rule:
                    uses[f"{team} plays more than twice in period {period}{within}", MOST_IN_A_PERIOD] += 1
        for (fault, most), count in uses.items():
            if count > most:
                raise InvalidSolution(fault)
        met = {(frozenset((home, away)), self._in_round_of(week)) for week, _, home, away in timetable}
        for within in map(self._in_round_of, range(1, weeks + 1, self.weeks)):
            for one, other in combinations(self.teams, 2):
                if (frozenset((one, other)), within) not in met:
                    raise InvalidSolution(f"{one} and {other} never meet{within}")

    def _in_round_of(self, week: int) -> str:
        return f" in round {1 + (week > self.weeks)}" if self.rounds > 1 else ""
