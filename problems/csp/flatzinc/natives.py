"""The global constraints that mznlib/ leaves to the solver. Those named salsa_ also say where their indices begin."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..integer.statement import Automaton, Expression, call
from ..network import Relation
from .builtins import BUILTINS, Meaning, element, equals, same_lengths
from .model import Term
from .syntax import Fault, Set

MOST_MEMBERS = 1_000_000

Terms = tuple[Term, ...]


class Natives:
    """Constraints on one named array share what is made of it, as a table's tuples are."""

    def __init__(self) -> None:
        self.made: dict[tuple[Any, ...], tuple[Any, Any]] = {}
        self.members = 0

    def meanings(self) -> dict[str, Meaning]:
        return {
            "fzn_all_different_int": ("T", lambda terms: call("all_different", terms, ())),
            "fzn_alldifferent_except": ("Ts", lambda terms, free: call("all_different", terms, self.listed(free))),
            "fzn_count_eq": ("Ttt", lambda terms, value, result: equals(result, "count", terms, (value,))),
            "fzn_nvalue": ("tT", lambda result, terms: equals(result, "nvalues", terms, ())),
            "fzn_cumulative": ("TTTt", _cumulative),
            "fzn_disjunctive": ("TT", lambda starts, lengths: _no_overlap([starts], [lengths], True)),
            "fzn_disjunctive_strict": ("TT", lambda starts, lengths: _no_overlap([starts], [lengths], False)),
            "salsa_diffn": ("TTTTc", lambda x, y, dx, dy, strict: _no_overlap([x, y], [dx, dy], not strict)),
            "salsa_pow": BUILTINS["int_pow"],
            "salsa_table": ("TC", self.table),
            "salsa_regular": ("TcsCcs", self.regular),
            "salsa_regular_nfa": ("TcsScs", self.regular),
            "salsa_cardinality": ("TCT", _cardinality),
            "salsa_lex": ("TTc", _lex),
            "salsa_inverse": ("TTcc", _inverse),
            "salsa_subcircuit": ("Tc", lambda successors, first: call("circuit", successors, first)),
            "salsa_bin_packing": ("TCTc", _bin_packing),
            "salsa_precedence": ("TC", lambda terms, values: call("precedence", terms, values)),
            "salsa_element": ("tTtc", element),
            "salsa_bool_element": ("tBbc", element),
            "salsa_matrix": ("ttTtccc", self.matrix),
            "salsa_bool_matrix": ("ttBbccc", self.matrix),
        }

    def shared(self, array: Any, key: tuple[Any, ...], make: Callable[[], Any]) -> Any:
        """The array is kept, so that no other gets its `id`."""
        if (key := (id(array), *key)) not in self.made:
            self.made[key] = array, make()
        return self.made[key][1]

    def listed(self, members: Set) -> tuple[int, ...]:
        self.members += sum(last - first + 1 for first, last in members.ranges)
        if self.members > MOST_MEMBERS:
            raise Fault(f"the sets of the global constraints have more than the limit of {MOST_MEMBERS:,} members")
        return tuple(member for first, last in members.ranges for member in range(first, last + 1))

    def table(self, terms: Terms, entries: tuple[int, ...]) -> Expression:
        width = _width(entries, len(terms))
        relation = self.shared(
            entries, ("table", width), lambda: Relation(np.array(entries, np.int64).reshape(-1, width), True)
        )
        return call("table", terms, relation) if entries else 0

    def matrix(
        self, row: Term, column: Term, entries: Terms, result: Term, width: int, first_row: int, first_column: int
    ) -> Expression:
        starts = range(0, len(entries), _width(entries, width))
        rows = self.shared(entries, ("matrix", width), lambda: tuple(entries[at : at + width] for at in starts))
        return equals(result, "matrix", rows, row, column, first_row, first_column) if entries else 0

    def regular(self, terms: Terms, states: int, symbols: Set, targets: Any, start: int, finals: Set) -> Expression:
        key = "regular", states, symbols, start, finals
        automaton = self.shared(targets, key, lambda: self.automaton(states, symbols, targets, start, finals))
        return call("regular", terms, automaton) if terms else int(automaton.start in automaton.finals)

    def automaton(self, states: int, symbols: Set, targets: Any, start: int, finals: Set) -> Automaton:
        """A target is a state, 0 for none, or a set of states. They count from 1 here."""
        values, accepting = self.listed(symbols), self.listed(finals)
        if not values or len(targets) != states * len(values):
            raise Fault(f"it needs a transition for each of {states} states and {len(values)} symbols")
        transitions = [
            (place // len(values), values[place % len(values)], after - 1)
            for place, target in enumerate(targets)
            for after in (self.listed(target) if isinstance(target, Set) else (target,) if target else ())
        ]
        if not all(1 <= state <= states for state in (start, *accepting, *(row[2] + 1 for row in transitions))):
            raise Fault(f"it names a state outside 1..{states}")
        rows = np.array(transitions, np.int64).reshape(-1, 3)
        return Automaton(rows, start - 1, frozenset(state - 1 for state in accepting))


def _width(entries: Terms, width: int) -> int:
    if width < 1 or len(entries) % width:
        raise Fault(f"{len(entries):,} entries do not make rows of {width}")
    return width


def _cumulative(starts: Terms, durations: Terms, demands: Terms, capacity: Term) -> Expression:
    same_lengths(starts, durations, demands)
    return call("cumulative", starts, durations, demands, capacity) if starts else 1


def _no_overlap(origins: list[Terms], lengths: list[Terms], ignores_empty: bool) -> Expression:
    same_lengths(*origins, *lengths)
    boxes = tuple(zip(*origins, strict=True)), tuple(zip(*lengths, strict=True))
    return call("no_overlap", *boxes, ignores_empty) if origins[0] else 1


def _cardinality(terms: Terms, values: tuple[int, ...], counts: Terms) -> Expression:
    same_lengths(values, counts)
    return call("cardinality", terms, values, counts)


def _lex(left: Terms, right: Terms, strict: int) -> Expression:
    """If one list begins with all of the other, the shorter comes first."""
    common = min(len(left), len(right))
    is_strict = bool(strict) if len(left) == len(right) else len(left) > len(right)
    return call("lex", left[:common], right[:common], is_strict) if common else int(not is_strict)


def _inverse(forward: Terms, backward: Terms, forward_first: int, backward_first: int) -> Expression:
    if len(forward) != len(backward) or not forward:
        return int(len(forward) == len(backward))
    return call("inverse", forward, backward, forward_first, backward_first)


def _bin_packing(bins: Terms, sizes: tuple[int, ...], loads: Terms, first: int) -> Expression:
    same_lengths(bins, sizes)
    if min(sizes, default=0) < 0:
        raise Fault("a size is below 0")
    return call("bin_packing", bins, sizes, loads, first) if loads else int(not bins)
