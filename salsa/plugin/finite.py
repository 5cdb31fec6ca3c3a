"""A space over finite domains, with the heuristics that all such spaces share."""

from collections.abc import Sequence

from salsa.kernel.finite import Domains, Propagator
from salsa.kernel.finite.ordering import Ordering
from salsa.kernel.finite.propagation import NOBODY, Propagation
from salsa.plugin.choice import NOTHING, Choice
from salsa.plugin.problem import Heuristic
from salsa.plugin.space import SOLVED, WHOLE_PROBLEM, Fragment, Solution


class FiniteSpace:
    """Branches on `variable == value`. Subclass it with `@compiled`, and give its `VARIABLES` to the `Model`.

    A subclass defines `offer_values`, `keep` for LNS, and `bound`, `score` and `store` as any space does.
    """

    VARIABLES = (
        Heuristic("min_size", "the smallest domain"),
        Heuristic("min_degree", "the fewest unfixed neighbours"),
        Heuristic("size_by_degree", "the smallest domain for each unfixed neighbour"),
        Heuristic("size_by_weight", "size_by_degree, with each constraint weighted by its failures", steady=False),
        Heuristic("static_size", "min_size, as measured before the first decision"),
        Heuristic("static_degree", "min_degree, as measured before the first decision"),
        Heuristic("static_size_by_degree", "size_by_degree, as measured before the first decision"),
    )

    domains: Domains
    propagation: Propagation
    ordering: Ordering
    started: bool
    is_feasible: bool
    neighbourhood: int
    work: int

    def __init__(self, domains: Domains, propagators: Sequence[Propagator], branching: int) -> None:
        """Propagation must fix all variables that matter once the first `branching` are fixed."""
        self.domains, self.propagation = domains, Propagation(domains, propagators)
        self.ordering = Ordering(self.propagation, branching)
        self.started, self.is_feasible, self.neighbourhood, self.work = False, True, WHOLE_PROBLEM, 0
        self.routines = self.propagation.routines

    def offer_values(self, variable: int, values: Choice) -> None:
        raise NotImplementedError

    def keep(self, solution: Solution, fragment: Fragment) -> bool:
        """Fix the variables that the fragment does not free."""
        raise NotImplementedError

    def ordering_rule(self, heuristic: int) -> int:
        """For a model that lists more heuristics: the one of `VARIABLES` that this one goes by."""
        return heuristic

    def reset(self) -> bool:
        return self.begin(WHOLE_PROBLEM)

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        return self.begin(fragment.stamp) and self.propagate(self.keep(solution, fragment))

    def begin(self, neighbourhood: int) -> bool:
        """The first propagation lies under the first save, so a restart does not repeat it."""
        if not self.started:
            self.started, self.is_feasible = True, self.is_feasible and self.propagation.start()
        if neighbourhood != self.neighbourhood:
            self.neighbourhood = neighbourhood
            self.ordering.forget_failures()
        self.ordering.frozen = False
        self.domains.trail.restore_all()
        self.domains.trail.save()
        return self.is_feasible

    def propagate(self, consistent: bool) -> bool:
        consistent = self.propagation.run(consistent)
        if self.propagation.failed_constraint != NOBODY:
            self.ordering.note_failure(self.propagation.failed_constraint)
        self.work += self.domains.work
        self.domains.work = 0
        return consistent

    def choose(self, variables: Choice, values: Choice) -> int:
        self.ordering.measure(self.ordering_rule(variables.heuristic))
        measures, candidates = self.ordering.measures, self.ordering.variables
        for index in range(candidates.size):
            if not self.domains.is_fixed(candidates[index]):
                variables.offer_cost(candidates[index], measures[candidates[index]])
        self.work += 4 * candidates.size
        variable = variables.pick()
        if variable == NOTHING:
            return SOLVED
        self.offer_values(variable, values)
        return self.decision(variable, values.pick(), variables, values)

    def decision(self, variable: int, value: int, variables: Choice, values: Choice) -> int:
        # What a discrepancy would lead to is another value, not another variable.
        variables.closeness = values.closeness
        return variable << 32 | value

    def post(self, decision: int) -> bool:
        return self.propagate(self.domains.fix(decision >> 32, decision & 0xFFFFFFFF))

    def refute(self, decision: int) -> bool:
        return self.propagate(self.domains.remove(decision >> 32, decision & 0xFFFFFFFF))

    def save(self) -> None:
        self.domains.trail.save()

    def restore(self) -> None:
        self.domains.trail.restore()
