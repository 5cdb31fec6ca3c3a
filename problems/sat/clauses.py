"""The formula as arrays. Only variables that occur are numbered: `v` has the literals `2v` and, negated, `2v+1`."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, pairwise

import attrs
import numpy as np

from salsa.kernel import Ints, compiled
from salsa.plugin import option

from .formula import Formula
from .resolvents import Clause, short_resolvents


@compiled
class Clauses:
    """Some clauses, with those in which each literal occurs."""

    first_literal: Ints
    literals: Ints
    first_occurrence: Ints
    occurrences: Ints

    def __init__(self, variables: int, clauses: Sequence[Clause]) -> None:
        self.first_literal = np.cumsum([0, *map(len, clauses)], dtype=np.int64)
        self.literals = np.fromiter(chain.from_iterable(clauses), np.int64)
        self.order = np.argsort(self.literals, kind="stable")
        self.first_occurrence = np.searchsorted(self.literals[self.order], np.arange(2 * variables + 1))
        self.occurrences = np.repeat(np.arange(len(clauses)), np.diff(self.first_literal))[self.order]


@compiled
class Rules:
    """What propagation needs. A clause of two literals is kept as a `partner` of each."""

    has_empty_clause: bool
    units: Ints
    first_partner: Ints
    partners: Ints
    longer: Clauses

    def __init__(self, variables: int, clauses: Sequence[Clause]) -> None:
        self.has_empty_clause = () in clauses
        self.units = np.array([clause[0] for clause in clauses if len(clause) == 1], np.int64)
        binary = Clauses(variables, [clause for clause in clauses if len(clause) == 2])
        self.first_partner, self.partners = binary.first_occurrence, binary.literals[binary.order ^ 1]
        self.longer = Clauses(variables, [clause for clause in clauses if len(clause) > 2])


@attrs.frozen
class Options:
    resolvents: bool = option(True, "add resolvents of up to three literals before the search")


@attrs.frozen
class Theory:
    """A formula with its arrays, which are made once and shared by all workers."""

    formula: Formula
    options: Options = Options()

    @cached_property
    def variables(self) -> Ints:
        return np.unique(np.abs(self.formula.literals))

    @cached_property
    def clauses(self) -> dict[Clause, int]:
        """Each with its number in the file. Repeated literals, repeated clauses and tautologies are left out."""
        given, clauses = self.formula.literals, dict[Clause, int]()
        coded = (2 * np.searchsorted(self.variables, np.abs(given)) + (given < 0)).tolist()
        for number, (first, beyond) in enumerate(pairwise(self.formula.first_literal.tolist())):
            literals = set(coded[first:beyond])
            if len({literal >> 1 for literal in literals}) == len(literals):
                clauses.setdefault(tuple(sorted(literals)), number)
        return clauses

    @cached_property
    def plain(self) -> Clauses:
        return Clauses(len(self.variables), list(self.clauses))

    @cached_property
    def rules(self) -> Rules:
        clauses = list(self.clauses)
        return Rules(len(self.variables), clauses + (short_resolvents(clauses) if self.options.resolvents else []))
