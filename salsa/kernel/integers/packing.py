"""A finished blueprint as arrays, which all workers share."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel.finite.domains import packed
from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import NO_BITS
from salsa.kernel.integers.family import ALWAYS, WITH_BITS, Family
from salsa.kernel.integers.within import Within
from salsa.kernel.jit import Flags, Ints

# The widest range that gets bits, and the widest that gets them if it has holes from the start.
WIDEST, WIDEST_WITH_HOLES = 4096, 65_536
MOST_WORDS_OF_BITS = 4_000_000


def grouped(keys: Ints, groups: int) -> tuple[Ints, Ints]:
    """Where each group begins, and the order that brings equal keys together."""
    return np.append(0, np.cumsum(np.bincount(keys, minlength=groups))), np.argsort(keys, kind="stable")


class PackedModel:
    """`families` must include those of the blueprint's constraints. The narrowest variables get bits first."""

    def __init__(self, blueprint: Blueprint, families: Sequence[type[Family]]) -> None:
        true = 2 * blueprint.constant(1) + 1
        self.families, self.is_contradictory = tuple(families), blueprint.is_contradictory
        self.lows, self.highs = np.array(blueprint.lows, np.int64), np.array(blueprint.highs, np.int64)
        has_bits = self.lay_out_domains(blueprint)
        for variable, ranges in blueprint.with_holes.items():
            if not has_bits[variable]:
                Within.declare(blueprint, true, variable, ranges)
        self.members, self.numbers = np.array(blueprint.members, np.int64), np.array(blueprint.numbers, np.int64)
        self.state = np.array(blueprint.state, np.int64)
        self.starts = np.array([0, 0, 0, *blueprint.ends], np.int64).reshape(-1, 3)
        self.pool = np.concatenate([np.zeros(0, np.int64), *blueprint.pool])
        self.scratch_size = max(blueprint.scratch_size, WIDEST_WITH_HOLES)
        number_of = {family: number for number, family in enumerate(families)}
        self.family = np.array([number_of[family] for family in blueprint.families], np.int64)
        self.cost = np.array([family.COST for family in families], np.int64)[self.family]
        # For each member, its constraint; and whether it is not fixed from the start.
        self.owner = np.repeat(np.arange(len(self.family)), np.diff(self.starts[:, 0]))
        self.is_open = (self.lows < self.highs)[self.members]
        self.is_idempotent = self.find_idempotent(has_bits | (self.highs - self.lows < 2))
        self.lay_out_watches(np.array(blueprint.events, np.int64))
        constraint, term, coefficient = np.array(blueprint.terms, np.int64).reshape(-1, 3).T
        self.first_term, order = grouped(2 * term + (coefficient < 0), 2 * len(self.lows))
        self.terms = np.column_stack([constraint, self.starts[constraint, 2], abs(coefficient)])[order]

    def lay_out_domains(self, blueprint: Blueprint) -> Flags:
        lows, highs = self.lows, self.highs
        widest = np.full(len(lows), WIDEST)
        widest[list(blueprint.with_holes)] = WIDEST_WITH_HOLES
        words = np.where((highs - lows > 1) & (highs - lows < widest), (highs >> 6) - (lows >> 6) + 1, 0)
        order = np.argsort(words, kind="stable")
        words[order[np.cumsum(words[order]) > MOST_WORDS_OF_BITS]] = 0
        first_word, holes = np.cumsum(words) - words, np.zeros(len(lows), np.int64)
        self.origin = np.where(words > 0, first_word - (lows >> 6), NO_BITS)
        self.bits = np.full(words.sum(), -1)
        known: dict[object, tuple[Ints, int]] = {}
        for variable, ranges in blueprint.with_holes.items():
            if words[variable] > 0:
                if ranges not in known:
                    flags, base = np.zeros(64 * words[variable], np.bool_), ranges[0][0] & ~63
                    for first, last in ranges:
                        flags[first - base : last - base + 1] = True
                    known[ranges] = packed(flags), ranges[-1][1] - ranges[0][0] + 1 - blueprint.size(variable)
                self.bits[first_word[variable] :][: words[variable]], holes[variable] = known[ranges]
        self.bounds = np.column_stack([lows, highs, holes]).ravel()
        return words > 0

    def find_idempotent(self, is_exact: Flags) -> Flags:
        level = np.array([family.IDEMPOTENT for family in self.families], np.int64)[self.family]
        has_wide = np.bincount(self.owner[~is_exact[self.members]], minlength=len(level)) > 0
        is_idempotent: Flags = (level == ALWAYS) | ((level == WITH_BITS) & ~has_wide)
        pairs = np.sort((self.owner * len(self.lows) + self.members)[self.is_open])
        is_idempotent[pairs[1:][np.diff(pairs) == 0] // len(self.lows)] = False
        return is_idempotent

    def lay_out_watches(self, events: Ints) -> None:
        """A list for each variable and each of the four kinds of change."""
        chosen = [np.flatnonzero(self.is_open & (events >> kind & 1 == 1)) for kind in range(4)]
        keys = np.concatenate([4 * self.members[places] + kind for kind, places in enumerate(chosen)])
        self.first_watch, order = grouped(keys, 4 * len(self.lows))
        self.watchers = self.owner[np.concatenate(chosen)][order]

    def scopes(self, family: type[Family]) -> list[list[int]]:
        own = np.flatnonzero(self.family == self.families.index(family))
        return [self.members[self.starts[each, 0] : self.starts[each + 1, 0]].tolist() for each in own]
