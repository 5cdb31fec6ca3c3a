"""Branching on an integer model."""

import math

from salsa.kernel import IntList, Ints, IntSet, compiled
from salsa.kernel.integers import Fixpoint, IntegerDomains
from salsa.plugin import BUSY, DEAD_END, GIVE_UP, NOTHING, SOLVED, Choice, Fragment, Solution

from ..heuristics import TIME
from .encoding import Encoding
from .own_calls import Predicates
from .partial_order import PartialOrder, Timelines
from .value_order import AT_MOST, EQUAL, FIRST_ALLOWANCE, PROBING_SHARE, UNEQUAL, ValueOrder
from .variable_order import VariableOrder

# Between two chances for the search to stop.
WORK_AT_A_TIME = 20_000_000
# The first propagation gets more in a large model.
WORK_FOR_EACH_MEMBER = 500


@compiled
class IntegerSpace:
    """A solution has a value for each of the statement's variables. One that was found also has the added ones.

    A decision packs a value, a relation and a variable. Propagation that takes long is left for `choose` to finish.
    """

    domains: IntegerDomains
    fixpoint: Fixpoint
    variables: VariableOrder
    values: ValueOrder
    partial_order: PartialOrder
    partial_order_number: int
    timelines: Timelines
    numbers: Ints
    decisions: Ints
    first_low: Ints
    objective: int
    sign: int
    shift: int
    freed: IntSet
    is_feasible: bool
    is_settled: bool
    work: int

    def __init__(self, encoding: Encoding) -> None:
        packed = encoding.packed
        self.fixpoint = fixpoint = Fixpoint(packed)
        self.domains, self.routines = fixpoint.domains, list(fixpoint.routines)
        self.routines += fixpoint.propagator(Predicates).connect(encoding.predicates).routines
        self.variables, self.values = VariableOrder(encoding, fixpoint), ValueOrder(encoding, fixpoint)
        self.partial_order, self.partial_order_number = fixpoint.propagator(PartialOrder), encoding.partial_order
        self.timelines, self.freed = Timelines(encoding.timelines, len(packed.lows)), IntSet(len(packed.lows))
        self.numbers, self.decisions = encoding.structure.numbers, encoding.structure.decisions
        self.objective, self.sign = encoding.structure.objective, 1 if encoding.statement.maximise else -1
        self.first_low, self.shift = packed.lows, len(packed.lows).bit_length()
        self.is_feasible, self.is_settled, self.work = not packed.is_contradictory, False, 0

    def reset(self) -> bool:
        """The first propagation lies under the first save, so a restart does not repeat it."""
        fixpoint = self.fixpoint
        fixpoint.abandon()
        self.domains.trail.restore_all()
        self.partial_order.arcs.clear()
        self.variables.last_conflict, self.values.allowance = NOTHING, FIRST_ALLOWANCE
        if self.is_feasible and not self.is_settled:
            fixpoint.wake_all()
            self.is_feasible = fixpoint.run(WORK_AT_A_TIME + WORK_FOR_EACH_MEMBER * len(fixpoint.store.members))
            self.is_settled = fixpoint.is_done()
        self.domains.trail.save()
        return self.is_feasible

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        """It propagates later, together with the score to beat."""
        domains, freed, values = self.domains, self.freed, solution.values
        if not self.reset():
            return False
        freed.clear()
        for index in range(fragment.items.size):
            freed.include(fragment.items[index], True)
        moves_from = (
            self.keep_order(solution) if fragment.heuristic == TIME and values.size > self.numbers.size else math.inf
        )
        self.work += 3 * len(self.decisions)
        for variable in self.decisions:
            may_move = self.timelines.is_start[variable] and values[variable] >= moves_from
            if not (freed.has(variable) or may_move or domains.fix(variable, values[variable])):
                return False
        return True

    def keep_order(self, solution: Solution) -> float:
        """Gives the first start that is freed."""
        first = math.inf
        for index in range(self.freed.size):
            if self.timelines.is_start[self.freed[index]]:
                first = min(first, solution.values[self.freed[index]])
        for timeline in range(self.timelines.rows.count()):
            self.timelines.chain(timeline, solution.values, self.freed, self.partial_order.arcs)
        self.work += 20 * len(self.timelines.rows.items)
        self.fixpoint.revive(self.partial_order_number)
        return first

    def must_beat(self, score: float) -> bool:
        least = math.floor(min(max(score, -1e18), 1e18)) + 1
        domains, objective = self.domains, self.objective
        return self.propagate(
            domains.set_low(objective, least) if self.sign > 0 else domains.set_high(objective, -least)
        )

    def propagate(self, consistent: bool) -> bool:
        earlier = self.domains.work
        if consistent and not self.fixpoint.run(WORK_AT_A_TIME):
            self.variables.note_failure()
            consistent = False
        self.values.allowance += PROBING_SHARE * (self.domains.work - earlier)
        self.work += 2 * self.domains.work
        self.domains.work = 0
        return consistent

    def choose(self, variables: Choice, values: Choice) -> int:
        if not self.fixpoint.is_done():
            return BUSY if self.propagate(True) else DEAD_END
        variable = self.variables.pick(variables)
        if variable == NOTHING:
            return SOLVED
        self.values.choose(variable, values, variable == self.variables.last_conflict)
        # What a discrepancy would lead to is another value, not another variable.
        variables.closeness, offset = values.closeness, self.values.value - self.first_low[variable]
        if offset >> (61 - self.shift) != 0:
            return GIVE_UP
        return int((offset << 2 | self.values.relation) << self.shift | variable)

    def post(self, decision: int) -> bool:
        consistent = self.apply(decision)
        self.variables.note_decision(decision & ((1 << self.shift) - 1), not consistent)
        return consistent

    def refute(self, decision: int) -> bool:
        return self.apply(decision ^ 1 << self.shift)

    def apply(self, decision: int) -> bool:
        domains, variable, relation = self.domains, decision & ((1 << self.shift) - 1), decision >> self.shift & 3
        value = (decision >> (self.shift + 2)) + self.first_low[variable]
        if relation == EQUAL:
            return self.propagate(domains.fix(variable, value))
        if relation == UNEQUAL:
            return self.propagate(domains.remove(variable, value))
        return self.propagate(
            domains.set_high(variable, value) if relation == AT_MOST else domains.set_low(variable, value + 1)
        )

    def save(self) -> None:
        self.domains.trail.save()

    def restore(self) -> None:
        self.fixpoint.abandon()
        self.domains.trail.restore()

    def prefer_solution(self, solution: Solution) -> None:
        self.values.guide.copy_from(solution)

    def bound(self) -> float:
        return float(self.domains.high(self.objective) if self.sign > 0 else -self.domains.low(self.objective))

    def score(self) -> float:
        return self.bound()

    def store(self, values: IntList) -> None:
        for variable in range(len(self.first_low)):
            values.append(self.domains.low(self.numbers[variable] if variable < len(self.numbers) else variable))
        self.work += 3 * values.size
