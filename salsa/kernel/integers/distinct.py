"""All different: by the values that are taken, and by matching."""

from collections.abc import Sequence
from typing import cast

from salsa.kernel.finite import AllDifferent, Domains
from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE, FIX, IntegerDomains
from salsa.kernel.integers.family import CHEAP, COSTLY, WITH_BITS, Family
from salsa.kernel.integers.store import Store
from salsa.kernel.jit import compiled


@compiled
class Distinct(Family):
    """Its numbers are the variables, then the values that may repeat. The state counts those not yet seen fixed."""

    COST = CHEAP

    @staticmethod
    def declare(model: Blueprint, scope: Sequence[int], excepted: Sequence[int]) -> None:
        model.add(Distinct, scope, FIX, [*scope, *excepted], [len(scope)])

    def propagate(self) -> bool:
        domains, store, numbers = self.domains, self.store, self.store.own_numbers()
        count, unseen = len(store.scope()), store.state[store.first_state()]
        domains.work += 2 * unseen
        for place in range(unseen - 1, -1, -1):
            variable = numbers[place]
            if domains.is_fixed(variable):
                unseen -= 1
                numbers[place], numbers[unseen] = numbers[unseen], variable
                value, is_excepted = domains.low(variable), False
                for excepted in numbers[count:]:
                    is_excepted |= value == excepted
                # Only a variable without bits can have come to a value that was taken before.
                rivals = 0 if is_excepted else unseen if domains.has_bits(variable) else count
                domains.work += 2 * rivals
                for other in range(rivals):
                    if other != unseen and not domains.remove(numbers[other], value):
                        return False
        store.state[store.first_state()] = unseen
        return True


@compiled
class Matched(Family):
    """Régin's propagator, for variables with small values from 0 on."""

    COST, IDEMPOTENT = COSTLY, WITH_BITS

    constraints: list[AllDifferent]

    @staticmethod
    def declare(model: Blueprint, scope: Sequence[int]) -> None:
        number = model.shared[Matched] = model.shared.get(Matched, -1) + 1
        model.add(Matched, scope, CHANGE, [number], ())

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        # A compiled list is never empty.
        self.constraints = [AllDifferent(cast(Domains, domains), scope) for scope in [*scopes, []]]

    def propagate(self) -> bool:
        return self.constraints[int(self.store.own_numbers()[0])].propagate()
