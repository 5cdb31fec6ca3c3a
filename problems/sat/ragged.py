"""Clauses as two arrays. As tuples, a million of them would take half a gigabyte."""

from collections.abc import Sequence
from itertools import chain, pairwise

import attrs
import numpy as np

from salsa.kernel import Flags, Ints

Clause = tuple[int, ...]


@attrs.frozen(eq=False)
class Ragged:
    """The literals of one clause after another, and the length of each."""

    literals: Ints
    lengths: Ints

    def starts(self) -> Ints:
        return np.append(0, np.cumsum(self.lengths))

    def owners(self) -> Ints:
        """The clause of each literal."""
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    def tuples(self) -> list[Clause]:
        literals = self.literals.tolist()
        return [tuple(literals[first:beyond]) for first, beyond in pairwise(self.starts().tolist())]

    def where(self, is_wanted: Flags) -> "Ragged":
        return Ragged(self.literals[np.repeat(is_wanted, self.lengths)], self.lengths[is_wanted])

    def extended(self, more: Sequence[Clause]) -> "Ragged":
        literals, lengths = (np.fromiter(numbers, np.int64) for numbers in (chain.from_iterable(more), map(len, more)))
        return Ragged(np.append(self.literals, literals), np.append(self.lengths, lengths))

    def as_sets(self) -> "Ragged":
        """Each clause in rising order, and without repetition."""
        keys = np.sort(self.owners() << 32 | self.literals)
        keys = keys[np.diff(keys, prepend=-1) != 0]
        return Ragged(keys & 0xFFFFFFFF, np.bincount(keys >> 32, minlength=len(self.lengths)))

    def are_tautologies(self) -> Flags:
        """For sets, in which a literal stands next to its negation."""
        owners = self.owners()
        is_pair = (np.diff(self.literals >> 1) == 0) & (np.diff(owners) == 0)
        return np.bincount(owners[1:][is_pair], minlength=len(self.lengths)) > 0

    def are_first(self) -> Flags:
        """Whether no earlier clause is the same."""
        is_first, starts = np.zeros(len(self.lengths), np.bool_), self.starts()
        for length in np.flatnonzero(np.bincount(self.lengths)).tolist():
            numbers = np.flatnonzero(self.lengths == length)
            rows = np.zeros((len(numbers), length + 1), np.int64)
            rows[:, 1:] = self.literals[starts[numbers, None] + np.arange(length)]
            is_first[numbers[np.unique(rows.view(f"V{rows.strides[0]}"), return_index=True)[1]]] = True
        return is_first
