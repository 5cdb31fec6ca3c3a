"""The paper's model: each period of each week has a variable for its game, and one for each of its two teams."""

from itertools import combinations

import numpy as np

from salsa.kernel import IntList, Ints, compiled
from salsa.kernel.finite import NO_VALUE, AllDifferent, Cardinality, Domains, Propagator
from salsa.plugin import Choice, Heuristic

from .league import MOST_IN_A_PERIOD, League
from .pairing import Pairing
from .season import SeasonSpace

VALUES = (
    Heuristic("rarest", "the game whose teams have played least in that period"),
    Heuristic("first", "the first game, in the order of the file"),
)
RAREST, FIRST = range(2)


@compiled
class SlotSpace(SeasonSpace):
    """It has the five rules and nothing more, not even against symmetry. The bye may be in any period."""

    periods: int
    pairs: Ints
    games_played: Ints

    def __init__(self, league: League) -> None:
        count, self.periods = 2 * league.periods, league.periods
        self.pairs, self.games_played = np.array(list(combinations(range(count), 2))), np.zeros(count, np.int64)
        slots = len(self.pairs)
        domains = Domains([np.ones(slots)] * slots + [np.ones(count)] * (2 * slots))
        teams = np.arange(slots, 3 * slots).reshape(2, league.weeks, self.periods)
        propagators: list[Propagator] = [Pairing(domains, self.pairs, count), AllDifferent(domains, range(slots))]
        propagators += [AllDifferent(domains, teams[:, week].ravel().tolist()) for week in range(league.weeks)]
        propagators += [
            Cardinality(domains, teams[:, :, period].ravel().tolist(), len(league.teams), 0, MOST_IN_A_PERIOD)
            for period in range(self.periods)
            if league.period_rule
        ]
        super().__init__(domains, propagators, branching=slots)

    def offer_values(self, variable: int, values: Choice) -> None:
        domains, played = self.domains, self.games_played
        for team in range(len(played)):
            played[team] = 0
        for slot in range(variable % self.periods, len(self.pairs), self.periods):
            for side in range(2 * domains.is_fixed(slot)):
                played[self.pairs[domains.value(slot), side]] += 1
        game = domains.next_value(variable, 0)
        while game != NO_VALUE:
            cost = played[self.pairs[game, 0]] + played[self.pairs[game, 1]] if values.heuristic == RAREST else game
            values.offer_cost(game, float(1 + cost))
            game = domains.next_value(variable, game + 1)

    def store(self, values: IntList) -> None:
        for slot in range(len(self.pairs)):
            game = self.domains.value(slot)
            self.store_game(self.pairs[game, 0], self.pairs[game, 1], values)
