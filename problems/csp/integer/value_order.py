"""What to try first for a variable. A decision is a relation to a value."""

import numpy as np

from salsa.kernel import Flags, Floats, Ints, compiled
from salsa.kernel.integers import Fixpoint, IntegerDomains
from salsa.plugin import Choice, Solution

from .. import heuristics as rules
from .encoding import Encoding
from .statement import VALUE_RULES

# Flipping the last bit negates a relation.
EQUAL, UNEQUAL, AT_MOST, ABOVE = range(4)
MIN, MAX, MEDIAN, RANDOM, LOWER_HALF, UPPER_HALF, NOT_MIN, NOT_MAX = range(len(VALUE_RULES))
# Of a larger domain, only so many evenly spaced values are tried or drawn from.
MOST_CANDIDATES = 100
# Of the second value to the first, where they go by rank.
CLOSENESS = 0.5
PROBE_WORK = 1_000_000
# Probing could make a descent endless. A search may spend so much on it, and this many times its other work.
FIRST_ALLOWANCE, PROBING_SHARE = 30_000_000, 10


@compiled
class ValueOrder:
    """`choose` leaves its decision in `relation` and `value`."""

    domains: IntegerDomains
    fixpoint: Fixpoint
    annotated: Ints
    pressure: Floats
    is_slack: Flags
    objective: int
    guide: Solution
    relation: int
    value: int
    allowance: int

    def __init__(self, encoding: Encoding, fixpoint: Fixpoint) -> None:
        structure, self.domains, self.fixpoint = encoding.structure, fixpoint.domains, fixpoint
        self.pressure, self.is_slack, self.objective = structure.pressure, structure.is_slack, structure.objective
        self.is_slack = self.is_slack | (np.arange(len(self.pressure)) == self.objective)
        self.annotated = np.where(self.pressure > 0, MAX, MIN)
        for phase in reversed(encoding.statement.phases):
            self.annotated[structure.of([each.number for each in phase.variables])] = VALUE_RULES.index(
                phase.value_rule
            )
        self.guide, self.relation, self.value = Solution(), EQUAL, 0
        self.allowance = FIRST_ALLOWANCE

    def choose(self, variable: int, values: Choice, has_failed: bool) -> None:
        domains, heuristic, rises = self.domains, values.heuristic, self.pressure[variable] > 0
        is_guided = heuristic == rules.FOLLOW and variable < self.guide.values.size and not self.is_slack[variable]
        values.closeness = CLOSENESS
        if is_guided and domains.has(variable, self.guide.values[variable]) and not values.is_random:
            return self.aim(variable, self.guide.values[variable])
        rule = MAX if heuristic == rules.LARGEST or (rises and heuristic != rules.SMALLEST) else MIN
        if heuristic == rules.ANNOTATED or heuristic == rules.FOLLOW:
            rule = self.annotated[variable]
        if self.is_slack[variable] and rule <= MAX:
            rule = MAX if rises else MIN
        # Refuting one value after another would take too long.
        is_creeping = (
            (has_failed or variable == self.objective)
            and domains.size(variable) > MOST_CANDIDATES
            and heuristic != rules.ANNOTATED
        )
        if rule <= MAX and (heuristic == rules.SPLIT or is_creeping):
            rule += LOWER_HALF
        is_probed = (heuristic == rules.CHEAPEST or heuristic == rules.GENTLEST) and self.allowance > 0
        if (values.is_random or is_probed) and not self.is_slack[variable] and not is_creeping:
            return self.aim(variable, self.compare(variable, values, rule == MAX, is_probed))
        return self.apply(variable, rule, values)

    def apply(self, variable: int, rule: int, values: Choice) -> None:
        low, high, size = self.domains.low(variable), self.domains.high(variable), self.domains.size(variable)
        if rule in (LOWER_HALF, UPPER_HALF):
            self.relation, self.value = AT_MOST if rule == LOWER_HALF else ABOVE, (low + high) >> 1
        elif rule in (MEDIAN, RANDOM):
            self.aim(variable, self.nth(variable, (size - 1) >> 1 if rule == MEDIAN else values.stream.below(size)))
        else:
            self.relation, self.value = EQUAL if rule <= MAX else UNEQUAL, high if rule & 1 else low

    def aim(self, variable: int, value: int) -> None:
        """A variable without bits cannot lose a value between its bounds, so a bound comes to the value first."""
        is_inside = self.domains.low(variable) < value < self.domains.high(variable)
        self.relation, self.value = AT_MOST if is_inside and not self.domains.has_bits(variable) else EQUAL, value

    def nth(self, variable: int, rank: int) -> int:
        value = self.domains.low(variable)
        if self.domains.holes(variable) == 0:
            return value + rank
        for _ in range(rank):
            value = self.domains.after(variable, value)
        return value

    def compare(self, variable: int, values: Choice, downward: bool, is_probed: bool) -> int:
        domains, size, low = self.domains, self.domains.size(variable), self.domains.low(variable)
        count, span = min(size, MOST_CANDIDATES), domains.high(variable) - low
        value = domains.high(variable) if downward else low
        is_guided = values.heuristic == rules.FOLLOW and variable < self.guide.values.size
        for rank in range(count):
            if count < size:
                step = span // (count - 1) * rank if rank < count - 1 else span
                value = domains.after(variable, low + (span - step if downward else step) - 1)
            elif rank > 0:
                value = domains.at_most(variable, value - 1) if downward else domains.after(variable, value)
            cost = self.probe(variable, value, values.heuristic) if is_probed else rank + 1.0
            values.offer_cost(value - low, 0.5 if is_guided and value == self.guide.values[variable] else cost)
        domains.work += 10 * count
        return low + values.pick()

    def probe(self, variable: int, value: int, heuristic: int) -> float:
        """How much the bound worsens, or how many domains change."""
        domains, objective, changes = self.domains, self.objective, self.domains.changes
        low, high, work = domains.low(objective), domains.high(objective), domains.work
        domains.trail.save()
        is_consistent = domains.fix(variable, value) and self.fixpoint.run(PROBE_WORK)
        loss = high - domains.high(objective) if self.pressure[objective] > 0 else domains.low(objective) - low
        self.fixpoint.abandon()
        domains.trail.restore()
        self.allowance -= domains.work - work
        return 1.0 + (domains.changes - changes if heuristic == rules.GENTLEST else loss) if is_consistent else 1e30
