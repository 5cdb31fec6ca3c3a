"""Min-conflicts with random walk (Minton and others; Guddeti and Choueiry 2.2)."""

from salsa.kernel import compiled
from salsa.language import Percent, Sort, Term, operator
from salsa.search.parts import Number, Runner
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Search
from salsa.search.walk import Walk, declare_noise, declare_sweeps


@operator
class MINCONFLICTS(Search):
    """From a random assignment, moves one variable in conflict after another to where it has the fewest conflicts.

    It gives the largest part without conflicts that it met.
    """

    SORT = Sort.BUILDER

    noise: float | Percent | Term = declare_noise(named=False)
    sweeps: int | Term = declare_sweeps("the most moves, for each variable")

    def wire(self, scope: Scope) -> Runner:
        return MinConflicts(scope.walk("MINCONFLICTS"), fixed(self.noise), scope.number(self.sweeps, "sweeps")).run


@compiled
class MinConflicts:
    walk: Walk
    noise: float
    sweeps: Number

    def __init__(self, walk: Walk, noise: float, sweeps: Number) -> None:
        self.walk, self.noise, self.sweeps = walk, noise, sweeps

    def run(self) -> bool:
        walk, troubled = self.walk, self.walk.moves.troubled
        if not walk.begin():
            return False
        moves_left = int(self.sweeps.draw()) * walk.mobile.size
        while moves_left > 0 and walk.goes_on():
            moves_left -= 1
            variable = troubled[walk.stream.below(troubled.size)]
            if walk.mobile.has(variable):
                wanders = walk.stream.uniform() < self.noise
                walk.move(variable, walk.any_choice(variable) if wanders else walk.least_choice(variable))
                walk.note_progress()
        return walk.mobile.size == 0
