"""What an LNS step frees. Its items are variables, and include open ones."""

from salsa.kernel import IntSet, compiled
from salsa.kernel.finite import Arcs
from salsa.plugin import Fragment, Solution

from .encoding import OPEN
from .heuristics import ANY_VARIABLES

TRIES = 8
FEW_OPEN = 32


@compiled
class Fragments:
    arcs: Arcs
    freed: IntSet
    open_variables: IntSet
    stamp: int

    def __init__(self, arcs: Arcs) -> None:
        self.arcs, self.stamp = arcs, 0
        self.freed, self.open_variables = IntSet(len(arcs.first_arc) - 1), IntSet(len(arcs.first_arc) - 1)

    def select(self, solution: Solution, fragment: Fragment) -> int:
        freed, count = self.freed, solution.values.size
        freed.clear()
        changed, self.stamp = solution.changes_since(self.stamp), solution.stamp
        for index in range(changed.size):
            self.open_variables.include(changed[index], solution.values[changed[index]] == OPEN)
        has_open = self.open_variables.size > 0
        start = fragment.places.below(self.open_variables.size if has_open else count)
        freed.include(self.open_variables[start] if has_open else start, True)
        wanted = fragment.wanted(count - self.open_variables.size) - (not has_open)
        for _ in range(TRIES * wanted):
            variable = self.draw(fragment, count)
            if wanted > 0 and solution.values[variable] != OPEN and not freed.has(variable):
                freed.include(variable, True)
                wanted -= 1
        self.add_open_variables()
        for index in range(freed.size):
            fragment.items.append(freed[index])
        return 3 * changed.size + 10 * TRIES * freed.size

    def add_open_variables(self) -> None:
        """All, if they are few. Otherwise those next to a freed variable, which are the ones that gain room."""
        arcs, freed, are_few = self.arcs, self.freed, self.open_variables.size <= FEW_OPEN
        for index in range(self.open_variables.size if are_few else 0):
            freed.include(self.open_variables[index], True)
        for index in range(0 if are_few else freed.size):
            for arc in range(arcs.first_arc[freed[index]], arcs.first_arc[freed[index] + 1]):
                if self.open_variables.has(arcs.target[arc]):
                    freed.include(arcs.target[arc], True)

    def draw(self, fragment: Fragment, count: int) -> int:
        source = self.freed[fragment.dice.below(self.freed.size)]
        first, degree = self.arcs.first_arc[source], self.arcs.first_arc[source + 1] - self.arcs.first_arc[source]
        if fragment.heuristic == ANY_VARIABLES or degree == 0 or fragment.dice.uniform() < fragment.noise:
            return fragment.dice.below(count)
        return int(self.arcs.target[first + fragment.dice.below(degree)])
