"""Local moves, with a table of the conflicts that each value of each variable would have."""

import math

import numpy as np

from salsa.kernel import Flags, IntList, Ints, IntSet, compiled
from salsa.kernel.bits import bit, lowest
from salsa.kernel.finite import Arcs, TupleSets
from salsa.plugin import NOTHING, Solution

from .encoding import OPEN, Puzzle


@compiled
class NetworkMoves:
    """`clashes` counts the constraints on pairs. Those on more variables are looked up when asked for."""

    arcs: Arcs
    sets: TupleSets
    is_partial: bool
    first_choice: Ints
    choice_values: Ints
    first_clash: Ints
    clashes: Ints
    value: Ints
    is_broken: Flags
    broken_count: Ints
    troubled: IntSet
    work: int

    def __init__(self, puzzle: Puzzle) -> None:
        encoding, count = puzzle.encoding, len(puzzle.encoding.allowed)
        self.arcs, self.sets, self.is_partial = encoding.arcs, encoding.tuple_sets, puzzle.options.partial
        choices = [np.flatnonzero(flags) for flags in encoding.allowed]
        self.first_choice = np.cumsum([0, *map(len, choices)], dtype=np.int64)
        self.choice_values = np.concatenate(choices)
        self.first_clash = np.cumsum([0, *map(len, encoding.allowed)], dtype=np.int64)
        self.clashes, self.value = np.zeros(self.first_clash[-1], np.int64), np.full(count, OPEN)
        self.is_broken, self.broken_count = np.zeros(len(encoding.wider), np.bool_), np.zeros(count, np.int64)
        self.troubled, self.work = IntSet(count), 0

    def choices(self, variable: int) -> int:
        return int(self.first_choice[variable + 1] - self.first_choice[variable])

    def value_of(self, variable: int, choice: int) -> int:
        return OPEN if choice == NOTHING else int(self.choice_values[self.first_choice[variable] + choice])

    def conflicts(self, variable: int, choice: int) -> int:
        sets, value = self.sets, self.value_of(variable, choice)
        total = int(self.clashes[self.first_clash[variable] + value])
        for index in range(sets.first_membership[variable], sets.first_membership[variable + 1]):
            total += self.breaks(sets.constraint[sets.memberships[index]], variable, value)
        self.work += 9
        return total

    def breaks(self, constraint: int, variable: int, value: int) -> bool:
        sets, listed = self.sets, 0
        first, beyond = sets.first_member[constraint], sets.first_member[constraint + 1]
        for member in range(first, beyond):
            if (value if sets.variable[member] == variable else self.value[sets.variable[member]]) == OPEN:
                return False
        for index in range(sets.width[constraint]):
            matching = ~0
            for member in range(first, beyond):
                own = value if sets.variable[member] == variable else self.value[sets.variable[member]]
                matching &= sets.having(member, own, index)
            listed |= matching
        self.work += 3 * (beyond - first) * (1 + sets.width[constraint])
        return bool((listed != 0) != sets.allows[constraint])

    def move(self, variable: int, choice: int) -> None:
        arcs, sets, former = self.arcs, self.sets, self.value[variable]
        self.value[variable] = self.value_of(variable, choice)
        if self.value[variable] == former:
            return
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            self.recount_clashes(arc, former, self.value[variable])
        for index in range(sets.first_membership[variable], sets.first_membership[variable + 1]):
            constraint = sets.constraint[sets.memberships[index]]
            if self.breaks(constraint, variable, self.value[variable]) != self.is_broken[constraint]:
                self.is_broken[constraint] = not self.is_broken[constraint]
                for member in range(sets.first_member[constraint], sets.first_member[constraint + 1]):
                    self.broken_count[sets.variable[member]] += 1 if self.is_broken[constraint] else -1
                    self.review(sets.variable[member])
        self.review(variable)

    def recount_clashes(self, arc: int, former: int, value: int) -> None:
        target = self.arcs.target[arc]
        width = (self.first_clash[target + 1] - self.first_clash[target] + 63) >> 6
        for index in range(width):
            before = self.arcs.allowed(arc, former, width, index)
            changed = before ^ self.arcs.allowed(arc, value, width, index)
            while changed != 0:
                place = lowest(changed)
                changed ^= bit(place)
                self.clashes[self.first_clash[target] + 64 * index + place] += 2 * (before >> place & 1) - 1
                self.work += 2
        self.review(target)
        self.work += 18

    def review(self, variable: int) -> None:
        clashes = self.clashes[self.first_clash[variable] + self.value[variable]]
        self.troubled.include(variable, clashes + self.broken_count[variable] > 0)

    def choice_in(self, solution: Solution, variable: int) -> int:
        for choice in range(self.choices(variable)):
            if self.value_of(variable, choice) == solution.values[variable]:
                return choice
        return NOTHING

    def bound(self) -> float:
        possible = 0
        for variable in range(len(self.value)):
            possible += self.choices(variable) > 0
        return self.score_of(possible)

    def settled(self, variable: int) -> int:
        return OPEN if self.troubled.has(variable) else int(self.value[variable])

    def score(self) -> float:
        assigned = 0
        for variable in range(len(self.value)):
            assigned += self.settled(variable) != OPEN
        self.work += len(self.value)
        return self.score_of(assigned)

    def score_of(self, assigned: int) -> float:
        if self.is_partial:
            return float(assigned)
        return 0.0 if assigned == len(self.value) else -math.inf

    def store(self, values: IntList) -> None:
        for variable in range(len(self.value)):
            values.append(self.settled(variable))
