"""Setup times as users give them, by the names of families."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from salsa.kernel import Ints

MOST_FAMILIES = 2_000


class Setups(NamedTuple):
    """`matrix` has a row and a column for each of the `families`."""

    families: Sequence[str]
    matrix: Ints

    def among(self, families: Sequence[str]) -> Ints:
        """The matrix for other families. One that is unknown here needs no setup."""
        known = {name: position for position, name in enumerate(self.families)}
        positions = [known.get(name, len(known)) for name in families]
        return np.ascontiguousarray(np.pad(self.matrix, (0, 1))[np.ix_(positions, positions)])


def from_pairs(times: Mapping[tuple[str, str], int]) -> Setups:
    """A pair that is left out needs no setup."""
    families = {name: at for at, name in enumerate(dict.fromkeys(name for pair in times for name in pair))}
    check_families(len(families))
    matrix = np.zeros((len(families), len(families)), np.int64)
    for (first, second), time in times.items():
        matrix[families[first], families[second]] = time
    return Setups(list(families), matrix)


def check_families(count: int) -> None:
    if count > MOST_FAMILIES:
        raise ValueError(f"with setups, there may be at most {MOST_FAMILIES:,} families, not {count:,}")
