"""Satz's look-ahead (Li and Anbulagan): try both values of the promising variables, and see what follows."""

import numpy as np

from salsa.kernel import Floats, Ints, IntSet, compiled
from salsa.plugin import Heuristic

from .assignment import SATISFIED, Assignment

VARIABLES = (
    Heuristic("units", "the variable whose two values force the most others, as Gomes describes Satz"),
    Heuristic("binaries", "the variable whose two values shorten the most clauses to two literals, as in Satz itself"),
    Heuristic("weighted", "like binaries, but a longer shortened clause counts too: a fifth for each literal more"),
)
UNITS, BINARIES, WEIGHTED = range(3)

# A variable is tried in the first round if it has so many binary clauses, of both signs. The last round tries all.
LEAST_BINARY = (4, 3)
LAST_ROUND = len(LEAST_BINARY)
ENOUGH_TRIED = 10
WORK_AT_A_TIME = 2_000_000


@compiled
class Lookahead:
    """It works in slices, through rounds over the variables. `effect` has what each tried literal does."""

    assignment: Assignment
    round: int
    next_variable: int
    tried: IntSet
    effect: Floats
    binary: Ints
    weights: Floats

    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.round, self.next_variable = assignment, 0, 0
        self.tried, self.effect = IntSet(len(assignment.literals)), np.zeros(len(assignment.is_true))
        self.binary = np.zeros(len(assignment.is_true), np.int64)
        self.weights = np.append([0, 0], 0.2 ** np.arange(assignment.length.max(initial=0)))

    def begin(self) -> None:
        self.round = self.next_variable = 0
        self.tried.clear()

    def is_done(self) -> bool:
        return self.round > LAST_ROUND

    def advance(self, heuristic: int) -> bool:
        """False on a contradiction."""
        assignment, enough_work = self.assignment, self.assignment.work + WORK_AT_A_TIME
        while not self.is_done() and assignment.work < enough_work:
            if self.next_variable == len(assignment.literals):
                self.end_round()
                continue
            variable = self.next_variable
            self.next_variable += 1
            assignment.work += 2
            if (
                assignment.is_free(2 * variable)
                and not self.tried.has(variable)
                and not self.visit(variable, heuristic)
            ):
                return False
        return True

    def end_round(self) -> None:
        for index in range(self.tried.size - 1, -1, -1):
            self.tried.include(self.tried[index], self.assignment.is_free(2 * self.tried[index]))
        self.round = LAST_ROUND + 1 if self.tried.size >= ENOUGH_TRIED else self.round + 1
        self.next_variable = 0

    def visit(self, variable: int, heuristic: int) -> bool:
        assignment, positive, negative = self.assignment, 2 * variable, 2 * variable + 1
        if self.round == 0:
            if not self.count_binary(negative):
                return assignment.assign(positive)
            if not self.count_binary(positive):
                return assignment.assign(negative)
        if self.round < LAST_ROUND and not self.is_promising(self.binary[positive], self.binary[negative]):
            return True
        if not self.attempt(positive, heuristic):
            return assignment.assign(negative)
        if not self.attempt(negative, heuristic):
            return assignment.assign(positive)
        self.tried.include(variable, True)
        return True

    def is_promising(self, positive: int, negative: int) -> bool:
        return min(positive, negative) > 0 and positive + negative >= LEAST_BINARY[self.round]

    def count_binary(self, literal: int) -> bool:
        """False if no open clause has the literal at all, which makes its opposite pure."""
        assignment, rules, longer = self.assignment, self.assignment.rules, self.assignment.longer
        binary = others = 0
        for index in range(rules.first_partner[literal], rules.first_partner[literal + 1]):
            binary += not assignment.is_true[rules.partners[index]]
            if binary == LEAST_BINARY[0]:
                break
        for index in range(longer.first_occurrence[literal], longer.first_occurrence[literal + 1]):
            length = assignment.length[longer.occurrences[index]]
            binary += length == 2
            others += length < SATISFIED
        assignment.work += 12 + longer.first_occurrence[literal + 1] - longer.first_occurrence[literal]
        self.binary[literal] = binary
        return binary + others > 0

    def attempt(self, literal: int, heuristic: int) -> bool:
        assignment = self.assignment
        literals, shortened = assignment.literal_count, assignment.shortened_count
        consistent, effect = assignment.suppose(literal), 0.0
        if heuristic == UNITS:
            effect = float(assignment.literal_count - literals)
        elif consistent:
            for index in range(shortened, assignment.shortened_count):
                length = assignment.length[assignment.shortened[index]]
                effect += self.weights[length] if heuristic == WEIGHTED else 1.0 * (length == 2)
        self.effect[literal] = effect
        assignment.work += 3 * (assignment.shortened_count - shortened)
        assignment.take_back(literals, shortened)
        return consistent

    def score(self, variable: int) -> float:
        positive, negative = self.effect[2 * variable], self.effect[2 * variable + 1]
        return float(1024 * positive * negative + positive + negative)
