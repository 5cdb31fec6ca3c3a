"""Branching on values: the variable has this one, or has not."""

import numpy as np

from salsa.kernel import IntList, IntSet, compiled
from salsa.kernel.bits import count
from salsa.kernel.finite import NO_VALUE, AllDifferent, Arcs, BinaryConstraints, Domains, Propagator, TupleConstraints
from salsa.plugin import Choice, FiniteSpace, Fragment, Solution

from .encoding import OPEN, Puzzle
from .heuristics import CONFLICT, EARLIEST, FOLLOW, GENTLEST, LARGEST, MIN_SIZE, SIZE_BY_WEIGHT


@compiled
class NetworkSpace(FiniteSpace):
    """All variables get a value."""

    arcs: Arcs
    freed: IntSet
    guide: Solution

    def __init__(self, puzzle: Puzzle) -> None:
        encoding, is_partial = puzzle.encoding, puzzle.options.partial
        checks_forward = is_partial or puzzle.options.propagation == "forward"
        domains = Domains((np.append(is_partial, flags[OPEN + 1 :]) for flags in encoding.allowed), kept=is_partial)
        propagators: list[Propagator] = [BinaryConstraints(domains, encoding.arcs, checks_forward)]
        if encoding.wider:
            joker = OPEN if is_partial else NO_VALUE
            propagators.append(TupleConstraints(domains, encoding.tuple_sets, checks_forward, joker))
        if not checks_forward:
            propagators += [AllDifferent(domains, scope) for scope in encoding.distinct if len(scope) > 2]
        super().__init__(domains, propagators, branching=len(encoding.allowed))
        self.arcs, self.freed, self.guide = encoding.arcs, IntSet(len(encoding.allowed)), Solution()

    def prefer_solution(self, solution: Solution) -> None:
        self.guide.copy_from(solution)

    def ordering_rule(self, heuristic: int) -> int:
        """A network has no objective, annotation or times, and all its variables are decisions."""
        return heuristic if heuristic < CONFLICT else MIN_SIZE if heuristic == EARLIEST else SIZE_BY_WEIGHT

    def offer_values(self, variable: int, values: Choice) -> None:
        value, rank = self.domains.next_value(variable, OPEN + 1), 1
        favourite = self.guide.values[variable] if values.heuristic == FOLLOW and self.guide.exists() else NO_VALUE
        while value != NO_VALUE:
            cost = 1 + self.removals(variable, value) if values.heuristic == GENTLEST else rank
            cost = self.domains.size(variable) + 1 - rank if values.heuristic == LARGEST else cost
            values.offer_cost(value, 0.5 if value == favourite else float(cost))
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
        self.freed.clear()
        for index in range(fragment.items.size):
            self.freed.include(fragment.items[index], True)
        for variable in range(solution.values.size):
            value = solution.values[variable]
            if not self.freed.has(variable) and not self.domains.fix(variable, value):
                return False
        return True

    def bound(self) -> float:
        return 0.0

    def score(self) -> float:
        return self.bound()

    def store(self, values: IntList) -> None:
        for variable in range(len(self.freed.places)):
            values.append(self.domains.value(variable))
