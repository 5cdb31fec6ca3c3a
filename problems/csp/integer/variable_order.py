"""Which variable to decide next."""

import numpy as np

from salsa.kernel import Floats, Ints, TrailedInts, compiled
from salsa.kernel.integers import Fixpoint, IntegerDomains
from salsa.plugin import NOTHING, Choice

from .. import heuristics as rules
from .encoding import Encoding
from .ragged import Ragged
from .statement import VARIABLE_RULES

# After the heuristics, the rules that only annotations have.
IN_ORDER, MAX_SIZE, LATEST, MAX_REGRET = range(len(rules.VARIABLES), len(rules.VARIABLES) + 4)
ANNOTATED = (IN_ORDER, rules.MIN_SIZE, MAX_SIZE, rules.EARLIEST, LATEST, MAX_REGRET, rules.SIZE_BY_WEIGHT)
# The groups of variables. The annotation's phases come after them.
DECISIONS, OTHERS, ADDED_BOOLEANS, REST, PHASES = range(5)
END = -1
# Each failure counts this much more than the one before, so old ones fade.
GROWTH, MOST_WEIGHT = 1.0005, 1e60
# Refuting more, a few at a time, would take too long.
MOST_OBJECTIVE_VALUES = 1000
LONGEST_CHAIN, LARGEST_SCOPE = 20, 200


@compiled
class VariableOrder:
    """Each group is a trailed list, from which the fixed variables drop out. Its head is the entry of its number.

    A failure adds weight to the constraint's variables, and to the chain of changes that woke it.
    """

    domains: IntegerDomains
    fixpoint: Fixpoint
    scopes: Ragged
    variable: Ints
    following: TrailedInts
    phase_rule: Ints
    first_size: Ints
    degree: Floats
    weight: Floats
    increment: float
    last_conflict: int
    objective: int
    tries: Floats
    failures: Floats
    last_failure: Floats
    all_failures: int

    def __init__(self, encoding: Encoding, fixpoint: Fixpoint) -> None:
        structure, packed, phases = encoding.structure, encoding.packed, encoding.statement.phases
        self.domains, self.fixpoint, self.scopes = fixpoint.domains, fixpoint, structure.scopes
        group = np.where((packed.lows == 0) & (packed.highs == 1), ADDED_BOOLEANS, REST)
        group[: len(structure.numbers)] = OTHERS
        group[structure.objective] = OTHERS if structure.is_slack[structure.objective] else REST
        group[structure.decisions], group[~structure.is_open] = DECISIONS, END
        groups = [np.flatnonzero(group == each) for each in range(PHASES)]
        groups += [structure.of([variable.number for variable in phase.variables]) for phase in phases]
        entries = Ragged.of(groups)
        first, is_filled = entries.first + len(groups), np.diff(entries.first) > 0
        self.variable = np.append(np.zeros(len(groups), np.int64), entries.items)
        following = np.append(np.where(is_filled, first[:-1], END), np.arange(first[0], first[-1]) + 1)
        following[first[1:][is_filled] - 1] = END
        self.following = self.domains.trail.ints(len(following))
        self.following.cells[:] = following
        self.phase_rule = np.array([ANNOTATED[VARIABLE_RULES.index(phase.variable_rule)] for phase in phases], np.int64)
        self.first_size = packed.highs - packed.lows + 1 - packed.bounds[2::3]
        self.degree = np.maximum(np.diff(structure.uses.first), 1e-3)
        self.weight, self.increment, self.last_conflict = self.degree / 100, 1.0, NOTHING
        self.tries, self.failures, self.last_failure = np.zeros((3, len(self.degree)))
        self.all_failures, self.objective = 0, structure.objective

    def pick(self, choice: Choice) -> int:
        """NOTHING once all are fixed."""
        rule, variable = choice.heuristic, NOTHING
        if rule == rules.OBJECTIVE and 1 < self.domains.size(self.objective) <= MOST_OBJECTIVE_VALUES:
            return self.objective
        for phase in range(len(self.phase_rule) if rule == rules.ANNOTATION else 0):
            self.offer(PHASES + phase, self.phase_rule[phase], choice)
            variable = choice.pick()
            if variable != NOTHING:
                return variable
        returns = rules.CONFLICT <= rule <= rules.ANNOTATION and self.last_conflict != NOTHING
        if returns and not self.domains.is_fixed(self.last_conflict):
            return self.last_conflict
        for group in range(PHASES):
            self.offer(group, rule, choice)
            if rule not in (rules.CONFLICT_ANY, rules.OBJECTIVE) or group >= ADDED_BOOLEANS:
                variable = choice.pick()
            if variable != NOTHING:
                break
        return variable

    def offer(self, group: int, rule: int, choice: Choice) -> None:
        previous, entry = group, self.following[group]
        while entry != END:
            variable = self.variable[entry]
            if not self.domains.is_fixed(variable):
                if self.following[previous] != entry:
                    self.following[previous] = entry
                choice.offer_cost(variable, self.measure(variable, rule))
                if rule == IN_ORDER:
                    return
                previous = entry
            entry = self.following[entry]
            self.domains.work += 4
        if self.following[previous] != END:
            self.following[previous] = END

    def measure(self, variable: int, rule: int) -> float:
        domains = self.domains
        if rule == rules.FAILURE_RATE:  # Li, Yin and Li's FRBA.
            recency = 1 / (self.all_failures - self.last_failure[variable] + 1)
            return float(
                domains.size(variable) / ((self.failures[variable] + 0.5) / (self.tries[variable] + 1) + recency)
            )
        if rule == rules.SIZE_BY_WEIGHT or rules.CONFLICT <= rule <= rules.ANNOTATION:
            return float(domains.size(variable) / self.weight[variable])
        if rule == rules.EARLIEST or rule == LATEST:
            value = domains.low(variable) if rule == rules.EARLIEST else -domains.high(variable)
            return value + 1.0 if value >= 0 else 1.0 / (1 - value)  # A cost may not be below 0.
        if rule == MAX_SIZE:
            return 1.0 / domains.size(variable)
        if rule == MAX_REGRET:
            return 1.0 / (domains.after(variable, domains.low(variable)) - domains.low(variable))
        if rule == rules.MIN_DEGREE or rule == rules.STATIC_DEGREE:
            return float(self.degree[variable])
        size = self.first_size[variable] if rule >= rules.STATIC_SIZE else domains.size(variable)
        by_degree = rule == rules.SIZE_BY_DEGREE or rule == rules.STATIC_SIZE_BY_DEGREE
        return float(size / self.degree[variable] if by_degree else size)

    def note_decision(self, variable: int, has_failed: bool) -> None:
        self.tries[variable] += 1
        if has_failed:
            self.all_failures += 1
            self.failures[variable] += 1
            self.last_failure[variable], self.last_conflict = self.all_failures, variable
        elif self.domains.is_fixed(variable):
            self.last_conflict = NOTHING

    def note_failure(self) -> None:
        failed, weight = self.fixpoint.failed, self.weight
        scope = self.scopes.row(failed)
        for variable in scope[: len(scope) if len(scope) <= LARGEST_SCOPE else 0]:
            weight[variable] += self.increment / len(scope)
        variable, steps = self.fixpoint.woken_by[failed], 0
        while variable != NOTHING and steps < LONGEST_CHAIN:
            weight[variable] += self.increment
            variable, steps = self.domains.cause[variable], steps + 1
        self.increment *= GROWTH
        if self.increment > MOST_WEIGHT:
            for variable in range(len(weight)):
                weight[variable] = max(weight[variable] / MOST_WEIGHT, 1 / MOST_WEIGHT)
            self.increment /= MOST_WEIGHT
