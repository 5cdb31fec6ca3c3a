"""The circle method fixes who meets in each week, and the search gives each game its period."""

import numpy as np

from salsa.kernel import IntList, Ints, compiled
from salsa.kernel.finite import AllDifferent, Cardinality, Domains, Propagator
from salsa.plugin import DEAD_END, NOTHING, SOLVED, WHOLE_PROBLEM, Choice, Heuristic

from .league import MOST_IN_A_PERIOD, League
from .season import SeasonSpace

VARIABLES = (Heuristic("by_period", "with fixed weeks: in the first open period, the week with the fewest games left"),)
VALUES = (
    Heuristic("tightest", "the game with the fewest periods left"),
    Heuristic("nearest", "the game whose place in the circle is nearest to the period; for odd numbers, at once right"),
)
TIGHTEST, NEAREST = range(2)


def _game(week: int, step: int, weeks: int) -> tuple[int, int]:
    """The home team and the away team. These venues give the fewest breaks that any timetable can have (de Werra)."""
    one, other = (week + step) % weeks, (week - step) % weeks if step else weeks
    return (one, other) if (step or week) % 2 else (other, one)


@compiled
class CircleSpace(SeasonSpace):
    """With an even number of teams, each plays only once in just one period. A further variable for each team
    names that period, so that all counts are exact (Régin). With an odd number, the last period stays empty.
    """

    periods: int
    has_byes: bool
    teams: Ints

    def __init__(self, league: League) -> None:
        count, weeks, self.periods = len(league.teams), league.weeks, len(league.teams) // 2
        games = [_game(week, step + count % 2, weeks) for week in range(weeks) for step in range(self.periods)]
        rare = [] if count % 2 or not league.period_rule else list(range(len(games), len(games) + count))
        allowed = np.ones((len(games) + len(rare), self.periods), np.bool_)
        # Periods are interchangeable.
        allowed[: self.periods] = np.eye(self.periods)
        domains = Domains(allowed)
        rows = [
            [game for game, pair in enumerate(games) if team in pair] + rare[team : team + 1] for team in range(count)
        ]
        propagators: list[Propagator] = [
            *(
                Cardinality(domains, row, self.periods, MOST_IN_A_PERIOD, MOST_IN_A_PERIOD)
                for row in [*rows, rare]
                if row and league.period_rule
            ),
            *(
                AllDifferent(domains, range(first, first + self.periods))
                for first in range(0, len(games), self.periods)
            ),
        ]
        super().__init__(domains, propagators, branching=len(games))
        self.teams, self.has_byes = np.array(games, np.int64), bool(count % 2)

    def reset(self) -> bool:
        """A contradiction here holds for these weeks only, so it must not pass for a proof."""
        self.begin(WHOLE_PROBLEM)
        return True

    def choose(self, variables: Choice, values: Choice) -> int:
        """Filling one period after another (Van Hentenryck and others) does far better than first-fail on games."""
        if not self.is_feasible:
            return DEAD_END
        for period in range(self.periods):
            for week in range(len(self.teams) // self.periods):
                games = 0
                for game in range(week * self.periods, (week + 1) * self.periods):
                    games += self.domains.has(game, period)
                if games > 1:
                    variables.offer_cost(week, float(games))
            self.work += len(self.teams)
            week = variables.pick()
            if week != NOTHING:
                self.offer_games(week, period, values)
                return self.decision(values.pick(), period, variables, values)
        return SOLVED

    def offer_games(self, week: int, period: int, values: Choice) -> None:
        for game in range(week * self.periods, (week + 1) * self.periods):
            if self.domains.has(game, period):
                distance = 1 + abs(game % self.periods - period)
                values.offer_cost(game, float(self.domains.size(game) if values.heuristic == TIGHTEST else distance))

    def store(self, values: IntList) -> None:
        for slot in range(len(self.teams)):
            game = slot - slot % self.periods
            while self.domains.value(game) != slot % self.periods:
                game += 1
            self.store_game(self.teams[game, 0], self.teams[game, 1], values)
            if self.has_byes and (slot + 1) % self.periods == 0:
                self.store_game(slot // self.periods, 2 * self.periods + 1, values)
