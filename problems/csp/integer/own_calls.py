"""How the search calls a user's own constraints and fragments. Neither class is compiled again for another function."""

import math
from collections.abc import Sequence

import numpy as np

from salsa.kernel import IntList, Ints, IntSet, Stream, compiled
from salsa.kernel.integers import FIX, Blueprint, Family, IntegerDomains, Store
from salsa.plugin import NOTHING, Fragment, Rules

from .own import OwnConstraint, OwnFragment, Question, Request
from .ragged import Ragged

# The largest domain whose values are each put to the function.
MOST_TRIED = 256
WORK_PER_CALL = 50


@compiled
class Predicates(Family):
    """Its numbers are the constraint's place among the model's own, and the literal that says whether it holds."""

    rules: Rules
    # The functions see the first of these, each in its own shape.
    values: Ints

    @staticmethod
    def declare(model: Blueprint, literal: int, terms: Sequence[int], own: OwnConstraint) -> None:
        declared = model.shared.setdefault(Predicates, [])
        model.add(Predicates, [*terms, literal >> 1], FIX, [len(declared), literal], ())
        declared.append(own)

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        super().__init__(domains, store, scopes)
        self.connect(())

    def connect(self, declared: Sequence[OwnConstraint]) -> Rules:
        """For Python only. The space must list the routines of these rules."""
        self.values = np.zeros(max((math.prod(own.shape) for own in declared), default=0), np.int64)
        questions = [Question(self.values[: math.prod(own.shape)].reshape(own.shape)) for own in declared]
        self.rules = Rules([own.rule for own in declared], questions)
        return self.rules

    def propagate(self) -> bool:
        domains, terms, unfixed = self.domains, self.store.scope()[:-1], NOTHING
        literal = self.store.own_numbers()[1]
        for variable in terms:
            domains.work += 2
            if variable != unfixed and not domains.is_fixed(variable):
                if unfixed != NOTHING:
                    return True
                unfixed = variable
        if unfixed == NOTHING:
            return domains.make_true(literal if self.holds(unfixed, 0) else literal ^ 1) and self.store.retire()
        if not domains.is_fixed(literal >> 1) or domains.size(unfixed) > MOST_TRIED:
            return True
        value = domains.low(unfixed)
        while value <= domains.high(unfixed):
            if self.holds(unfixed, value) != domains.is_true(literal) and not domains.remove(unfixed, value):
                return False
            value = domains.after(unfixed, value)
        # A variable without bits may have kept a value that is forbidden.
        return not domains.has_bits(unfixed) or self.store.retire()

    def holds(self, unfixed: int, value: int) -> bool:
        """With that value for the one variable that is not fixed."""
        terms = self.store.scope()[:-1]
        for place in range(len(terms)):
            self.values[place] = value if terms[place] == unfixed else self.domains.low(terms[place])
        self.domains.work += WORK_PER_CALL + 10 * len(terms)
        return self.rules.answer(self.store.own_numbers()[0]) == 1


@compiled
class OwnFragments:
    """`numbers` gives the propagators' variable for each of the statement's."""

    rules: Rules
    variables: Ragged
    values: Ints
    size: Ints
    random: Stream
    picked: IntSet

    def __init__(self, fragments: Sequence[OwnFragment], numbers: Ints) -> None:
        longest = max((len(own.variables) for own in fragments), default=0)
        self.variables = Ragged.of([numbers[[variable.number for variable in own.variables]] for own in fragments])
        self.values, self.size = np.zeros(longest, np.int64), np.ones(1, np.int64)
        self.random, self.picked = Stream(0, "own"), IntSet(longest)
        shaped = [self.values[: len(own.variables)].reshape(own.shape) for own in fragments]
        requests = [Request(values, self.size, self.random, self.picked) for values in shaped]
        self.rules = Rules([own.rule for own in fragments], requests)
        # A run compiles only the routines that a space lists.
        for routine in self.rules.routines[: len(fragments)]:
            routine.compile(lambda: None)

    def pick(self, solution: IntList, fragment: Fragment, chosen: IntList) -> int:
        """Asks one of the functions, and fills `chosen` with its variables. Gives the work."""
        number = fragment.dice.below(self.rules.count)
        variables = self.variables.row(number)
        for place in range(len(variables)):
            self.values[place] = solution[variables[place]]
        self.size[0] = fragment.wanted(len(variables))
        # Machine code cannot hand on the step's own stream, so it seeds this one.
        self.random.first, self.random.second = fragment.dice.below(2**32), fragment.places.below(2**32)
        self.rules.answer(number)
        chosen.clear()
        for index in range(self.picked.size):
            chosen.append(variables[self.picked[index]])
        return WORK_PER_CALL + 10 * len(variables)
