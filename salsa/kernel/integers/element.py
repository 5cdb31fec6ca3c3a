"""A result equals the entry of a list that an index picks."""

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.equality import Equating
from salsa.kernel.jit import compiled


@compiled
class Element(Equating):
    """The entries are variables, and lie in the pool. The index must be within their range from the start."""

    @staticmethod
    def declare(model: Blueprint, result: int, index: int, first: int, entries: tuple[int, ...]) -> None:
        if (Element, entries) not in model.shared:
            unfixed = [entry for entry in dict.fromkeys(entries) if not model.is_fixed(entry)]
            model.shared[Element, entries] = model.deposit(entries), unfixed
        place, unfixed = model.shared[Element, entries]
        model.add(Element, [result, index, *unfixed], CHANGE, [place - first], ())

    def propagate(self) -> bool:
        domains, store = self.domains, self.store
        result, index, origin = store.scope()[0], store.scope()[1], store.own_numbers()[0]
        if not domains.is_fixed(index) and not self.sift(result, index, origin):
            return False
        if not domains.is_fixed(index):
            return True
        entry = store.pool[origin + domains.low(index)]
        if domains.is_fixed(entry):
            return domains.fix(result, domains.low(entry)) and store.retire()
        return self.equate(result, entry, 1, 0)

    def sift(self, result: int, index: int, origin: int) -> bool:
        """Drop the entries that cannot be the result, and the results that no entry can be."""
        domains, store, mark = self.domains, self.store, self.store.new_mark()
        base, is_listing = domains.low(result), domains.has_bits(result)
        low, high, place = domains.high(result) + 1, base - 1, domains.low(index)
        domains.work += 8 * domains.size(index)
        while place <= domains.high(index):
            entry = store.pool[origin + place]
            if self.may_be_equal(entry, result):
                low, high = min(low, domains.low(entry)), max(high, domains.high(entry))
                is_listing = is_listing and domains.is_fixed(entry)
                if is_listing:
                    store.marks[domains.low(entry) - base] = mark
            elif not domains.remove(index, place):
                return False
            place = domains.after(index, place)
        if not domains.narrow(result, low, high):
            return False
        value = domains.low(result)
        while is_listing and value <= domains.high(result):
            if store.marks[value - base] != mark and not domains.remove(result, value):
                return False
            value = domains.after(result, value)
        return True

    def may_be_equal(self, one: int, other: int) -> bool:
        domains = self.domains
        if domains.is_fixed(one):
            return domains.has(other, domains.low(one))
        if domains.is_fixed(other):
            return domains.has(one, domains.low(other))
        return domains.low(one) <= domains.high(other) and domains.low(other) <= domains.high(one)
