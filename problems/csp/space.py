"""Branching on values: the variable has this one, or has not."""

import numpy as np

from salsa.kernel import IntList, IntSet, compiled
from salsa.kernel.bits import count
from salsa.kernel.finite import NO_VALUE, AllDifferent, Arcs, BinaryConstraints, Domains, Propagator, TupleConstraints
from salsa.plugin import Choice, FiniteSpace, Fragment, Heuristic, Solution

from .encoding import OPEN, Puzzle

VALUES = (
    Heuristic("smallest", "the smallest value"),
    Heuristic("gentlest", "the value that takes the fewest from the domains of its neighbours"),
)
SMALLEST, GENTLEST = range(2)


@compiled
class NetworkSpace(FiniteSpace):
    """In a partial assignment each domain also has OPEN. That suits all constraints, and is never tried: a variable
    is left with it when its values have gone, so an empty domain is no failure (Guddeti and Choueiry 2.1).
    """

    arcs: Arcs
    is_partial: bool
    freed: IntSet

    def __init__(self, puzzle: Puzzle) -> None:
        encoding, self.is_partial = puzzle.encoding, puzzle.options.partial
        checks_forward = self.is_partial or puzzle.options.propagation == "forward"
        domains = Domains(np.append(self.is_partial, flags[OPEN + 1 :]) for flags in encoding.allowed)
        propagators: list[Propagator] = [BinaryConstraints(domains, encoding.arcs, checks_forward)]
        if encoding.wider:
            joker = OPEN if self.is_partial else NO_VALUE
            propagators.append(TupleConstraints(domains, encoding.tuple_sets, checks_forward, joker))
        if not checks_forward:
            propagators += [AllDifferent(domains, scope) for scope in encoding.distinct if len(scope) > 2]
        super().__init__(domains, propagators, branching=len(encoding.allowed))
        self.arcs, self.freed = encoding.arcs, IntSet(len(encoding.allowed))

    def offer_values(self, variable: int, values: Choice) -> None:
        value, rank = self.domains.next_value(variable, OPEN + 1), 1
        while value != NO_VALUE:
            values.offer_cost(
                value, float(rank if values.heuristic == SMALLEST else 1 + self.removals(variable, value))
            )
            value, rank = self.domains.next_value(variable, value + 1), rank + 1
        self.work += 60 + 20 * rank

    def removals(self, variable: int, value: int) -> int:
        arcs, domains, total = self.arcs, self.domains, 0
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            width = domains.width(arcs.target[arc])
            for index in range(width):
                total += count(domains.word(arcs.target[arc], index) & ~arcs.allowed(arc, value, width, index))
            self.work += 2 * width
        return total

    def keep(self, solution: Solution, fragment: Fragment) -> bool:
        """Open variables are always free."""
        self.freed.clear()
        for index in range(fragment.items.size):
            self.freed.include(fragment.items[index], True)
        for variable in range(solution.values.size):
            value = solution.values[variable]
            if value != OPEN and not self.freed.has(variable) and not self.domains.fix(variable, value):
                return False
        return True

    def bound(self) -> float:
        if not self.is_partial:
            return 0.0
        domains, total = self.domains, 0
        for variable in range(len(self.freed.places)):
            total += domains.word(variable, 0) != 1 << OPEN or not domains.is_fixed(variable)
        self.work += len(self.freed.places)
        return float(total)

    def score(self) -> float:
        return self.bound()

    def store(self, values: IntList) -> None:
        for variable in range(len(self.freed.places)):
            values.append(self.domains.value(variable))
