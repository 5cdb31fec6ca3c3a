"""Constraints that list the tuples which they allow, or those which they forbid."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from salsa.kernel.finite.agenda import Agenda
from salsa.kernel.finite.domains import NO_VALUE, Domains, packed
from salsa.kernel.finite.propagator import Propagator
from salsa.kernel.jit import Flags, Ints, compiled


class Listing(NamedTuple):
    """For each position, a matrix that tells for each value which tuples have it there."""

    columns: Sequence[Flags]
    allows: bool


@compiled
class TupleSets:
    """A member is one variable of one constraint. For each of its values it has a bitset of tuples."""

    first_member: Ints
    variable: Ints
    constraint: Ints
    first_word: Ints
    words: Ints
    width: Ints
    allows: Flags
    first_membership: Ints
    memberships: Ints

    def __init__(
        self, variables: int, constraints: Sequence[tuple[Sequence[int], int]], listings: Sequence[Listing]
    ) -> None:
        """A constraint is its variables, none of them twice, and the number of a listing."""
        self.scopes = [scope for scope, _ in constraints]
        blocks = [packed(column) for listing in listings for column in listing.columns]
        first_block = np.cumsum([0, *(len(listing.columns) for listing in listings)])
        block = [first_block[number] + place for scope, number in constraints for place in range(len(scope))]
        self.first_member = np.cumsum([0, *map(len, self.scopes)], dtype=np.int64)
        self.variable = np.array([variable for scope in self.scopes for variable in scope], np.int64)
        self.constraint = np.repeat(np.arange(len(constraints)), np.diff(self.first_member))
        self.first_word = np.cumsum([0, *map(len, blocks)], dtype=np.int64)[np.array(block, np.int64)]
        self.words = np.concatenate([np.zeros(0, np.int64), *blocks])
        self.width = np.array([-(-listings[number].columns[0].shape[1] // 64) for _, number in constraints], np.int64)
        self.allows = np.array([listings[number].allows for _, number in constraints], np.bool_)
        self.memberships = np.argsort(self.variable, kind="stable")
        self.first_membership = np.searchsorted(self.variable[self.memberships], np.arange(variables + 1))

    def having(self, member: int, value: int, index: int) -> int:
        """One word of the tuples that have the value in the member's place."""
        return int(self.words[self.first_word[member] + value * self.width[self.constraint[member]] + index])


@compiled
class TupleConstraints(Propagator):
    """Forward checking. Unless it `checks_forward` only, allowed tuples are kept arc consistent.

    A constraint is met as soon as one of its variables has the `joker` value, if there is one.
    """

    sets: TupleSets
    checks_forward: bool
    joker: int
    waiting: Agenda
    live: Ints

    def __init__(self, domains: Domains, sets: TupleSets, checks_forward: bool, joker: int = NO_VALUE) -> None:
        super().__init__(domains, range(len(sets.first_membership) - 1))
        self.sets, self.checks_forward, self.joker = sets, checks_forward or joker != NO_VALUE, joker
        self.waiting, self.live = Agenda(len(sets.scopes)), np.zeros(sets.width.max(initial=0), np.int64)

    def constraints(self) -> Sequence[Sequence[int]]:
        return self.sets.scopes

    def propagate(self) -> bool:
        sets = self.sets
        while self.inbox.size > 0:
            variable = self.inbox.pop()
            for index in range(sets.first_membership[variable], sets.first_membership[variable + 1]):
                self.waiting.add(sets.constraint[sets.memberships[index]])
        while self.waiting.size > 0:
            self.inbox.failed = self.waiting.pop()
            if not self.revise(self.inbox.failed):
                self.waiting.clear()
                return False
        return True

    def revise(self, constraint: int) -> bool:
        sets, domains = self.sets, self.domains
        first, beyond = sets.first_member[constraint], sets.first_member[constraint + 1]
        unfixed, last = 0, first
        domains.work += 5 * (beyond - first)
        for member in range(first, beyond):
            if not domains.is_fixed(sets.variable[member]):
                unfixed, last = unfixed + 1, member
            elif domains.value(sets.variable[member]) == self.joker:
                return True
        if unfixed > 1 and (self.checks_forward or not sets.allows[constraint]):
            return True
        self.find_live_tuples(constraint)
        for member in range(first, beyond):
            if (member == last or not domains.is_fixed(sets.variable[member])) and not self.prune(member):
                return False
        return True

    def find_live_tuples(self, constraint: int) -> None:
        sets, domains = self.sets, self.domains
        for index in range(sets.width[constraint]):
            self.live[index] = ~0
            for member in range(sets.first_member[constraint], sets.first_member[constraint + 1]):
                possible, value = 0, domains.next_value(sets.variable[member], 0)
                while value != NO_VALUE:
                    possible |= sets.having(member, value, index)
                    value = domains.next_value(sets.variable[member], value + 1)
                self.live[index] &= possible
                domains.work += 4 * domains.size(sets.variable[member])

    def prune(self, member: int) -> bool:
        sets, domains, variable = self.sets, self.domains, self.sets.variable[member]
        constraint, value = sets.constraint[member], domains.next_value(variable, 0)
        while value != NO_VALUE:
            listed = 0
            for index in range(sets.width[constraint]):
                listed |= self.live[index] & sets.having(member, value, index)
            if value != self.joker and (listed != 0) != sets.allows[constraint] and not domains.remove(variable, value):
                return False
            value = domains.next_value(variable, value + 1)
        return True
