"""From a draft to a legal solution."""

from salsa.kernel import compiled
from salsa.language import Sort, operator, subterm
from salsa.search.parts import Course, Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search


@operator
class REPAIR(Search):
    """Repeats a search until the current solution is legal, and no longer a draft. It is a builder if that search is.

    It does nothing where the solution is legal already.
    """

    BRED = False

    body: Search = subterm(Sort.IMPROVER, "O", "what is repeated", usual=("LNS",))

    def derive_sort(self) -> Sort:
        return self.body.sort

    def wire(self, scope: Scope) -> Runner:
        return Repair(*scope.loop(self.body), builds=self.body.sort is Sort.BUILDER).run


@compiled
class Repair:
    body: Step
    course: Course
    builds: bool

    def __init__(self, body: Step, course: Course, builds: bool) -> None:
        self.body, self.course, self.builds = body, course, builds

    def run(self) -> bool:
        course, worker = self.course, self.course.worker
        outer_target, exhausted = worker.target, not (self.builds or worker.current.exists())
        worker.target = max(worker.least_legal, -1e300)
        course.begin()
        while not exhausted and not worker.must_stop():
            course.advance(0.0)
            exhausted = self.body.run()
            if worker.is_legal(worker.best):
                worker.take_news()
        course.end()
        worker.target = outer_target
        return exhausted or worker.is_legal(worker.current)
