"""A word that an automaton accepts, on its unfolded graph (Pesant)."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.domains import CHANGE
from salsa.kernel.integers.family import COSTLY, WITH_BITS, Family
from salsa.kernel.jit import Ints, compiled

# An arc in the pool. Its letter is the place of its value in the alphabet.
SOURCE, VALUE, TARGET, LETTER, ARC = range(5)
STATES, ALPHABET, LETTERS, LAYERS = range(4)


@compiled
class Regular(Family):
    """After those four, the numbers say where each layer's arcs begin. The state counts a layer's live arcs."""

    COST, IDEMPOTENT = COSTLY, WITH_BITS

    @staticmethod
    def declare(model: Blueprint, scope: Sequence[int], transitions: Ints, start: int, finals: frozenset[int]) -> None:
        """A transition is a state, a value and the next state. The scope is not empty."""
        key = Regular, id(transitions), start, finals, len(scope)
        if key not in model.shared:
            alphabet, letters = np.unique(transitions[:, VALUE], return_inverse=True)
            place, layers, reached = model.deposit(np.column_stack([transitions, letters])), [], np.array([start])
            arcs = 0
            for _ in scope:
                layers.append(np.flatnonzero(np.isin(transitions[:, SOURCE], reached)))
                reached = transitions[layers[-1], TARGET]
                arcs += len(layers[-1])
                model.reserve(arcs)
            layers[-1] = layers[-1][np.isin(reached, list(finals))]
            states = int(transitions[:, [SOURCE, TARGET]].max(initial=0)) + 1
            sizes = list(map(len, layers))
            numbers = [
                states,
                model.deposit(alphabet),
                len(alphabet),
                *accumulate(sizes[:-1], initial=LAYERS + len(scope)),
            ]
            numbers += (place + ARC * np.concatenate(layers)).tolist()
            model.need_scratch(2 * states + len(alphabet))
            model.shared[key] = transitions, model.as_ranges(alphabet), numbers, sizes
        _, values, numbers, sizes = model.shared[key]
        for variable in scope:
            model.restrict(variable, values)
        model.add(Regular, scope, CHANGE, numbers, sizes)

    def propagate(self) -> bool:
        last = len(self.store.scope()) - 1
        for layer in range(last + 1):
            if not self.sweep(layer, SOURCE, layer == 0):
                return False
        for layer in range(last, -1, -1):
            if not (self.sweep(layer, TARGET, layer == last) and self.prune(layer)):
                return False
        return True

    def sweep(self, layer: int, end: int, is_first: bool) -> bool:
        """Keep the arcs whose `end` the layer before has marked, and mark their other ends and their letters."""
        store, pool, marks, numbers = self.store, self.store.pool, self.store.marks, self.store.own_numbers()
        arcs, live, variable = numbers[numbers[LAYERS + layer] :], store.first_state() + layer, store.scope()[layer]
        mark, remaining, states = store.new_mark(), store.state[live], numbers[STATES]
        behind, ahead = states * (layer & 1), states * (1 - (layer & 1))
        self.domains.work += 15 + 6 * remaining
        for place in range(remaining - 1, -1, -1):
            arc = arcs[place]
            if (is_first or marks[behind + pool[arc + end]] == mark - 1) and self.domains.has(
                variable, pool[arc + VALUE]
            ):
                marks[ahead + pool[arc + TARGET - end]] = marks[2 * states + pool[arc + LETTER]] = mark
            else:
                remaining -= 1
                arcs[place], arcs[remaining] = arcs[remaining], arc
        if remaining != store.state[live]:
            store.state[live] = remaining
        return remaining > 0

    def prune(self, layer: int) -> bool:
        store, numbers, variable = self.store, self.store.own_numbers(), self.store.scope()[layer]
        for letter in range(0 if self.domains.is_fixed(variable) else numbers[LETTERS]):
            is_used = store.marks[2 * numbers[STATES] + letter] == store.mark
            if not is_used and not self.domains.remove(variable, store.pool[numbers[ALPHABET] + letter]):
                return False
        return True
