"""One search after another (Caseau 3.1)."""

from salsa.kernel import compiled
from salsa.language import Sort, Variadic, operator, subterms
from salsa.search.parts import Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search
from salsa.search.worker import Worker


@operator
class THEN(Search, Variadic):
    """Applies each in turn. It is a builder if the first is."""

    stages: tuple[Search, ...] = subterms(Sort.IMPROVER, "O", "the stages", usual=("LNS",))

    def derive_sort(self) -> Sort:
        return self.stages[0].sort

    def wire(self, scope: Scope) -> Runner:
        return Sequence(scope.worker, [scope.step(stage, index) for index, stage in enumerate(self.stages)]).run


@compiled
class Sequence:
    worker: Worker
    stages: list[Step]

    def __init__(self, worker: Worker, stages: list[Step]) -> None:
        self.worker, self.stages = worker, stages

    def run(self) -> bool:
        exhausted = True
        for index in range(len(self.stages)):
            if self.worker.must_stop():
                return False
            exhausted &= self.stages[index].run()
        return exhausted
