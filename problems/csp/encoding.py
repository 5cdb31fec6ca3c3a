"""The network as bitsets, for the space, the moves and the fragments."""

from collections import defaultdict
from functools import cached_property, reduce
from itertools import combinations

import attrs
import numpy as np

from salsa.errors import InputError
from salsa.kernel import Flags, Ints
from salsa.kernel.finite import Arcs, Listing, TupleSets
from salsa.plugin import option

from .network import ANY, Network, Relation

# Each variable's values count from 1. Only in a partial assignment may it have this one, which is no value.
OPEN = 0
MOST_PAIRS = 2_000_000
MOST_BITS = 500_000_000

# A relation on variables with these scales, in which each position reads the variable at this place.
Use = tuple[Relation | None, tuple[int, ...], tuple[int, ...]]


@attrs.frozen
class Options:
    partial: bool = option(False, "find the largest consistent partial assignment; it always checks forward")
    propagation: str = option("arc", "arc consistency, or forward checking", words=("arc", "forward"))
    general: bool = option(False, "search a network of tables like any other integer model")


@attrs.frozen
class Puzzle:
    network: Network
    options: Options

    @cached_property
    def encoding(self) -> "Encoding":
        """Made once, and shared by all workers."""
        return Encoding(self.network)


class Encoding:
    """A variable's `scale` is the list in which its values are counted. Those of an allDifferent share one."""

    def __init__(self, network: Network) -> None:
        self.network, self.bits = network, 0
        self.distinct = [constraint.scope for constraint in network.constraints if constraint.relation is None]
        self.scales, self.scale_of = _scales(network, self.distinct)
        self.spend(8 * sum(len(self.scales[scale]) for scale in self.scale_of))
        self.allowed = [self.flags(variable, values) for variable, values in enumerate(network.domains)]
        self.pairs: dict[tuple[int, ...], list[Use]] = defaultdict(list)
        self.wider: list[tuple[tuple[int, ...], Use]] = []
        for constraint in network.constraints:
            if constraint.relation is None:
                self.add_distinct(constraint.scope)
            else:
                self.add_relation(constraint.scope, constraint.relation)
        self.arcs, self.tuple_sets = self.build_arcs(), self.build_tuple_sets()

    def values(self, variable: int) -> Ints:
        return self.scales[self.scale_of[variable]]

    def flags(self, variable: int, values: Ints) -> Flags:
        flags = np.zeros(len(self.values(variable)) + 1, np.bool_)
        flags[np.searchsorted(self.values(variable), values) + 1] = True
        return flags

    def too_large(self, cause: str) -> InputError:
        return InputError(f"{self.network.source}: {cause}; the option general=true has other limits")

    def spend(self, bits: int) -> None:
        self.bits += bits
        if self.bits > MOST_BITS:
            raise self.too_large(f"the constraints need more than {MOST_BITS:,} bits as matrices")

    def add_distinct(self, scope: tuple[int, ...]) -> None:
        if len(self.pairs) + len(scope) * (len(scope) - 1) // 2 > MOST_PAIRS:
            raise self.too_large(f"more than {MOST_PAIRS:,} pairs of variables are constrained")
        for first, second in combinations(sorted(scope), 2):
            if first == second:
                self.allowed[first][:] = False
            else:
                self.pairs[first, second].append((None, (self.scale_of[first],), ()))

    def add_relation(self, scope: tuple[int, ...], relation: Relation) -> None:
        own = tuple(sorted(set(scope)))
        use = relation, tuple(self.scale_of[variable] for variable in own), tuple(map(own.index, scope))
        if len(own) == 1:
            self.allowed[own[0]] &= self.listing(use).columns[0].any(axis=1) == relation.allows
        elif len(own) == 2:
            self.pairs[own].append(use)
        else:
            self.wider.append((own, use))

    def listing(self, use: Use) -> Listing:
        relation, scales, places = use
        assert relation is not None
        self.spend(len(relation.tuples) * sum(len(self.scales[scales[place]]) for place in places))
        columns = [np.ones((len(self.scales[scale]) + 1, len(relation.tuples)), np.bool_) for scale in scales]
        for column, place in zip(relation.tuples.T, places, strict=True):
            columns[place][1:] &= (column == self.scales[scales[place]][:, None]) | (column == ANY)
            columns[place][OPEN] = False
        return Listing(columns, relation.allows)

    def matrix(self, use: Use) -> Flags:
        relation, scales, places = use
        rows, columns = self.scales[scales[0]], self.scales[scales[-1]]
        self.spend(len(rows) * len(columns))
        allowed = np.ones((len(rows) + 1, len(columns) + 1), np.bool_)
        if relation is None:
            np.fill_diagonal(allowed[1:, 1:], False)
        elif len(places) > 2 or (relation.tuples == ANY).any():
            having = [column[1:].astype(np.float32) for column in self.listing(use).columns]
            allowed[1:, 1:] = (having[0] @ having[1].T > 0) == relation.allows
        else:
            first, second = relation.tuples.T[list(places)]
            inside = np.isin(first, rows) & np.isin(second, columns)
            allowed[1:, 1:] = not relation.allows
            allowed[1 + rows.searchsorted(first[inside]), 1 + columns.searchsorted(second[inside])] = relation.allows
        return allowed

    def build_arcs(self) -> Arcs:
        """All constraints on one pair become one."""
        numbers: dict[frozenset[Use], int] = {}
        constraints = [(*pair, numbers.setdefault(frozenset(uses), len(numbers))) for pair, uses in self.pairs.items()]
        matrices = [reduce(np.logical_and, map(self.matrix, uses)) for uses in numbers]
        return Arcs(len(self.allowed), constraints, matrices)

    def build_tuple_sets(self) -> TupleSets:
        numbers: dict[Use, int] = {}
        constraints = [(scope, numbers.setdefault(use, len(numbers))) for scope, use in self.wider]
        return TupleSets(len(self.allowed), constraints, [self.listing(use) for use in numbers])


def _scales(network: Network, distinct: list[tuple[int, ...]]) -> tuple[list[Ints], list[int]]:
    groups = [[variable] for variable in range(len(network.domains))]
    for scope in distinct:
        for variable in scope[1:]:
            smaller, larger = sorted((groups[scope[0]], groups[variable]), key=len)
            if smaller is not larger:
                larger += smaller
                for member in smaller:
                    groups[member] = larger
    numbers: dict[bytes, int] = {}
    scale_of_group: dict[int, int] = {}
    for variable, group in enumerate(groups):
        if group[0] == variable:
            values = np.unique(np.concatenate([network.domains[member] for member in group]))
            scale_of_group[variable] = numbers.setdefault(values.tobytes(), len(numbers))
    return [np.frombuffer(values, np.int64) for values in numbers], [scale_of_group[group[0]] for group in groups]
