"""A sum is at most a limit, if a literal is true."""

from collections.abc import Mapping

from salsa.kernel.integers.blueprint import LARGEST, Blueprint
from salsa.kernel.integers.domains import turning_true
from salsa.kernel.integers.family import ALWAYS, CHEAP, Family
from salsa.kernel.jit import Ints, compiled

# The state. The slack is the limit less the least value of the sum. No term ranges over more than WAKE_BELOW, and
# none but the first over more than SCAN_BELOW. The terms from 1 to UNFIXED may be unfixed.
SLACK, WAKE_BELOW, SCAN_BELOW, UNFIXED = range(4)
ASLEEP, NOT_BEGUN = -(2**63), 2**63 - 1


@compiled
class Linear(Family):
    """Its numbers are the literal, the limit, and each term's variable and coefficient.

    The widest term comes first and is treated apart. It is often the total, which changes with every other.
    """

    COST, IDEMPOTENT = CHEAP, ALWAYS

    @staticmethod
    def declare(model: Blueprint, literal: int, terms: Mapping[int, int], limit: int) -> None:
        lows, highs, constraint = model.lows, model.highs, len(model.families)
        numbers, magnitude, widest, place = [literal, limit], abs(limit), 0, 2
        for variable, coefficient in terms.items():
            low, high, weight = lows[variable], highs[variable], abs(coefficient)
            magnitude += weight * max(high, -low, 1)
            if weight * (high - low) > widest:
                widest, place = weight * (high - low), len(numbers)
            numbers += (variable, coefficient)
            model.terms += (constraint, variable, coefficient)
        if magnitude > LARGEST:
            raise OverflowError
        numbers[2:4], numbers[place : place + 2] = numbers[place : place + 2], numbers[2:4]
        events = [0] * len(terms) + [turning_true(literal)]
        model.add(Linear, [*terms, literal >> 1], events, numbers, (0, ASLEEP, NOT_BEGUN, -1))

    def propagate(self) -> bool:
        domains, state = self.domains, self.store.state
        numbers, at = self.store.own_numbers(), self.store.first_state()
        if state[at + UNFIXED] < 0:
            self.begin(numbers, at)
        literal, slack = numbers[0], state[at + SLACK]
        if slack < 0 or domains.is_true(literal ^ 1):
            state[at + WAKE_BELOW] = ASLEEP
            return domains.make_true(literal ^ 1) and self.store.retire()
        if domains.is_true(literal):
            if slack < state[at + SCAN_BELOW]:
                self.scan(numbers, at)
            state[at + WAKE_BELOW] = max(self.prune(numbers[2], numbers[3], slack), state[at + SCAN_BELOW])
        return True

    def begin(self, numbers: Ints, at: int) -> None:
        domains, state, slack = self.domains, self.store.state, numbers[1]
        for place in range(2, len(numbers), 2):
            variable, coefficient = numbers[place], numbers[place + 1]
            slack -= coefficient * (domains.low(variable) if coefficient > 0 else domains.high(variable))
        state[at + SLACK], state[at + WAKE_BELOW], state[at + UNFIXED] = slack, 0, len(numbers) // 2 - 2

    def scan(self, numbers: Ints, at: int) -> None:
        state = self.store.state
        slack, unfixed, widest = state[at + SLACK], state[at + UNFIXED], 0
        self.domains.work += 3 * unfixed
        for term in range(unfixed, 0, -1):
            place = 2 * term + 2
            extent = self.prune(numbers[place], numbers[place + 1], slack)
            widest = max(widest, extent)
            if extent == 0:
                last, unfixed = 2 * unfixed + 2, unfixed - 1
                numbers[place], numbers[last] = numbers[last], numbers[place]
                numbers[place + 1], numbers[last + 1] = numbers[last + 1], numbers[place + 1]
        state[at + SCAN_BELOW] = widest
        if unfixed != state[at + UNFIXED]:
            state[at + UNFIXED] = unfixed

    def prune(self, variable: int, coefficient: int, slack: int) -> int:
        """Gives what the term then ranges over."""
        domains, weight = self.domains, abs(coefficient)
        low, high = domains.low(variable), domains.high(variable)
        if weight * (high - low) <= slack:
            return weight * (high - low)
        room = slack if weight == 1 else slack // weight
        domains.cut(variable, low if coefficient > 0 else high - room, low + room if coefficient > 0 else high)
        return weight * (domains.high(variable) - domains.low(variable))
