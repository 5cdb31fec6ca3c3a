"""One list comes before another of its length, as in a dictionary (Frisch and others)."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import BOUNDS
from salsa.kernel.integers.family import Family
from salsa.kernel.jit import compiled


@compiled
class Lex(Family):
    """The scope has the pairs in turn. The state is the place of the first that is not fixed and equal."""

    @staticmethod
    def declare(model: Blueprint, left: Sequence[int], right: Sequence[int], strict: bool) -> None:
        model.add(Lex, [variable for pair in zip(left, right, strict=True) for variable in pair], BOUNDS, [strict], [0])

    def propagate(self) -> bool:
        domains, store, pairs = self.domains, self.store, self.store.scope()
        place = store.state[store.first_state()]
        while place < len(pairs) and domains.is_fixed(pairs[place]) and domains.is_fixed(pairs[place + 1]):
            if domains.low(pairs[place]) != domains.low(pairs[place + 1]):
                break
            place += 2
        if place == len(pairs):
            return store.own_numbers()[0] == 0 and store.retire()
        store.state[store.first_state()] = place
        left, right, gap = pairs[place], pairs[place + 1], int(not self.may_follow(place + 2))
        if domains.high(left) < domains.low(right):
            return store.retire()
        return domains.set_high(left, domains.high(right) - gap) and domains.set_low(right, domains.low(left) + gap)

    def may_follow(self, first: int) -> bool:
        """Whether the pairs from there on can be in order."""
        domains, pairs = self.domains, self.store.scope()
        for place in range(first, len(pairs), 2):
            if domains.low(pairs[place]) != domains.high(pairs[place + 1]):
                return domains.low(pairs[place]) < domains.high(pairs[place + 1])
        return bool(self.store.own_numbers()[0] == 0)
