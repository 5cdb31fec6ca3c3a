"""The month as arrays, for the spaces and the fragments."""

import math

import numpy as np

from salsa.kernel import Floats, Ints, compiled

from ..common import NONE
from .month import Month
from .replanning import WeightedCosts


@compiled
class Duties:
    """The pairings come first, by base and then by start; then the preassigned activities, by crew member.

    `cost` is by pairing and crew member, and infinite where base, qualifications or preassignments forbid it. Each
    pairing's `candidates` are the others, cheapest first.
    """

    pairings: int
    start: Ints
    end: Ints
    credit: Ints
    base: Ints
    penalty: Floats
    first_preassigned: Ints
    rest: Ints
    max_credit: Floats
    max_week_credit: Floats
    crew_base: Ints
    cost: Floats
    first_candidate: Ints
    candidates: Ints
    is_replanned: bool
    old_holder: Ints

    def __init__(self, month: Month, weighted: WeightedCosts | None = None) -> None:
        crew, pairings = list(month.crew.values()), sorted(month.pairings.values(), key=lambda p: (p.base, p.start))
        duties = [*pairings, *(duty for member in crew for duty in sorted(member.preassigned))]
        bases = {base: number for number, base in enumerate(sorted({member.base for member in crew}))}
        self.names, self.pairings = [pairing.name for pairing in pairings], len(pairings)
        self.start, self.end, self.credit = (
            np.array([(d.start, d.end, d.credit) for d in duties], np.int64).reshape(-1, 3).T.copy()
        )
        self.base, self.crew_base = (
            np.array([bases[each.base] for each in kind], np.int64) for kind in (pairings, crew)
        )
        self.penalty = np.array([pairing.penalty for pairing in pairings], float)
        self.first_preassigned = len(pairings) + np.cumsum(
            [0, *(len(member.preassigned) for member in crew)], dtype=np.int64
        )
        self.rest = np.array([member.min_rest for member in crew], np.int64)
        self.max_credit = np.array([member.max_credit for member in crew], float)
        self.max_week_credit = np.array([member.max_week_credit for member in crew], float)

        self.cost = np.zeros((len(pairings), len(crew)))
        rows, columns = ({name: n for n, name in enumerate(names)} for names in (self.names, month.crew))
        for (wisher, name), cost in month.costs.items():
            self.cost[rows[name], columns[wisher]] = cost
        self.is_replanned, self.old_holder = weighted is not None, np.full(len(pairings), NONE)
        if weighted:
            self.penalty = np.array([weighted.of(name, "") for name in self.names], float)
            for name, holder in weighted.holders.items():
                self.cost[rows[name]] += weighted.change
                if holder:
                    self.old_holder[rows[name]] = columns[holder]
                    self.cost[rows[name], columns[holder]] = weighted.of(name, holder)
        needs = {requires: number for number, requires in enumerate({pairing.requires for pairing in pairings})}
        need_of = np.array([needs[pairing.requires] for pairing in pairings], np.int64)
        start, end, credit = (array[: len(pairings)] for array in (self.start, self.end, self.credit))
        for column, member in enumerate(crew):
            is_barred = np.array([not need <= member.qualifications for need in needs], np.bool_)[need_of]
            is_barred |= (self.base != self.crew_base[column]) | (
                credit > min(member.max_credit, member.max_week_credit)
            )
            for duty in member.preassigned:
                is_barred |= (start < duty.end) & (duty.start < end + member.min_rest)
            self.cost[is_barred, column] = math.inf

        which, who = np.nonzero(np.isfinite(self.cost))
        # Equals come in another order for each pairing, so that work spreads over the crew.
        scramble = (who + 1) * (2 * which + 1) * 2654435761 % 2**32
        self.candidates = who[np.lexsort((scramble, self.cost[which, who], which))]
        self.first_candidate = np.searchsorted(which, np.arange(len(pairings) + 1))
