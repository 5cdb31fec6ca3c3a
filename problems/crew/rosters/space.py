"""The direct space: this crew member takes the pairing, or does not. A pairing that nobody can take stays open."""

import numpy as np

from salsa.kernel import IntList, Ints, TrailedInts, TrailedSum, compiled
from salsa.plugin import NOTHING, SOLVED, Choice, Fragment, Solution, TrailedSpace

from ..common import EARLIEST, NONE, REGRET
from .arrays import Duties
from .rules import Rosters

MOST_OFFERED = 4
NOT_YET = -2


@compiled
class RosterSpace(TrailedSpace):
    """Each `free` pairing points at its `best` and `second` candidate who can still take it, or past the last."""

    duties: Duties
    rosters: Rosters
    holder: TrailedInts
    best: TrailedInts
    second: TrailedInts
    is_refuted: TrailedInts
    total: TrailedSum
    free: IntList
    pairing_of: Ints
    follows_old_plan: bool

    def __init__(self, duties: Duties) -> None:
        super().__init__()
        self.duties, self.free, count = duties, IntList(), duties.pairings
        self.holder, self.best, self.second = (
            self.trail.solution(count, NONE),
            self.trail.ints(count),
            self.trail.ints(count),
        )
        self.total, self.rosters = TrailedSum(self.trail, kept=True), Rosters(duties, self.trail)
        for penalty in duties.penalty.tolist():
            self.total.add(penalty)
        self.is_refuted = self.trail.ints(len(duties.candidates))
        self.pairing_of = np.repeat(np.arange(count), np.diff(duties.first_candidate))
        self.follows_old_plan = False

    def reset(self) -> bool:
        self.rewind()
        self.follows_old_plan = self.duties.is_replanned
        self.free.clear()
        for pairing in range(self.duties.pairings):
            self.free.append(pairing)
        return self.find_candidates()

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.resume(solution)
        self.follows_old_plan = False
        self.free.copy_from(fragment.items)
        for index in range(fragment.items.size):
            self.assign(fragment.items[index], NONE)
        return self.find_candidates()

    def lay_down(self, solution: Solution) -> None:
        for pairing in range(solution.values.size):
            self.assign(pairing, solution.values[pairing])
        self.work += 30 * solution.values.size

    def cost(self, pairing: int, member: int) -> float:
        return float(self.duties.penalty[pairing] if member == NONE else self.duties.cost[pairing, member])

    def assign(self, pairing: int, member: int) -> None:
        former = self.holder[pairing]
        if former != NONE:
            self.rosters.take_away(pairing, former)
        if member != NONE:
            self.rosters.give(pairing, member)
        self.holder[pairing] = member
        self.total.add(self.cost(pairing, member))
        self.total.add(-self.cost(pairing, former))

    def find_candidates(self) -> bool:
        for index in range(self.free.size):
            pairing = self.free[index]
            self.best[pairing], self.second[pairing] = (
                self.next_able(pairing, self.duties.first_candidate[pairing]),
                NOT_YET,
            )
        return True

    def next_able(self, pairing: int, place: int) -> int:
        """From this place among the candidates on, the first who can take it for less than its penalty; or NONE."""
        duties = self.duties
        for candidate in range(place, duties.first_candidate[pairing + 1]):
            self.work += 25
            if self.rosters.fits(pairing, duties.candidates[candidate]) and not self.is_refuted[candidate]:
                return candidate if self.cost_at(pairing, candidate) < duties.penalty[pairing] else NONE
        return NONE

    def cost_at(self, pairing: int, place: int) -> float:
        return self.cost(pairing, NONE if place == NONE else self.duties.candidates[place])

    def is_undecided(self, pairing: int) -> bool:
        return self.holder[pairing] == NONE and self.best[pairing] != NONE

    def choose(self, variables: Choice, values: Choice) -> int:
        if self.follows_old_plan and not (variables.is_random or values.is_random):
            place = self.old_place()
            if place != NONE:
                variables.closeness = 1.0
                return place
        for index in range(self.free.size):
            if self.is_undecided(self.free[index]):
                variables.offer(self.free[index], self.urgency(self.free[index], variables.heuristic))
        self.work += 12 * self.free.size
        pairing = variables.pick()
        if pairing == NOTHING:
            return SOLVED
        place, least = self.best[pairing], self.cost_at(pairing, self.best[pairing])
        # Costs may be negative or 0, so they are measured from the least, in units of that or of 1.
        for _ in range(MOST_OFFERED if values.is_random else 2):
            if place != NONE:
                values.offer_cost(place, 1 + (self.cost_at(pairing, place) - least) / max(1.0, abs(least)))
                place = self.next_able(pairing, place + 1)
        place = values.pick()
        # Leaving it open is always an alternative.
        variables.closeness = max(values.closeness, 1e-3)
        return place

    def old_place(self) -> int:
        """Of an undecided pairing whose best candidate had it in the old plan; or NONE."""
        duties = self.duties
        self.work += duties.pairings
        for pairing in range(duties.pairings):
            if self.is_undecided(pairing) and duties.candidates[self.best[pairing]] == duties.old_holder[pairing]:
                return self.best[pairing]
        return NONE

    def urgency(self, pairing: int, heuristic: int) -> float:
        duties = self.duties
        if heuristic == EARLIEST:
            return float(1 / (1 + pairing))
        if heuristic != REGRET:
            return float(duties.credit[pairing])
        if self.second[pairing] == NOT_YET:
            self.second[pairing] = self.next_able(pairing, self.best[pairing] + 1)
        regret = self.cost_at(pairing, self.second[pairing]) - self.cost_at(pairing, self.best[pairing])
        return regret + 1e-3 * float(duties.credit[pairing])

    def post(self, decision: int) -> bool:
        member = self.duties.candidates[decision]
        self.assign(self.pairing_of[decision], member)
        for index in range(self.free.size):
            if self.is_undecided(self.free[index]):
                self.review(self.free[index], member)
        return True

    def refute(self, decision: int) -> bool:
        self.is_refuted[decision] = 1
        self.review(self.pairing_of[decision], self.duties.candidates[decision])
        return True

    def review(self, pairing: int, member: int) -> None:
        """The member may no longer be able."""
        candidates, best, second = self.duties.candidates, self.best[pairing], self.second[pairing]
        if candidates[best] == member and self.next_able(pairing, best) != best:
            self.best[pairing], self.second[pairing] = self.next_able(pairing, best + 1), NOT_YET
        elif second >= 0 and candidates[second] == member:
            self.second[pairing] = NOT_YET

    def bound(self) -> float:
        total = self.total.copy()
        for index in range(self.free.size):
            pairing = self.free[index]
            if self.is_undecided(pairing):
                total.add(self.cost_at(pairing, self.best[pairing]))
                total.add(-self.duties.penalty[pairing])
        self.work += 6 * self.free.size
        return -total.value()

    def score(self) -> float:
        return -self.total.value()
