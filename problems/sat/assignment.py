"""Unit propagation. It counts the literals left in each clause, which watching two of them would not tell."""

import numpy as np

from salsa.kernel import Flags, IntList, Ints, compiled

from .clauses import Clauses, Rules

# Added to the length of a satisfied clause.
SATISFIED = 1 << 40


@compiled
class Assignment:
    """Three stacks undo it: the true `literals`, and the clauses that were `shortened` and `satisfied`."""

    rules: Rules
    longer: Clauses
    is_true: Flags
    length: Ints
    literals: Ints
    literal_count: int
    shortened: Ints
    shortened_count: int
    satisfied: Ints
    satisfied_count: int
    marks: IntList
    work: int

    def __init__(self, rules: Rules) -> None:
        self.rules, self.longer, self.marks, self.work = rules, rules.longer, IntList(), 0
        self.is_true, self.length = np.zeros(len(rules.first_partner) - 1, np.bool_), np.diff(self.longer.first_literal)
        self.literals, self.literal_count = np.zeros(len(self.is_true) // 2, np.int64), 0
        self.shortened, self.shortened_count = np.zeros(len(self.longer.literals), np.int64), 0
        self.satisfied, self.satisfied_count = np.zeros(len(self.length), np.int64), 0

    def is_free(self, literal: int) -> bool:
        return not (self.is_true[literal] | self.is_true[literal ^ 1])

    def assign(self, literal: int) -> bool:
        """False on a contradiction."""
        if not self.is_free(literal):
            return bool(self.is_true[literal])
        first, longer = self.literal_count, self.longer
        if not self.suppose(literal):
            return False
        for position in range(first, self.literal_count):
            true = self.literals[position]
            for index in range(longer.first_occurrence[true], longer.first_occurrence[true + 1]):
                clause = longer.occurrences[index]
                if self.length[clause] < SATISFIED:
                    self.length[clause] += SATISFIED
                    self.satisfied[self.satisfied_count] = clause
                    self.satisfied_count += 1
        return True

    def suppose(self, literal: int) -> bool:
        """Like `assign` for a free literal, but quicker: it does not mark the satisfied clauses."""
        rules, is_true, literals, done = self.rules, self.is_true, self.literals, self.literal_count
        is_true[literal], literals[done], count, consistent = True, literal, done + 1, True
        while consistent and done < count:
            false = literals[done] ^ 1
            done += 1
            for index in range(rules.first_partner[false], rules.first_partner[false + 1]):
                partner = rules.partners[index]
                if not is_true[partner]:
                    if is_true[partner ^ 1]:
                        consistent = False
                        break
                    is_true[partner], literals[count] = True, partner
                    count += 1
            self.literal_count = count
            consistent = consistent and self.shorten(false)
            count = self.literal_count
            self.work += 12 + rules.first_partner[false + 1] - rules.first_partner[false]
        return consistent

    def shorten(self, false: int) -> bool:
        longer, length = self.longer, self.length
        self.work += 3 * (longer.first_occurrence[false + 1] - longer.first_occurrence[false])
        for index in range(longer.first_occurrence[false], longer.first_occurrence[false + 1]):
            clause = longer.occurrences[index]
            if length[clause] < SATISFIED:
                length[clause] -= 1
                self.shortened[self.shortened_count] = clause
                self.shortened_count += 1
                if length[clause] == 1 and not self.take_last_literal(clause):
                    return False
        return True

    def take_last_literal(self, clause: int) -> bool:
        for index in range(self.longer.first_literal[clause], self.longer.first_literal[clause + 1]):
            literal = self.longer.literals[index]
            if not self.is_true[literal ^ 1]:
                if not self.is_true[literal]:
                    self.is_true[literal], self.literals[self.literal_count] = True, literal
                    self.literal_count += 1
                return True
        return False

    def save(self) -> None:
        self.marks.append(self.literal_count)
        self.marks.append(self.shortened_count)
        self.marks.append(self.satisfied_count)

    def restore(self) -> None:
        satisfied, shortened, literals = self.marks.pop(), self.marks.pop(), self.marks.pop()
        for index in range(satisfied, self.satisfied_count):
            self.length[self.satisfied[index]] -= SATISFIED
        self.satisfied_count = satisfied
        self.take_back(literals, shortened)

    def take_back(self, literals: int, shortened: int) -> None:
        """All that was supposed since the stacks had these sizes."""
        for index in range(literals, self.literal_count):
            self.is_true[self.literals[index]] = False
        for index in range(shortened, self.shortened_count):
            self.length[self.shortened[index]] += 1
        self.literal_count, self.shortened_count = literals, shortened
