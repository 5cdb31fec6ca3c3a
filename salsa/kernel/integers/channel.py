"""Two lists of one length that point at each other."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.family import Family
from salsa.kernel.jit import compiled


@compiled
class Channel(Family):
    """Its numbers are the first index of each list. The state has each domain's size when it was last seen."""

    @staticmethod
    def declare(model: Blueprint, forward: Sequence[int], backward: Sequence[int], firsts: tuple[int, int]) -> None:
        for variables, first in (forward, firsts[1]), (backward, firsts[0]):
            for variable in variables:
                model.restrict(variable, ((first, first + len(forward) - 1),))
        model.add(Channel, [*forward, *backward], CHANGE, firsts, [-1] * (2 * len(forward)))

    def propagate(self) -> bool:
        domains, state, scope, at = self.domains, self.store.state, self.store.scope(), self.store.first_state()
        domains.work += 3 * len(scope)
        for place in range(len(scope)):
            if domains.size(scope[place]) != state[at + place]:
                state[at + place] = domains.size(scope[place])
                if not self.mirror(place):
                    return False
        return True

    def mirror(self, place: int) -> bool:
        domains, scope, firsts = self.domains, self.store.scope(), self.store.own_numbers()
        length, variable = len(scope) // 2, scope[place]
        side = place // length
        own, others, first = place - side * length + firsts[side], scope[(1 - side) * length :], firsts[1 - side]
        domains.work += 3 * length
        for other in range(length):
            if not domains.has(variable, first + other) and not domains.remove(others[other], own):
                return False
        return not domains.is_fixed(variable) or domains.fix(others[domains.low(variable) - first], own)
