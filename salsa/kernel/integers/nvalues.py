"""How many different values some variables take."""

from collections.abc import Sequence

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.family import COSTLY, Family
from salsa.kernel.jit import compiled


@compiled
class NValues(Family):
    """The least number is that of some domains that share no value, picked greedily from the fixed ones on."""

    COST = COSTLY

    @staticmethod
    def declare(model: Blueprint, result: int, terms: Sequence[int]) -> None:
        """It marks values, so all must lie in a narrow range."""
        base = min(model.lows[term] for term in terms)
        model.need_scratch(max(model.highs[term] for term in terms) - base + 1)
        model.add(NValues, [result, *terms], CHANGE, [base], ())

    def propagate(self) -> bool:
        domains, store, result, terms = self.domains, self.store, self.store.scope()[0], self.store.scope()[1:]
        # Of two marks the later is the stronger.
        seen, picked, taken = store.new_mark(), store.new_mark(), store.new_mark()
        fixed = unfixed = disjoint = others = 0
        for term in terms:
            if domains.is_fixed(term):
                fixed += self.mark(term, taken)
        for term in terms:
            if not domains.is_fixed(term):
                unfixed += 1
                others += self.mark(term, seen)
                if not self.meets(term, picked):
                    disjoint += 1
                    self.mark(term, picked)
        if not domains.narrow(result, fixed + disjoint, fixed + min(unfixed, others)):
            return False
        least = picked if domains.high(result) == fixed + disjoint else seen
        most = picked if domains.low(result) == fixed + unfixed else taken
        for term in terms:
            if (least, most) != (seen, taken) and not domains.is_fixed(term) and not self.keep(term, least, most):
                return False
        return True

    def mark(self, term: int, mark: int) -> int:
        """Gives how many values had a weaker one."""
        domains, marks, base = self.domains, self.store.marks, self.store.own_numbers()[0]
        value, fresh = domains.low(term), 0
        domains.work += 6 * domains.size(term)
        while value <= domains.high(term):
            fresh += marks[value - base] < mark
            marks[value - base], value = max(mark, marks[value - base]), domains.after(term, value)
        return fresh

    def meets(self, term: int, mark: int) -> bool:
        value, base = self.domains.low(term), self.store.own_numbers()[0]
        while value <= self.domains.high(term) and self.store.marks[value - base] < mark:
            value = self.domains.after(term, value)
        return value <= self.domains.high(term)

    def keep(self, term: int, least: int, most: int) -> bool:
        value, base = self.domains.low(term), self.store.own_numbers()[0]
        while value <= self.domains.high(term):
            if not least <= self.store.marks[value - base] <= most and not self.domains.remove(term, value):
                return False
            value = self.domains.after(term, value)
        return True
