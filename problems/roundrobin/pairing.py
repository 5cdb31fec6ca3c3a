"""A game's variable agrees with those of its two teams."""

import numpy as np

from salsa.kernel import Ints, compiled
from salsa.kernel.finite import NO_VALUE, Domains, Propagator, packed


@compiled
class Pairing(Propagator):
    """The variables are three rows: the game of each slot, its earlier team, and its later team."""

    IDEMPOTENT = True

    slots: int
    games_of: Ints

    def __init__(self, domains: Domains, pairs: Ints, teams: int) -> None:
        """`pairs` has the teams of each game. There are as many slots as games."""
        super().__init__(domains, range(3 * len(pairs)))
        self.slots = len(pairs)
        self.games_of = packed(pairs.T[:, None, :] == np.arange(teams)[:, None]).reshape(2, teams, -1)

    def propagate(self) -> bool:
        while self.inbox.size > 0:
            position = self.inbox.pop()
            row, slot = position // self.slots, position % self.slots
            if row > 0 and not self.narrow_game(slot, row - 1):
                return False
            if not (self.narrow_team(slot, 0) and self.narrow_team(slot, 1)):
                return False
        return True

    def narrow_game(self, slot: int, side: int) -> bool:
        domains, variable = self.domains, (1 + side) * self.slots + slot
        for index in range(self.games_of.shape[2]):
            possible, team = 0, domains.next_value(variable, 0)
            while team != NO_VALUE:
                possible |= self.games_of[side, team, index]
                team = domains.next_value(variable, team + 1)
            if not domains.keep(slot, index, possible):
                return False
        return True

    def narrow_team(self, slot: int, side: int) -> bool:
        domains, variable = self.domains, (1 + side) * self.slots + slot
        team = domains.next_value(variable, 0)
        domains.work += 10 + 4 * domains.size(variable)
        while team != NO_VALUE:
            games = 0
            for index in range(self.games_of.shape[2]):
                games |= self.games_of[side, team, index] & domains.word(slot, index)
            if games == 0 and not domains.remove(variable, team):
                return False
            team = domains.next_value(variable, team + 1)
        return True
