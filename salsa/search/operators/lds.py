"""Limited discrepancy search (Caseau 2.3), and its variant that improves each solution (Caseau 3.1)."""

import attrs

from salsa.kernel import compiled
from salsa.kernel.routine import Routine
from salsa.language import Sort, Term, heuristic, number, operator, subterm
from salsa.search.parts import Number, Runner, Shelf, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Randomised, Search
from salsa.search.tree import Tree


@attrs.frozen(repr=False)
class _Limited(Search):
    SORT = Sort.BUILDER

    variable: int | str | Randomised = heuristic("variable", "f", "what to decide next")
    effort: int | Term = number("h", "at most 200 * 10^h backtracks", high=15, usual=(0, 1))
    discrepancies: int | Term = number("N", "at most this many refutations on a path", usual=(0, 5))
    closeness: float | Term = number(
        "d", "refute only where the runner-up scores over d% of the best", high=100, whole=False
    )
    value: int | str | Randomised = heuristic("value", "value", "which decision to try first", default=1, named=True)
    backtracks: int | Term = number(
        "backtracks", "unless 0, the limit in place of h's", default=0, named=True, usual=(3, 300)
    )

    def idle_fields(self) -> tuple[str, ...]:
        return ("closeness",) * (self.discrepancies == 0) + ("effort",) * (self.backtracks != 0)

    def limit(self, tree: Tree, scope: Scope) -> "Limits":
        uses = ("effort", "backtracks", "discrepancies", "closeness")
        return Limits(tree, scope.routine(tree.run), *(scope.number(getattr(self, use), use) for use in uses))


@operator
class LDS(_Limited):
    """Follows a heuristic, and departs from it a few times, where the choice was close."""

    def wire(self, scope: Scope) -> Runner:
        return self.limit(scope.tree(self.variable, self.value), scope).run


@operator
class FORALL(_Limited):
    """LDS that applies an improver to each solution that it finds, and keeps the best result.

    As in any LDS, each solution found is better than the one before, as it was before improvement.
    """

    improver: Search = subterm(Sort.IMPROVER, "O", "applied to each solution")

    def wire(self, scope: Scope) -> Runner:
        tree = scope.tree(self.variable, self.value)
        improve = scope.step(self.improver, suspended_trees=scope.suspended_trees + 1)
        for_all = ForAll(Shelf(scope.worker), scope.routine(self.limit(tree, scope).run), improve)
        tree.visit, tree.visits = scope.routine(for_all.visit), True
        return for_all.run


@compiled
class Limits:
    """Draws the limits of one search. It calls the tree as a routine, so that DFS shares the machine code."""

    tree: Tree
    search: Routine
    effort: Number
    backtracks: Number
    discrepancies: Number
    closeness: Number

    def __init__(self, tree: Tree, search: Routine, *numbers: Number) -> None:
        self.tree, self.search = tree, search
        self.effort, self.backtracks, self.discrepancies, self.closeness = numbers

    def run(self) -> bool:
        backtracks = self.backtracks.draw()
        self.tree.backtrack_budget = int(backtracks if backtracks > 0 else 200 * 10.0 ** self.effort.draw())
        self.tree.discrepancy_limit = int(self.discrepancies.draw())
        self.tree.least_closeness = self.closeness.draw() / 100
        return self.search.call() != 0


@compiled
class ForAll:
    shelf: Shelf
    search: Routine
    improve: Step

    def __init__(self, shelf: Shelf, search: Routine, improve: Step) -> None:
        self.shelf, self.search, self.improve = shelf, search, improve

    def run(self) -> bool:
        self.shelf.set_aside()
        exhausted = self.search.call() != 0
        self.shelf.bring_back()
        return exhausted

    def visit(self) -> None:
        self.improve.run()
        self.shelf.keep_if_better()
