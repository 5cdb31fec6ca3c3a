"""Restart schedules (Otten 4.1; Guddeti and Choueiry 3)."""

import math
from collections.abc import Callable

import attrs

from salsa.kernel import compiled
from salsa.language import Term, number, operator
from salsa.search.parts import Attempts
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Schedule

LARGEST_CUTOFF = 1e18


@attrs.frozen(repr=False)
class _Scaled(Schedule):
    cutoff: int | Term = number("c", "the first cutoff", low=1, drawn=False, usual=(5, 1000))


@attrs.frozen(repr=False)
class _Growing(_Scaled):
    ratio: float | Term = number(
        "r", "the factor of growth", low=1, high=1000, whole=False, drawn=False, usual=(1.05, 2)
    )


@operator
class CONSTANT(_Scaled):
    """The same cutoff for every run."""

    def wire(self, scope: Scope, attempts: Attempts) -> Callable[[], int]:
        return Cutoffs(attempts, scope.count(self.cutoff)).geometric


@operator
class LUBY(_Scaled):
    """The cutoff times 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman)."""

    def wire(self, scope: Scope, attempts: Attempts) -> Callable[[], int]:
        return Cutoffs(attempts, scope.count(self.cutoff)).luby


@operator
class GEOMETRIC(_Growing):
    """The cutoff grows after every run."""

    def wire(self, scope: Scope, attempts: Attempts) -> Callable[[], int]:
        return Cutoffs(attempts, scope.count(self.cutoff), fixed(self.ratio)).geometric


@operator
class DYNAMIC(_Growing):
    """The cutoff grows only after a run that improved the solution (RDGR)."""

    def wire(self, scope: Scope, attempts: Attempts) -> Callable[[], int]:
        return Cutoffs(attempts, scope.count(self.cutoff), fixed(self.ratio)).dynamic


@compiled
class Cutoffs:
    attempts: Attempts
    first: float
    ratio: float

    def __init__(self, attempts: Attempts, first: float, ratio: float = 1.0) -> None:
        self.attempts, self.first, self.ratio = attempts, first, ratio

    def geometric(self) -> int:
        return self.grown(self.attempts.made)

    def dynamic(self) -> int:
        return self.grown(self.attempts.improving)

    def grown(self, times: int) -> int:
        if times * math.log(self.ratio) > math.log(LARGEST_CUTOFF):
            return int(LARGEST_CUTOFF)
        return int(min(self.first * self.ratio ** float(times) + 0.5, LARGEST_CUTOFF))

    def luby(self) -> int:
        position, block = self.attempts.made + 1, 1
        while block < position:
            block = 2 * block + 1
        while position != block:  # A block is two copies of the one before, then its own peak.
            block //= 2
            if position > block:
                position -= block
        return int(min(self.first * ((block + 1) // 2), LARGEST_CUTOFF))
