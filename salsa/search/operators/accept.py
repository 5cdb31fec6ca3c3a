"""Moving to worse solutions: the gap that Caseau names in his section 3.3."""

from salsa.language import Sort, operator, subterm
from salsa.search.parts import Runner
from salsa.search.scope import Acceptance, Scope
from salsa.search.sorts import Criterion, Search


@operator
class ACCEPT(Search):
    """Lets each LNS step inside move to a worse solution. The best is never lost.

    The criterion follows the LOOP or UNTIL around it, which ends on the best solution that it met.
    """

    criterion: Criterion = subterm(Sort.CRITERION, "criterion", "says how much worse")
    body: Search = subterm(Sort.IMPROVER, "O", "the search that may worsen", usual=("LNS",))

    def derive_sort(self) -> Sort:
        return self.body.sort

    def wire(self, scope: Scope) -> Runner:
        return scope.step(self.body, acceptance=Acceptance(self.criterion, scope.course)).run
