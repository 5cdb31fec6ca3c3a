"""The groups of modes that compete: for a machine, for a resource, or because no two of them can run together."""

import numpy as np

from salsa.kernel import Flags, Ints, compiled

from ..arrays import Lists, Shop, ints

# Cliques are sought among so many modes at most, and each has at least so many.
MOST_CLIQUE_MODES, SMALLEST_CLIQUE = 150, 3


@compiled
class Groups:
    """First come the machines, then the resources up to `real`, then the cliques, which only help to propagate.

    A group `is_roomy` if all its members could run at once.
    """

    real: int
    members: Lists
    of_mode: Lists
    capacity: Ints
    is_roomy: Flags

    def __init__(self, shop: Shop) -> None:
        on_machine, cliques = np.flatnonzero(shop.machine < shop.machines), _cliques(shop)
        self.real = shop.machines + len(shop.capacity)
        in_cliques = ints(mode for clique in cliques for mode in clique)
        clique_numbers = self.real + np.repeat(np.arange(len(cliques)), ints(map(len, cliques)))
        modes = np.concatenate([on_machine, shop.demands.owners(), in_cliques])
        groups = np.concatenate([shop.machine[on_machine], shop.machines + shop.demands.item, clique_numbers])
        amounts = np.concatenate([np.ones_like(on_machine), shop.demands.amount, np.ones_like(in_cliques)])
        self.capacity = ints([1] * shop.machines + shop.capacity.tolist() + [1] * len(cliques))
        self.is_roomy = np.bincount(groups, amounts, len(self.capacity)) <= self.capacity
        self.members = Lists(len(self.capacity), groups, modes, amounts)
        self.of_mode = Lists(len(shop.modes), modes, groups, amounts)

    def are_exclusive(self, mode: int, other: int) -> bool:
        uses = self.of_mode
        for use in range(uses.first[mode], uses.first[mode + 1]):
            for rival in range(uses.first[other], uses.first[other + 1]):
                is_shared = uses.item[use] == uses.item[rival]
                if is_shared and uses.amount[use] + uses.amount[rival] > self.capacity[uses.item[use]]:
                    return True
        return False


def _cliques(shop: Shop) -> list[tuple[int, ...]]:
    """Time-tabling overlooks that two large demands exclude each other. Each such pair gets into a clique, greedily."""
    count = len(shop.modes)
    if not shop.has_resources or count > MOST_CLIQUE_MODES:
        return []
    demands = np.zeros((count, len(shop.capacity)), np.int64)
    demands[shop.demands.owners(), shop.demands.item] = shop.demands.amount
    uncovered = (demands[:, None] + demands > shop.capacity).any(axis=2) & (shop.task[:, None] != shop.task)
    uncovered &= np.outer(shop.duration, shop.duration) > 0
    follows = _followers(shop)[np.ix_(shop.task, shop.task)]
    excludes = uncovered | follows | follows.T | (shop.machine[:, None] == shop.machine)
    np.fill_diagonal(excludes, False)
    longest_first, cliques = [mode for mode in np.argsort(-shop.duration).tolist() if shop.duration[mode]], []
    for seed in longest_first:
        if uncovered[seed].any():
            clique = [seed, next(mode for mode in longest_first if uncovered[seed, mode])]
            for mode in longest_first:
                clique += [mode] * bool(excludes[mode, clique].all())
            uncovered[np.ix_(clique, clique)] = False
            cliques.append(tuple(clique))
    return [clique for clique in cliques if len(clique) >= SMALLEST_CLIQUE]


def _followers(shop: Shop) -> np.ndarray:
    """Whether one task surely ends before another starts."""
    after, follows = shop.after, np.zeros((shop.tasks, shop.tasks), bool)
    for task in shop.order[::-1]:
        for arc in range(after.first[task], after.first[task + 1]):
            if after.amount[arc] >= 0:
                follows[task] |= follows[after.item[arc]]
                follows[task, after.item[arc]] = True
    return follows
