"""Parallel composition (Caseau 3.1)."""

from salsa.errors import InputError
from salsa.language import Sort, Variadic, operator, subterms
from salsa.search.fork import Fork
from salsa.search.parts import Runner
from salsa.search.scope import Scope
from salsa.search.sorts import Search
from salsa.search.supervisor import MOST_BRANCHES


@operator
class BEST(Search, Variadic):
    """Runs its branches in parallel from the same solution, and keeps the best result.

    It is a builder if a branch is.
    """

    branches: tuple[Search, ...] = subterms(Sort.IMPROVER, "O", "the branches", usual=("UNTIL",))

    def derive_sort(self) -> Sort:
        return Sort.BUILDER if any(branch.sort is Sort.BUILDER for branch in self.branches) else Sort.IMPROVER

    def wire(self, scope: Scope) -> Runner:
        if scope.wiring.is_pricing:
            raise InputError("BEST cannot stand inside COLGEN, whose searches are too short to share out")
        scope.wiring.branches.update((*scope.position, index) for index in range(len(self.branches)))
        if len(scope.wiring.branches) > MOST_BRANCHES:
            raise InputError(f"the term has more than {MOST_BRANCHES} branches of BEST")
        supervisor, cores = scope.wiring.supervisor, max(1, scope.cores // len(self.branches))
        steps = [
            scope.step(branch, index, worker=supervisor.branch(scope.worker, index), cores=cores)
            for index, branch in enumerate(self.branches)
        ]
        return Fork(supervisor, scope.worker, steps).run
