"""What an LNS step frees. Its items are variables, and include the open ones."""

from salsa.kernel import IntList, IntSet, compiled
from salsa.kernel.finite import Arcs
from salsa.plugin import Fragment, Heuristic, Solution

from .encoding import OPEN

HEURISTICS = (
    Heuristic("neighbours", "N variables, each tied to an open or an earlier one; with noise, any others"),
    Heuristic("any", "N variables at random"),
)
NEIGHBOURS, ANY_VARIABLES = range(2)
TRIES = 8


@compiled
class Fragments:
    arcs: Arcs
    freed: IntSet
    open_variables: IntList

    def __init__(self, arcs: Arcs) -> None:
        self.arcs, self.freed, self.open_variables = arcs, IntSet(len(arcs.first_arc) - 1), IntList()

    def select(self, solution: Solution, fragment: Fragment) -> int:
        freed, count = self.freed, solution.values.size
        freed.clear()
        self.open_variables.clear()
        for variable in range(count):
            if solution.values[variable] == OPEN:
                self.open_variables.append(variable)
        has_open = self.open_variables.size > 0
        start = fragment.places.below(self.open_variables.size if has_open else count)
        freed.include(self.open_variables[start] if has_open else start, True)
        wanted = fragment.wanted(count - self.open_variables.size) - (not has_open)
        for _ in range(TRIES * wanted):
            variable = self.draw(fragment, count)
            if wanted > 0 and solution.values[variable] != OPEN and not freed.has(variable):
                freed.include(variable, True)
                wanted -= 1
        for variable in range(count):
            if freed.has(variable) or solution.values[variable] == OPEN:
                fragment.items.append(variable)
        return 3 * count + 10 * TRIES * freed.size

    def draw(self, fragment: Fragment, count: int) -> int:
        source = self.freed[fragment.dice.below(self.freed.size)]
        first, degree = self.arcs.first_arc[source], self.arcs.first_arc[source + 1] - self.arcs.first_arc[source]
        if fragment.heuristic == ANY_VARIABLES or degree == 0 or fragment.dice.uniform() < fragment.noise:
            return fragment.dice.below(count)
        return int(self.arcs.target[first + fragment.dice.below(degree)])
