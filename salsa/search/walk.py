"""What local searches share: a random start, the least-conflict choice, and keeping the best consistent part."""

from typing import Any

import numpy as np

from salsa.kernel import Ints, IntSet, Stream, compiled
from salsa.language import number
from salsa.plugin import NOTHING, Moves
from salsa.search.parts import Neighbourhood
from salsa.search.worker import NEVER, Worker

PLACED_AT_A_TIME = 4096


def declare_noise(named: bool) -> Any:
    meaning = "the probability of a random move"
    return number(
        "p", meaning, default=0.02, high=1, whole=False, share=True, drawn=False, named=named, usual=(0.005, 0.5)
    )


def declare_sweeps(meaning: str) -> Any:
    return number("sweeps", meaning, default=1000, high=10**9, named=True, usual=(10, 10_000))


@compiled
class Walk:
    """Each move counts as a node. Only `mobile` variables move: all that have a choice, or a fragment's."""

    moves: Moves
    move_work: int
    worker: Worker
    neighbourhood: Neighbourhood
    stream: Stream
    mobile: IntSet
    position: Ints
    fewest_troubled: int

    def __init__(
        self, moves: Moves, move_work: int, worker: Worker, neighbourhood: Neighbourhood, stream: Stream
    ) -> None:
        self.moves, self.move_work, self.worker = moves, move_work, worker
        self.neighbourhood, self.stream, self.fewest_troubled = neighbourhood, stream, NEVER
        self.mobile, self.position = IntSet(len(moves.troubled.places)), np.full(len(moves.troubled.places), NOTHING)

    def begin(self) -> bool:
        """False if the worker had to stop before each variable had its place."""
        moves, worker, neighbourhood = self.moves, self.worker, self.neighbourhood
        if worker.must_stop():
            return False
        items, self.fewest_troubled = neighbourhood.fragment.items, NEVER
        self.mobile.clear()
        if neighbourhood.whole:
            worker.tighten(moves.bound())
        for index in range(len(self.position) if neighbourhood.whole else items.size):
            variable = index if neighbourhood.whole else items[index]
            self.mobile.include(variable, moves.choices(variable) > 0)
        for variable in range(len(self.position)):
            if self.mobile.has(variable):
                self.position[variable] = self.any_choice(variable)
            elif not neighbourhood.whole:
                self.position[variable] = moves.choice_in(neighbourhood.solution, variable)
            moves.move(variable, self.position[variable])
            if variable % PLACED_AT_A_TIME == PLACED_AT_A_TIME - 1:
                worker.spend(moves.work)
                moves.work = 0
                if worker.must_stop():
                    return False
        self.note_progress()
        return True

    def goes_on(self) -> bool:
        return self.moves.troubled.size > 0 and not self.worker.must_stop()

    def any_choice(self, variable: int) -> int:
        return self.stream.below(self.moves.choices(variable))

    def least_choice(self, variable: int) -> int:
        """One of those with the fewest conflicts, at random."""
        best, fewest, ties = NOTHING, NEVER, 0
        for choice in range(self.moves.choices(variable)):
            conflicts = self.moves.conflicts(variable, choice)
            if conflicts < fewest:
                best, fewest, ties = choice, conflicts, 1
            elif conflicts == fewest:
                ties += 1
                if self.stream.below(ties) == 0:
                    best = choice
        return best

    def move(self, variable: int, choice: int) -> None:
        self.position[variable] = choice
        self.moves.move(variable, choice)
        self.worker.nodes += 1
        self.worker.spend(self.move_work + self.moves.work)
        self.moves.work = 0

    def note_progress(self) -> bool:
        """True if fewer variables are in trouble than ever in this walk. The others are then adopted, if better."""
        moves, worker = self.moves, self.worker
        if moves.troubled.size >= self.fewest_troubled:
            return False
        self.fewest_troubled, score = moves.troubled.size, moves.score()
        if worker.beats(score, worker.floor):
            worker.current.values.clear()
            moves.store(worker.current.values)
            worker.adopt(score, worker.new_stamp())
        return True
