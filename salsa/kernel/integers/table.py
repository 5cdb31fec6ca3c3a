"""Allowed tuples, by Compact-Table (Demeulenaere and others)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from salsa.kernel.integers.blueprint import Blueprint, Ranges
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.family import WITH_BITS, Family
from salsa.kernel.jit import Ints, compiled

# In a tuple, the * that stands for any value.
ANY = np.iinfo(np.int64).min
# A column's header. Its part of the pool has, for each value, that value and its tuples' bits; then those of the stars.
ENTRIES, STARS, HEADER = range(3)


class Column(NamedTuple):
    place: int
    values: Ranges
    length: int


@compiled
class Table(Family):
    """No variable may stand twice in its scope.

    The numbers are each column's header, the indices of the words, and each column's entries. An entry is a value's
    place in the pool, and the word that last supported it. The state has how many words are not 0, for each column
    how many entries remain and its domain's last size, and then the words of the live tuples.
    """

    IDEMPOTENT = WITH_BITS

    @staticmethod
    def declare(model: Blueprint, scope: Sequence[int], tuples: Ints) -> None:
        """Constraints with the same array share its bitsets."""
        words = -(-len(tuples) // 64)
        header, entries, state = list[int](), list[int](), [words]
        for position, variable in enumerate(scope):
            column = _column(model, tuples, position, variable)
            model.restrict(variable, column.values)
            header += (HEADER * len(scope) + words + len(entries), column.place + column.length * (words + 1) + 1)
            block = [0] * (2 * column.length)
            block[::2] = range(column.place, column.place + column.length * (words + 1), words + 1)
            entries += block
            state += (column.length, -1)
        model.add(Table, scope, CHANGE, [*header, *range(words), *entries], state + [-1] * words)

    def propagate(self) -> bool:
        domains, state, scope, at = self.domains, self.store.state, self.store.scope(), self.store.first_state()
        changed, last_changed = 0, -1
        for column in range(len(scope)):
            if domains.size(scope[column]) != state[at + 2 + 2 * column]:
                changed, last_changed = changed + 1 + (state[at + 2 + 2 * column] < 0), column
                self.update(column)
                if state[at] == 0:
                    return False
        unfixed = 0
        for column in range(len(scope) if changed > 0 else 0):
            variable = scope[column]
            if not domains.is_fixed(variable):
                if changed > 1 or column != last_changed or not domains.has_bits(variable):
                    self.prune(column)
                unfixed += 1 + (not domains.has_bits(variable))
            if state[at + 2 + 2 * column] != domains.size(variable):
                state[at + 2 + 2 * column] = domains.size(variable)
        domains.work += 6 * len(scope)
        return changed == 0 or unfixed > 1 or self.store.retire()

    def update(self, column: int) -> None:
        """Drop the tuples of the values that are gone, or keep those of the others, whichever are fewer."""
        domains, store, state, pool = self.domains, self.store, self.store.state, self.store.pool
        scope, numbers, at = store.scope(), store.own_numbers(), store.first_state()
        entries, before = numbers[numbers[HEADER * column + ENTRIES] :], state[at + 1 + 2 * column]
        remaining, is_first = before, state[at + 2 + 2 * column] < 0
        for entry in range(before - 1, -1, -1):
            if not domains.has(scope[column], pool[entries[2 * entry]]):
                remaining -= 1
                self.swap(entries, entry, remaining)
        state[at + 1 + 2 * column] = remaining
        drops = before - remaining < remaining and not is_first
        first, beyond = (remaining, before) if drops else (0, remaining)
        indices, live, nonzero = numbers[HEADER * len(scope) :], at + 1 + 2 * len(scope), state[at]
        domains.work += 4 * before + nonzero * (3 + beyond - first)
        for place in range(nonzero - 1, -1, -1):
            index, mask = indices[place], 0
            for entry in range(first, beyond):
                mask |= pool[entries[2 * entry] + 1 + index]
            word = state[live + index] & (~mask | pool[numbers[HEADER * column + STARS] + index] if drops else mask)
            if word != state[live + index]:
                state[live + index] = word
                if word == 0:
                    nonzero -= 1
                    indices[place], indices[nonzero] = indices[nonzero], index
        state[at] = nonzero

    def prune(self, column: int) -> None:
        """There is a live tuple, so a value is left."""
        domains, store, state, pool = self.domains, self.store, self.store.state, self.store.pool
        scope, numbers, at = store.scope(), store.own_numbers(), store.first_state()
        entries, remaining = numbers[numbers[HEADER * column + ENTRIES] :], state[at + 1 + 2 * column]
        variable, indices, live = scope[column], numbers[HEADER * len(scope) :], at + 1 + 2 * len(scope)
        low, high = domains.high(variable), domains.low(variable)
        domains.work += 5 * remaining
        for entry in range(remaining - 1, -1, -1):
            origin, index, place = entries[2 * entry], entries[2 * entry + 1], 0
            while state[live + index] & pool[origin + 1 + index] == 0 and place < state[at]:
                index, place = indices[place], place + 1
            domains.work += place
            if state[live + index] & pool[origin + 1 + index] != 0:
                entries[2 * entry + 1], low, high = index, min(low, pool[origin]), max(high, pool[origin])
            else:
                domains.remove(variable, pool[origin])
                remaining -= 1
                self.swap(entries, entry, remaining)
        if remaining != state[at + 1 + 2 * column]:
            state[at + 1 + 2 * column] = remaining
        domains.narrow(variable, low, high)

    def swap(self, entries: Ints, one: int, other: int) -> None:
        entries[2 * one], entries[2 * other] = entries[2 * other], entries[2 * one]
        entries[2 * one + 1], entries[2 * other + 1] = entries[2 * other + 1], entries[2 * one + 1]


def _column(model: Blueprint, tuples: Ints, position: int, variable: int) -> Column:
    """One with a * lists the variable's values, so only variables with the same domain share it."""
    if (Table, id(tuples)) not in model.shared:
        model.shared[Table, id(tuples)] = tuples, (tuples == ANY).any(axis=0).tolist()
    has_stars = model.shared[Table, id(tuples)][1][position]
    key = Table, id(tuples), position, has_stars and model.ranges(variable)
    if key not in model.shared:
        cells, words = tuples[:, position], -(-len(tuples) // 64)
        values = model.values(variable) if has_stars else np.unique(cells)
        rows, stars = np.flatnonzero(np.isin(cells, values)), np.flatnonzero(cells == ANY)
        model.reserve(len(values) * (words + 1))
        block = np.zeros((len(values) + 1, words + 1), np.int64)
        np.bitwise_or.at(block[0], 1 + (stars >> 6), 1 << (stars & 63))
        block[1:] = block[0]
        np.bitwise_or.at(block, (np.searchsorted(values, cells[rows]), 1 + (rows >> 6)), 1 << (rows & 63))
        block[:-1, 0] = values
        model.shared[key] = Column(model.deposit(block), model.as_ranges(values), len(values))
    column: Column = model.shared[key]
    return column
