"""Min-conflicts with random walk (Minton and others; Guddeti and Choueiry 2.2)."""

from salsa.kernel import compiled
from salsa.language import Percent, Sort, Term, number, operator
from salsa.search.parts import Number, Runner
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Search
from salsa.search.walk import Walk


@operator
class MINCONFLICTS(Search):
    """From a random assignment, moves one variable in conflict after another to where it has the fewest conflicts.

    It gives the largest part without conflicts that it met.
    """

    SORT = Sort.BUILDER

    noise: float | Percent | Term = number(
        "p",
        "the probability of a random move",
        default=0.02,
        high=1,
        whole=False,
        share=True,
        drawn=False,
        usual=(0.005, 0.5),
    )
    sweeps: int | Term = number(
        "sweeps", "the most moves, for each variable", default=1000, high=10**9, named=True, usual=(10, 10_000)
    )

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
        if walk.worker.must_stop():
            return False
        walk.begin()
        moves_left = int(self.sweeps.draw()) * walk.mobile.size
        while moves_left > 0 and walk.goes_on():
            moves_left -= 1
            variable = troubled[walk.stream.below(troubled.size)]
            if walk.mobile.has(variable):
                wanders = walk.stream.uniform() < self.noise
                walk.move(variable, walk.any_choice(variable) if wanders else walk.least_choice(variable))
                walk.note_progress()
        return walk.mobile.size == 0
