"""Tiny random integer models over the whole vocabulary, with their solutions by brute force on the checker."""

import itertools
import random

import numpy as np

import salsa
from salsa.problems.csp import Csp
from salsa.problems.csp.integer import evaluation
from salsa.problems.csp.integer.model import IntegerModel
from salsa.problems.csp.integer.statement import (
    VALUE_RULES,
    VARIABLE_RULES,
    Automaton,
    Phase,
    Requirement,
    Statement,
    call,
    ranges_of,
)
from salsa.problems.csp.network import ANY, Relation

NUMBERS = (*evaluation.NUMBERS, "if")
TRUTHS = tuple(name for name in (*evaluation.TRUTHS, *evaluation.CONNECTIVES) if name != "own")
ONLY_ALONE = ("regular", "circuit")
MOST_ASSIGNMENTS = 1500


class TinyStatement:
    """With `focus`, the first constraint is that operator's."""

    def __init__(self, seed, focus=None):
        rng = self.rng = random.Random(seed)
        self.statement, self.domains, self.made = Statement("tiny"), [], []
        self.style = rng.choice(["small", "small", "signed", "signed", "boolean", "far"])
        while len(self.domains) < 6 and np.prod([4, *map(len, self.domains)]) <= MOST_ASSIGNMENTS:
            self.domains.append(self.domain())
            self.statement.declare(f"v{len(self.domains)}", ranges_of((v, v) for v in self.domains[-1]), 1)
        self.variables = self.statement.variables
        self.statement.rows.append(tuple(self.variables))
        for line in range(rng.choice([1, 1, 2] if focus else [1, 2, 3, 4])):
            self.statement.requirements.append(Requirement(self.requirement(None if line else focus), line + 1))
            self.statement.requirements[-1].wants_domain = rng.random() < 0.3
        if rng.random() < 0.5:
            self.statement.objective, self.statement.maximise = self.number(2), rng.random() < 0.5
        for _ in range(rng.randrange(3)):
            chosen = tuple(rng.choices(self.variables, k=3))
            self.statement.phases.append(Phase(chosen, rng.choice(VARIABLE_RULES), rng.choice(VALUE_RULES)))

    def domain(self):
        rng = self.rng
        if rng.random() < (0.8 if self.style == "boolean" else 0.15):
            return [0, 1]
        pool = {"signed": range(-3, 4), "far": [-70_000, -65, -1, 0, 1, 2, 3, 63, 64, 70_000]}.get(self.style, range(5))
        return sorted(rng.sample(pool, rng.choice([1, 3, 3, 4, 4, 5])))

    def requirement(self, focus):
        rng = self.rng
        if focus in NUMBERS:
            truth = call(rng.choice(["eq", "eq", "le", "ne"]), self.term(0), self.number(1, focus))
        else:
            focus = focus or rng.choice(TRUTHS)
            truth = self.truth(rng.choice([0, 0, 1, 2]), focus)
        if focus in ONLY_ALONE or rng.random() < 0.65:
            return truth
        return rng.choice([call("not", truth), call("eq", self.term(0), truth), call("or", (truth, self.truth(0)))])

    def constant(self):
        return self.rng.randint(-2 if self.style == "signed" else 0, 4)

    def term(self, depth):
        rng = self.rng
        if depth > 0 and rng.random() < 0.4:
            return rng.choice(self.made) if self.made and rng.random() < 0.2 else self.number(depth - 1)
        return self.constant() if rng.random() < 0.15 else rng.choice(self.variables)

    def terms(self, depth, count=None):
        count = self.rng.randint(1, 5) if count is None else count
        if count <= len(self.variables) and self.rng.random() < 0.6:
            return tuple(self.rng.sample(self.variables, count))
        return tuple(self.term(depth) for _ in range(count))

    def constants(self, count):
        return tuple(self.constant() for _ in range(count))

    def amounts(self, depth, count):
        return tuple(self.rng.randint(0, 3) if self.rng.random() < 0.7 else self.term(depth) for _ in range(count))

    def number(self, depth, name=None):
        rng, count = self.rng, self.rng.randint(1, 4)
        name = name or rng.choice([*NUMBERS, "sum", "sum", "truth"])
        if name == "truth":
            return self.truth(depth)
        entries = self.constants if rng.random() < 0.5 else lambda length: self.terms(depth, length)
        arguments = {
            "sum": lambda: (
                tuple(rng.choice([1, 1, -1, -1, 2, -3, 0]) for _ in range(count)),
                self.terms(depth, count),
            ),
            "pow": lambda: (self.term(0), call("min", (self.term(0), 2 if self.style == "far" else 3))),
            "abs": lambda: (self.term(depth),),
            "min": lambda: (self.terms(depth),),
            "max": lambda: (self.terms(depth),),
            "element": lambda: (entries(count + 1), self.term(depth), rng.randint(-1, 1)),
            "matrix": lambda: (tuple(entries(3) for _ in range(count)), *self.terms(depth, 2), rng.randint(-1, 1), 0),
            "count": lambda: (self.terms(depth), entries(rng.choice([1, 1, 2]))),
            "nvalues": lambda: (self.terms(depth), self.constants(rng.choice([0, 0, 1]))),
            "if": lambda: (self.truth(depth), self.term(depth), self.term(depth)),
        }.get(name, lambda: (self.term(depth), self.term(depth)))()
        self.made.append(call(name, *arguments))
        return self.made[-1]

    def truth(self, depth, name=None):
        rng, count = self.rng, self.rng.randint(1, 4)
        name = name or rng.choice(["eq", "ne", "le", "lt", "in"] * 3 + [n for n in TRUTHS if n not in ONLY_ALONE])
        truths = lambda: tuple(self.truth(depth - 1) if depth > 0 else self.term(0) for _ in range(count))  # noqa: E731
        first, flag, axes = rng.choice([0, 0, 1, -1]), rng.random() < 0.5, rng.choice([1, 1, 2])
        arguments = {
            "in": lambda: (self.term(depth), ranges_of((v, v + rng.randint(0, 1)) for v in self.constants(count))),
            "not": lambda: truths()[:1],
            **dict.fromkeys(["and", "or", "xor"], lambda: (truths(),)),
            "all_different": lambda: (self.terms(depth), self.constants(rng.choice([0, 0, 1]))),
            "all_equal": lambda: (self.terms(depth, count),),
            "table": lambda: (self.terms(depth, count), self.relation(count)),
            "regular": lambda: (self.terms(depth), self.automaton()),
            "cardinality": lambda: (
                self.terms(depth),
                self.constants(2) if flag else self.amounts(0, 2),
                self.terms(0, 2),
            ),
            "lex": lambda: (self.terms(depth, count), self.terms(depth, rng.choice([count, count, 2])), flag),
            "inverse": lambda: (
                self.terms(depth, (count + 1) // 2 + flag),
                self.terms(depth, rng.choice([2, 3])),
                first,
                0,
            ),
            "circuit": lambda: (self.terms(depth, count + 1), first),
            "bin_packing": lambda: (
                self.terms(depth, count),
                self.constants(count),
                self.terms(depth, 2 + flag),
                first,
            ),
            "no_overlap": lambda: (
                tuple(zip(*(self.terms(depth, count + flag) for _ in range(axes)), strict=True)),
                tuple(self.amounts(depth, axes) for _ in range(count + flag)),
                rng.random() < 0.5,
            ),
            "cumulative": lambda: (self.terms(depth, count), *(self.amounts(depth, count) for _ in "dr"), self.term(0)),
            "precedence": lambda: (
                self.terms(depth),
                tuple(range(first, 5)) if flag else tuple(rng.sample(range(4), count)),
            ),
        }.get(name, lambda: (self.term(depth), self.term(depth)))()
        return call(name, *arguments)

    def relation(self, arity):
        rng, stars = self.rng, self.rng.choice([0, 0, 0.2])
        rows = [
            [ANY if rng.random() < stars else self.constant() for _ in range(arity)]
            for _ in range(rng.randint(0, 4**arity))
        ]
        return Relation(np.array(rows, np.int64).reshape(-1, arity), rng.random() < 0.6)

    def automaton(self):
        rng = self.rng
        arcs = [(rng.randrange(3), self.constant(), rng.randrange(3)) for _ in range(rng.randint(0, 20))]
        return Automaton(np.array(arcs, np.int64).reshape(-1, 3), 0, frozenset(rng.sample(range(3), rng.randint(1, 2))))

    def instance(self):
        return salsa.Instance(Csp(), IntegerModel(self.statement))

    def solutions(self):
        """Each with its objective."""
        found, statement = [], self.statement
        for values in itertools.product(*self.domains):
            judge = evaluation.Evaluation(values)
            if all(judge.holds(requirement.expression) for requirement in statement.requirements):
                plan = {variable.name: values[variable.number] for variable in self.variables}
                try:
                    found.append((plan, None if statement.objective is None else judge.value(statement.objective)))
                except evaluation.Undefined:
                    continue
        return found
