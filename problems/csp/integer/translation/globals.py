"""The global constraints that have propagators of their own."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from salsa.kernel.integers import Channel, Circuit, Distinct, Flow, Lex, Loads, Matched, Regular

from ..statement import Automaton
from .requirements import Requirements
from .sums import Sum, combined

MOST_MATCHED_VALUE = 1024
MOST_INPUTS = 250_000


class Globals(Requirements):
    def post_all_different(self, terms: Any, excepted: tuple[int, ...]) -> None:
        scope, model = self.variables(terms), self.model
        Distinct.declare(model, scope, excepted)
        is_small = all(self.lows[each] >= 0 and self.highs[each] < MOST_MATCHED_VALUE for each in scope)
        if len(scope) > 3 and is_small and not excepted and len(set(scope)) == len(scope):
            Matched.declare(model, scope)

    def post_regular(self, terms: Any, automaton: Automaton) -> None:
        if terms and len(automaton.transitions):
            Regular.declare(self.model, self.variables(terms), automaton.transitions, automaton.start, automaton.finals)
        else:
            self.model.is_contradictory |= bool(terms) or automaton.start not in automaton.finals

    def post_cardinality(self, terms: Any, values: Any, counts: Any) -> bool:
        if not all(isinstance(value, int) for value in values) or len(set(values)) < len(values):
            return False
        items, loads = self.variables(terms), dict(zip(values, self.variables(counts), strict=True))
        self.pack(items, [1] * len(items), loads)
        if 1 < len(loads) <= Flow.MOST_VALUES:
            Flow.declare(self.model, items, loads)
        return True

    def post_bin_packing(self, bins: Any, sizes: tuple[int, ...], loads: Any, first: int) -> bool:
        if min(sizes, default=0) < 0:
            return False
        items = self.variables(bins)
        for item in items:
            self.model.restrict(item, ((first, first + len(loads) - 1),))
        kept = [(item, size) for item, size in zip(items, sizes, strict=True) if size]
        self.pack([item for item, _ in kept], [size for _, size in kept], dict(enumerate(self.variables(loads), first)))
        return True

    def pack(self, items: Sequence[int], sizes: Sequence[int], loads: dict[int, int]) -> None:
        model, bins = self.model, self.model.as_ranges(np.array(sorted(loads), np.int64))
        for load in loads.values():
            model.restrict(load, ((0, sum(sizes)),))
        self.define_all(list(loads.values()), items)
        Loads.declare(model, items, sizes, loads)
        placed = sum(
            size for item, size in zip(items, sizes, strict=True) if model.common(item, bins) == model.ranges(item)
        )
        total = combined([1] * len(loads), map(self.of_variable, loads.values()))
        for excess in total.shifted(-sum(sizes)), total.times(-1).shifted(placed):
            self.same(self.at_most_zero(excess, self.true), self.true)

    def define_all(self, outputs: Sequence[int], inputs: Sequence[int]) -> None:
        """Each follows from all inputs. That only steers the search, so in a large constraint a share of them does."""
        step = max(1, min(len(inputs), len(outputs) * len(inputs) // MOST_INPUTS))
        for place, output in enumerate(outputs):
            self.definitions.append((output, dict.fromkeys(inputs[place % step :: step], 0)))

    def post_lex(self, left: Any, right: Any, strict: bool) -> None:
        length, is_strict = min(len(left), len(right)), len(left) > len(right) or (strict and len(left) == len(right))
        Lex.declare(self.model, self.variables(left)[:length], self.variables(right)[:length], is_strict)

    def post_inverse(self, forward: Any, backward: Any, forward_first: int, backward_first: int) -> bool:
        if len(forward) != len(backward):
            self.post_all_different(forward, ())
            return False
        one, other = self.variables(forward), self.variables(backward)
        Channel.declare(self.model, one, other, (forward_first, backward_first))
        self.define_all(other, one)
        return True

    def post_circuit(self, successors: Any, first: int) -> None:
        Circuit.declare(self.model, self.variables(successors), first)
        self.post_all_different(successors, ())

    def post_precedence(self, terms: Any, values: tuple[int, ...]) -> bool:
        """Where the values are consecutive and the only ones, a running maximum may rise by one at a time."""
        scope, is_chain = self.variables(terms), all(later == earlier + 1 for earlier, later in pairwise(values))
        if not values or not is_chain or any(self.highs[variable] > values[-1] for variable in scope):
            return False
        highest = Sum({}, values[0] - 1)
        for term in map(self.of_variable, scope):
            self.same(self.at_most_zero(term.plus(highest, -1).shifted(-1), self.true), self.true)
            highest = self.extreme([highest, term], 1)
        return True
