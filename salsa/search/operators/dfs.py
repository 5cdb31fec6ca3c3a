"""Complete search."""

from salsa.language import Sort, heuristic, operator
from salsa.search.parts import Runner
from salsa.search.scope import Scope
from salsa.search.sorts import Randomised, Search


@operator
class DFS(Search):
    """Complete branch and bound: on an exhaustive model it proves optimality or infeasibility."""

    SORT = Sort.BUILDER

    variable: int | str | Randomised = heuristic("variable", "variable", "what to decide next", default=1)
    value: int | str | Randomised = heuristic("value", "value", "which decision to try first", default=1)

    def wire(self, scope: Scope) -> Runner:
        return scope.tree(self.variable, self.value).run
