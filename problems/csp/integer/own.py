"""A user's own constraints and fragments. Each is a short function, which runs as a rule does."""

import math
from typing import Any

import attrs
import numpy as np

from salsa.errors import InputError
from salsa.kernel import Ints, IntSet, Stream, compiled
from salsa.plugin import Rule, shown

from .statement import Variable


class ConstraintRule(Rule):
    noun = "constraint"

    def fault(self, value: Any, most: float) -> str:
        found = "an array" if isinstance(value, np.ndarray) else shown(value)
        return f"{found}, but it must return True or False on every path"


class FragmentRule(Rule):
    noun = "fragment"
    extras = ("size", "random")

    def fault(self, value: Any, most: float) -> str:
        return f"{shown(value)}, but it must return a list of positions among its variables, or True or False for each"


@attrs.frozen(eq=False)
class OwnConstraint:
    """The second argument of `own`, after the terms. The function sees their values in this `shape`."""

    rule: ConstraintRule
    shape: tuple[int, ...]

    def allows(self, values: tuple[int, ...]) -> bool:
        """For the checker, so always as Python."""
        if max(map(abs, values), default=0) >= 2**63:
            raise InputError(f"the constraint {self.rule.name} cannot be given a value beyond 64 bits")
        return self.rule.ask(Question(np.array(values, np.int64).reshape(self.shape))) == 1


@attrs.frozen(eq=False)
class OwnFragment:
    """The function sees the values of the variables in this `shape`, and picks among them."""

    rule: FragmentRule
    variables: tuple[Variable, ...]
    shape: tuple[int, ...]


@compiled
class Question:
    """What a constraint's function is asked. Only its own machine code knows how many dimensions the values have."""

    values: Ints

    def __init__(self, values: Ints) -> None:
        self.values = values

    def view(self) -> Ints:
        return self.values

    def read(self, answer: Any) -> float:
        if answer == 1:
            return 1.0
        return 0.0 if answer == 0 else math.nan


@compiled
class Request:
    """What a fragment's function is asked. The positions that it answers with go to `picked`.

    All requests share `wanted`, whose one entry becomes the `size`.
    """

    values: Ints
    wanted: Ints
    size: int
    random: Stream
    picked: IntSet

    def __init__(self, values: Ints, wanted: Ints, random: Stream, picked: IntSet) -> None:
        self.values, self.wanted, self.size, self.random, self.picked = values, wanted, 1, random, picked

    def view(self) -> Ints:
        self.size = int(self.wanted[0])
        return self.values

    def read(self, answer: Any) -> float:
        given, count = np.asarray(answer), self.values.size
        is_mask = given.dtype == np.dtype(np.bool_)
        if given.size != count if is_mask else given.ndim > 1:
            return math.nan
        self.picked.clear()
        for index, entry in enumerate(given.ravel()):
            if is_mask:
                self.picked.include(index, bool(entry))
            elif 0 <= entry < count and int(entry) == entry:
                self.picked.include(int(entry), True)
            else:
                return math.nan
        return 0.0
