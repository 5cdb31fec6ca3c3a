"""The bounds of each variable, and for a narrow one also the values between them."""

import numpy as np

from salsa.kernel.bits import bit, count, lowest
from salsa.kernel.finite.agenda import Agenda
from salsa.kernel.jit import Ints, compiled
from salsa.kernel.trail import StampedInts, Trail

# The kinds of change that wake a propagator, as bits.
RISE, FALL, FIX, CHANGE = 1, 2, 4, 8
BOUNDS = RISE | FALL
NO_BITS = -(2**62)
NOBODY = -1


def turning_true(literal: int) -> int:
    """The change to its variable."""
    return RISE if literal & 1 else FALL


@compiled
class IntegerDomains:
    """Methods that narrow a domain give False if they would empty it. A literal is `2 * variable + value`.

    A variable without bits ignores the removal of a value between its bounds. So each propagator must judge its
    constraint again once its variables are fixed. Bits outside the bounds are left as they are.
    """

    trail: Trail
    # For each variable: its least value, its greatest, and how many between them are gone.
    bounds: StampedInts
    bits: StampedInts
    # Where the word of the values 0 to 63 would be.
    origin: Ints
    changed: Agenda
    former_low: Ints
    former_high: Ints
    # For each variable, the one whose change led to its own last change.
    cause: Ints
    trigger: int
    changes: int
    work: int

    def __init__(self, bounds: Ints, bits: Ints, origin: Ints) -> None:
        self.trail = Trail()
        self.bounds, self.bits, self.origin = self.trail.stamped(bounds), self.trail.stamped(bits), origin
        self.changed = Agenda(len(origin))
        self.former_low, self.former_high, self.cause = np.full((3, len(origin)), NOBODY)
        self.trigger, self.changes, self.work = NOBODY, 0, 0

    def low(self, variable: int) -> int:
        return self.bounds[3 * variable]

    def high(self, variable: int) -> int:
        return self.bounds[3 * variable + 1]

    def holes(self, variable: int) -> int:
        return self.bounds[3 * variable + 2]

    def size(self, variable: int) -> int:
        return self.high(variable) - self.low(variable) + 1 - self.holes(variable)

    def is_fixed(self, variable: int) -> bool:
        return self.low(variable) == self.high(variable)

    def has_bits(self, variable: int) -> bool:
        return bool(self.origin[variable] != NO_BITS)

    def has(self, variable: int, value: int) -> bool:
        if value < self.low(variable) or value > self.high(variable):
            return False
        return self.holes(variable) == 0 or self.bits[self.origin[variable] + (value >> 6)] & bit(value) != 0

    def after(self, variable: int, value: int) -> int:
        """The next value; or a number beyond the greatest."""
        if value < self.low(variable):
            return self.low(variable)
        value += 1
        if self.holes(variable) == 0 or value >= self.high(variable):
            return value
        word = self.bits[self.origin[variable] + (value >> 6)] & (-1 << (value & 63))
        while word == 0:
            value = (value | 63) + 1
            word = self.bits[self.origin[variable] + (value >> 6)]
        return (value & ~63) + lowest(word)

    def at_most(self, variable: int, value: int) -> int:
        """The greatest value up to this one, which must lie within the bounds."""
        while not self.has(variable, value):
            is_empty = self.bits[self.origin[variable] + (value >> 6)] == 0
            value = (value & ~63) - 1 if is_empty else value - 1
        return value

    def set_low(self, variable: int, value: int) -> bool:
        return value <= self.low(variable) or self.cut(variable, value, self.high(variable))

    def set_high(self, variable: int, value: int) -> bool:
        return value >= self.high(variable) or self.cut(variable, self.low(variable), value)

    def narrow(self, variable: int, low: int, high: int) -> bool:
        return self.set_low(variable, low) and self.set_high(variable, high)

    def fix(self, variable: int, value: int) -> bool:
        return self.has(variable, value) and (self.is_fixed(variable) or self.cut(variable, value, value))

    def remove(self, variable: int, value: int) -> bool:
        if not self.has(variable, value):
            return True
        if value == self.low(variable):
            return self.cut(variable, value + 1, self.high(variable))
        if value == self.high(variable):
            return self.cut(variable, self.low(variable), value - 1)
        if self.has_bits(variable):
            self.touch(variable)
            self.bits[self.origin[variable] + (value >> 6)] ^= bit(value)
            self.bounds[3 * variable + 2] += 1
        return True

    def cut(self, variable: int, low: int, high: int) -> bool:
        """To bounds within the present ones, of which one is a value unless they are equal."""
        if low > high:
            return False
        self.touch(variable)
        if self.holes(variable) > 0:
            low, high = self.after(variable, low - 1), self.at_most(variable, high)
            self.bounds[3 * variable + 2] = self.count_holes(variable, low, high)
        if low != self.low(variable):
            self.bounds[3 * variable] = low
        if high != self.high(variable):
            self.bounds[3 * variable + 1] = high
        return True

    def count_holes(self, variable: int, low: int, high: int) -> int:
        holes = high - low + 1
        for index in range(low >> 6, (high >> 6) + 1):
            holes -= count(self.bits[self.origin[variable] + index] & self.span(index, low, high))
        return holes

    def touch(self, variable: int) -> None:
        if not self.changed.waiting[variable]:
            self.changed.add(variable)
            self.former_low[variable], self.former_high[variable] = self.low(variable), self.high(variable)
        self.cause[variable] = self.trigger
        self.changes += 1
        self.work += 15

    def is_true(self, literal: int) -> bool:
        return self.bounds[3 * (literal >> 1) + 1 - (literal & 1)] == literal & 1

    def make_true(self, literal: int) -> bool:
        return self.fix(literal >> 1, literal & 1)

    # As `finite.Domains` has them, for its propagators. They see the values from 0 on.

    def width(self, variable: int) -> int:
        return (self.high(variable) >> 6) + 1

    def word(self, variable: int, index: int) -> int:
        low, high = self.low(variable), self.high(variable)
        if index < low >> 6 or index > high >> 6:
            return 0
        span = self.span(index, low, high)
        return span if self.holes(variable) == 0 else span & self.bits[self.origin[variable] + index]

    def keep(self, variable: int, index: int, mask: int) -> bool:
        lost = self.word(variable, index) & ~mask
        while lost != 0:
            value = 64 * index + lowest(lost)
            lost ^= bit(value)
            if not self.remove(variable, value):
                return False
        return True

    def span(self, index: int, low: int, high: int) -> int:
        """The bits of a word that lie from `low` to `high`."""
        from_low = -1 << int(low & 63) if index == low >> 6 else -1
        return from_low & ~(-2 << int(high & 63)) if index == high >> 6 and high & 63 != 63 else from_low
