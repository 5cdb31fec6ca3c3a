"""Building, then improving (Caseau 3.1)."""

from salsa.kernel import compiled
from salsa.language import Sort, operator, subterm
from salsa.search.parts import Runner, Shelf, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search
from salsa.search.worker import START_STAMP


@operator
class DO(Search):
    """Builds a solution from nothing, improves it, and keeps the result if it is better than what there was.

    So a repeated DO is a multi-start. A start solution competes with the first build, and the better is improved.
    """

    SORT = Sort.BUILDER

    builder: Search = subterm(Sort.BUILDER, "B", "builds", usual=("LDS",))
    improver: Search = subterm(Sort.IMPROVER, "O", "improves", usual=("UNTIL",))

    def wire(self, scope: Scope) -> Runner:
        steps = scope.step(self.builder, 0), scope.step(self.improver, 1)
        return BuildAndImprove(Shelf(scope.worker), *steps, welcomes_start=scope.neighbourhood.whole).run


@compiled
class BuildAndImprove:
    shelf: Shelf
    build: Step
    improve: Step
    welcomes_start: bool

    def __init__(self, shelf: Shelf, build: Step, improve: Step, welcomes_start: bool) -> None:
        self.shelf, self.build, self.improve, self.welcomes_start = shelf, build, improve, welcomes_start

    def run(self) -> bool:
        shelf, worker = self.shelf, self.shelf.worker
        shelf.set_aside()
        if self.welcomes_start and shelf.kept.stamp == START_STAMP:
            worker.return_to(shelf.kept)
        self.welcomes_start = False
        exhausted = self.build.run()
        exhausted &= not worker.must_stop() and self.improve.run()
        shelf.keep_if_better()
        shelf.bring_back()
        return exhausted
