"""Local moves on which min-conflicts is WalkSAT: a false clause makes one of its literals true."""

import math

import numpy as np

from salsa.kernel import Flags, IntList, Ints, IntSet, compiled
from salsa.plugin import NOTHING, Solution

from .clauses import Clauses


@compiled
class ClauseMoves:
    """The search's variables are the clauses, and their choices the literals. At first every variable is false.

    `true_sum` adds up the true literals of a clause, so it is the one that a clause with only one depends on.
    """

    clauses: Clauses
    has_empty_clause: bool
    is_true: Flags
    true_count: Ints
    true_sum: Ints
    dependants: Ints
    troubled: IntSet
    work: int

    def __init__(self, clauses: Clauses) -> None:
        count, literals = len(clauses.first_literal) - 1, len(clauses.first_occurrence) - 1
        self.clauses, self.is_true, self.work = clauses, np.arange(literals) % 2 == 1, 0
        self.has_empty_clause = bool((np.diff(clauses.first_literal) == 0).any())
        is_true = self.is_true[clauses.literals]
        self.true_count, self.true_sum = (
            np.diff(np.append(0, np.cumsum(terms))[clauses.first_literal])
            for terms in (is_true, is_true * clauses.literals)
        )
        self.dependants = np.bincount(self.true_sum[self.true_count == 1], minlength=literals)
        self.troubled = IntSet(count)
        for clause in np.flatnonzero(self.true_count == 0).tolist():
            self.troubled.include(clause, True)

    def choices(self, variable: int) -> int:
        return int(self.clauses.first_literal[variable + 1] - self.clauses.first_literal[variable])

    def literal(self, clause: int, choice: int) -> int:
        return int(self.clauses.literals[self.clauses.first_literal[clause] + choice])

    def conflicts(self, variable: int, choice: int) -> int:
        return int(self.dependants[self.literal(variable, choice) ^ 1])

    def move(self, variable: int, choice: int) -> None:
        if choice != NOTHING and not self.is_true[self.literal(variable, choice)]:
            self.count(self.literal(variable, choice), 1)
            self.count(self.literal(variable, choice) ^ 1, -1)

    def count(self, literal: int, change: int) -> None:
        """The literal has become true, for a change of 1, or false."""
        clauses = self.clauses
        self.is_true[literal] = change > 0
        for index in range(clauses.first_occurrence[literal], clauses.first_occurrence[literal + 1]):
            clause = clauses.occurrences[index]
            if self.true_count[clause] == 1:
                self.dependants[self.true_sum[clause]] -= 1
            self.true_count[clause] += change
            self.true_sum[clause] += change * literal
            if self.true_count[clause] <= 1:
                self.dependants[self.true_sum[clause]] += self.true_count[clause]
                self.troubled.include(clause, self.true_count[clause] == 0)
        self.work += 20 + 6 * (clauses.first_occurrence[literal + 1] - clauses.first_occurrence[literal])

    def choice_in(self, solution: Solution, variable: int) -> int:
        for choice in range(self.choices(variable)):
            literal = self.literal(variable, choice)
            if solution.values[literal >> 1] != literal & 1:
                return choice
        return NOTHING

    def bound(self) -> float:
        return -math.inf if self.has_empty_clause else 0.0

    def score(self) -> float:
        return 0.0 if self.troubled.size == 0 else -math.inf

    def store(self, values: IntList) -> None:
        for literal in range(0, len(self.is_true), 2):
            values.append(int(self.is_true[literal]))
