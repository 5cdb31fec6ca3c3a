"""Any solution will do."""

from salsa.kernel import compiled
from salsa.language import Sort, operator, subterm
from salsa.search.parts import Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search


@operator
class FIRST(Search):
    """Stops a builder at its first solution. Outside LNS, it does nothing if there is a solution already.

    A draft counts as a solution.
    """

    SORT = Sort.BUILDER

    builder: Search = subterm(Sort.BUILDER, "B", "what is stopped", usual=("LDS", "RESTART"))

    def wire(self, scope: Scope) -> Runner:
        return First(scope.step(self.builder), scope.neighbourhood.whole).run


@compiled
class First:
    build: Step
    is_whole: bool

    def __init__(self, build: Step, is_whole: bool) -> None:
        self.build, self.is_whole = build, is_whole

    def run(self) -> bool:
        worker = self.build.worker
        if self.is_whole and worker.current.exists():
            return True
        outer_limit = worker.solution_limit
        worker.solution_limit = min(outer_limit, worker.solutions + 1)
        exhausted = self.build.run()
        worker.solution_limit = outer_limit
        return exhausted
