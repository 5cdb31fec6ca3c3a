"""What the two models of moves share. Each freed task gets a turn: it makes a move, or stays."""

import math

from salsa.kernel import IntList
from salsa.plugin import DEAD_END, SOLVED, Choice, Fragment, Solution

from ..arrays import Shop
from ..data import SchedulingData
from ..timetable import Timetable
from .decoder import Decoder
from .dispatch import Dispatch
from .profile import Profile

MOST_TURNS = 100
NO_STAMP = 0


class TurnSpace:
    """The state is always a whole schedule, and a move fails unless it beats the score to beat.

    A decision is the number of a turn. A step ends early at a `record`, which later moves would lose. Without a
    solution to start from, the one leaf is the schedule of a priority rule.

    With the `log` undone, the state is the solution with the stamp `loaded`. As it stands, it is that with `kept`.
    """

    shop: Shop
    timetable: Timetable
    decoder: Decoder
    dispatch: Dispatch
    is_possible: bool
    ceiling: float
    is_built: bool
    turns: IntList
    most_turns: int
    turn: int
    has_moved: bool
    log: IntList
    marks: IntList
    loaded: int
    kept: int
    to_beat: float
    record: float
    work: int

    def __init__(self, data: SchedulingData, most_turns: int = MOST_TURNS) -> None:
        self.shop, self.timetable, self.most_turns = data.shop, data.timetable(), most_turns
        self.decoder = Decoder(self.timetable, self.shop.before, self.shop.release, Profile(self.shop))
        self.dispatch = Dispatch(data, self.decoder)
        self.is_possible, self.ceiling = data.obstacle is None, -data.bounds.least_cost()
        self.turns, self.log, self.marks = IntList(), IntList(), IntList()
        self.is_built = self.has_moved = False
        self.turn = self.loaded = self.kept = self.work = 0
        self.to_beat = self.record = -math.inf
        self.routines = self.timetable.rules.routines

    def take_timetable(self) -> None:
        """Make the state from the timetable, which has been filled."""
        raise NotImplementedError

    def propose(self, task: int, values: Choice) -> bool:
        """Find a move for the task, or answer False."""
        raise NotImplementedError

    def move(self) -> bool:
        """Make the move that was proposed, and log how to undo it. False if it gives no schedule."""
        raise NotImplementedError

    def undo_to(self, size: int) -> None:
        raise NotImplementedError

    def score(self) -> float:
        raise NotImplementedError

    def reset(self) -> bool:
        self.begin()
        self.is_built, self.has_moved, self.loaded, self.kept = False, True, NO_STAMP, NO_STAMP
        return self.is_possible

    def begin(self) -> None:
        self.turns.size = self.log.size = self.marks.size = self.turn = 0
        self.to_beat, self.is_built = -math.inf, True

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.has_moved = False
        if solution.stamp == self.loaded:
            self.undo_to(0)
        elif solution.stamp != self.kept:
            self.timetable.values.copy_from(solution.values)
            self.timetable.hold_in_place()
            self.take_timetable()
            self.has_moved = self.score() > solution.score
        self.begin()
        self.loaded, self.kept, self.record = solution.stamp, NO_STAMP, max(self.record, solution.score)
        for index in range(min(fragment.items.size, self.most_turns)):
            self.turns.append(fragment.items[index])
        return True

    def keep_step(self, stamp: int) -> None:
        self.kept = stamp

    def must_beat(self, score: float) -> bool:
        self.to_beat = score
        return True

    def choose(self, variables: Choice, values: Choice) -> int:
        if not self.is_built:
            self.dispatch.run()
            self.take_timetable()
            self.is_built = True
        while self.turn < self.turns.size and not self.propose(self.turns[self.turn], values):
            self.turn += 1
        variables.closeness = 1.0
        self.work, self.timetable.work = self.work + self.timetable.work, 0
        if self.turn < self.turns.size:
            return self.turn
        return SOLVED if self.has_moved else DEAD_END

    def post(self, decision: int) -> bool:
        self.turn, self.kept, self.has_moved = decision + 1, NO_STAMP, True
        if not self.move():
            return False
        score = self.score()
        if score > self.record:
            self.turn, self.record = self.turns.size, score
        return score > self.to_beat

    def refute(self, decision: int) -> bool:
        self.turn = decision + 1
        return True

    def save(self) -> None:
        self.marks.append(2 * self.turn + self.has_moved)
        self.marks.append(self.log.size)

    def restore(self) -> None:
        self.undo_to(self.marks.pop())
        mark, self.kept = self.marks.pop(), NO_STAMP
        self.turn, self.has_moved = mark >> 1, mark & 1 == 1

    def bound(self) -> float:
        return self.ceiling

    def store(self, values: IntList) -> None:
        self.score()  # It brings the timetable up to date.
        values.copy_from(self.timetable.values)
        self.work += values.size // 2
