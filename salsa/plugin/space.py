"""The space protocol: all that the search knows of a problem.

Inside the search a higher score is better, whatever the sense of the problem's objective.
"""

from typing import Protocol

from salsa.kernel import IntList, Stream, compiled
from salsa.plugin.choice import NOTHING, Choice
from salsa.plugin.solution import Solution as Solution

DEAD_END = NOTHING
SOLVED = -2
BUSY = -3
GIVE_UP = -4
# The stamp that no fragment has.
WHOLE_PROBLEM = 0


@compiled
class Fragment:
    """What an LNS step asks for, and the `items` that the plugin frees in answer.

    `heuristic` counts from 0. `noise` goes from 0 (determinism 100) to 1. Draw where the fragment lies from
    `places` and all else from `dice`, so that a derandomized generator visits the places evenly. Each step has
    its own `stamp`, by which a space can tell a restart from a new neighbourhood.
    """

    heuristic: int
    amount: float
    is_share: bool
    noise: float
    places: Stream
    dice: Stream
    items: IntList
    stamp: int

    def __init__(self, heuristic: int, places: Stream, dice: Stream) -> None:
        self.heuristic, self.places, self.dice = heuristic, places, dice
        self.amount, self.is_share, self.noise = 1.0, False, 0.0
        self.items, self.stamp = IntList(), 0

    def wanted(self, total: int) -> int:
        """The size that the term asks for, out of `total` things that could be freed."""
        return min(total, max(1, int(self.amount * total + 0.5 if self.is_share else self.amount)))


class Fragmenter(Protocol):
    def select(self, solution: Solution, fragment: Fragment) -> int:
        """Fill the empty `fragment.items`. Returns the work that this took."""


class Space(Protocol):
    """A reversible partial solution.

    The methods that return a bool propagate, and give False on a contradiction. The search then calls
    `restore`, `reset` or `load` before anything else.
    """

    work: int
    """Add to it about one for each nanosecond, in a way that never depends on the machine. May stay 0."""

    def reset(self) -> bool:
        """Undo all decisions and forget all saves."""

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        """Like `reset`, but keep the solution except for the fragment."""

    def choose(self, variables: Choice, values: Choice) -> int:
        """The next decision, as a natural number; or SOLVED, or DEAD_END. It may deduce on the way.

        After the same posts and refutations a number must mean the same decision, but for what a `Choice` picked.
        To spread a long deduction over several calls, and let the search stop between them, answer BUSY.
        GIVE_UP ends this tree search without a proof, such as when going deeper would take too much memory.
        """

    def post(self, decision: int) -> bool:
        """Take the decision."""

    def refute(self, decision: int) -> bool:
        """Rule the decision out."""

    def save(self) -> None: ...

    def restore(self) -> None:
        """Return to the last save, and forget it."""

    def bound(self) -> float:
        """No completion scores more. After `reset` that holds for every solution of the problem."""

    def score(self) -> float:
        """Called after SOLVED."""

    def store(self, values: IntList) -> None:
        """Called after SOLVED: append the solution to the empty list."""


@compiled
class OptionalMethods:
    """What a space may also define. These do nothing, and stand in for those that it lacks."""

    def must_beat(self, score: float) -> bool:
        """Only solutions that score more are of use from here on: propagate that, and give False on a contradiction.

        Once there is such a score, it is called after `reset` and `load`, and after each `refute`.
        """
        return True

    def prefer_solution(self, solution: Solution) -> None:
        """The best solution, or inside POOL the other parent, for a heuristic that follows it. Keep a copy.

        It is called before `reset` and `load`, and when the search has found a better one.
        """

    def keep_step(self, stamp: int) -> None:
        """After SOLVED in an LNS step: the step is accepted, and the next `load` will likely get this stamp."""

    def store_step(self, solution: Solution, stamp: int) -> bool:
        """Then in place of `store`: give the loaded solution `begin_step(stamp)` and each `change`, or answer False."""
        return False
