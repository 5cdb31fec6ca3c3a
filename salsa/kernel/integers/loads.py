"""How much is put on each of some values: count, cardinality and bin packing."""

from collections.abc import Mapping, Sequence

from salsa.kernel.integers.blueprint import LARGEST, Blueprint
from salsa.kernel.integers.domains import BOUNDS, CHANGE
from salsa.kernel.integers.family import Family
from salsa.kernel.jit import Ints, compiled


@compiled
class Loads(Family):
    """Each item adds its size, which is above 0, to the load of the value that it takes, if that has one.

    The scope is the loads, then the items. The numbers are the count of bins, their rising values, and each item
    with its size. The state has how many items are not yet placed, and what has been placed in each bin.
    """

    @staticmethod
    def declare(model: Blueprint, items: Sequence[int], sizes: Sequence[int], loads: Mapping[int, int]) -> None:
        if sum(sizes) > LARGEST:
            raise OverflowError
        values, pairs = sorted(loads), [number for pair in zip(items, sizes, strict=True) for number in pair]
        scope, events = [*map(loads.__getitem__, values), *items], [BOUNDS] * len(values) + [CHANGE] * len(items)
        model.need_scratch(len(values))
        model.add(Loads, scope, events, [len(values), *values, *pairs], [len(items)] + [0] * len(values))

    def propagate(self) -> bool:
        domains, store, numbers, at = self.domains, self.store, self.store.own_numbers(), self.store.first_state()
        values, items = numbers[1 : 1 + numbers[0]], numbers[1 + numbers[0] :]
        largest = self.weigh(values, items)
        for place in range(len(values)):
            load, least = store.scope()[place], store.state[at + 1 + place]
            most = least + store.scratch[place]
            if not domains.narrow(load, least, most):
                return False
            room, spare = domains.high(load) - least, most - domains.low(load)
            if most > least and min(room, spare) < largest and not self.prune(items, values[place], room, spare):
                return False
        return store.state[at] > 0 or store.retire()

    def weigh(self, values: Ints, items: Ints) -> int:
        """Place the fixed items. The scratch gets what the others could add, and it gives their largest size."""
        domains, state, possible, at = self.domains, self.store.state, self.store.scratch, self.store.first_state()
        unplaced, largest = state[at], 0
        for place in range(len(values)):
            possible[place] = 0
        for entry in range(2 * unplaced - 2, -2, -2):
            item, size = items[entry], items[entry + 1]
            place = self.first_from(values, domains.low(item))
            if domains.is_fixed(item):
                if place < len(values) and values[place] == domains.low(item):
                    state[at + 1 + place] += size
                unplaced -= 1
                items[entry], items[entry + 1] = items[2 * unplaced], items[2 * unplaced + 1]
                items[2 * unplaced], items[2 * unplaced + 1] = item, size
                continue
            largest = max(largest, size)
            while place < len(values) and values[place] <= domains.high(item):
                possible[place] += size * domains.has(item, values[place])
                place += 1
        domains.work += (6 + 2 * len(values)) * (unplaced + 3)
        if unplaced != state[at]:
            state[at] = unplaced
        return largest

    def prune(self, items: Ints, value: int, room: int, spare: int) -> bool:
        domains = self.domains
        for entry in range(0, 2 * self.store.state[self.store.first_state()], 2):
            item, size = items[entry], items[entry + 1]
            if size > room and not domains.remove(item, value):
                return False
            if size > spare and domains.has(item, value):
                domains.fix(item, value)
            domains.work += 3
        return True

    def first_from(self, values: Ints, least: int) -> int:
        low, high = 0, len(values)
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if values[middle] < least else (low, middle)
        return low
