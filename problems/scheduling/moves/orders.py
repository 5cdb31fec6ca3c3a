"""The model for machines: an order on each, in which tasks are reinserted."""

from salsa.kernel import IntList, Stream, compiled
from salsa.plugin import Choice, Heuristic, Space

from ..arrays import NONE
from ..data import SchedulingData
from ..timetable import DRAFT_SCORE
from .graph import Graph, Side
from .lists import ListSpace
from .places import Places
from .turns import TurnSpace

VARIABLES = (
    Heuristic(
        "reinsert", "each freed task moves in the orders on the machines; with resources, one shifts", steady=False
    ),
)
VALUES = (
    Heuristic("chains", "single, but a task may force its way onto a machine and make others move", steady=False),
    Heuristic("single", "for the makespan, the best other place by heads and tails; else a near one", steady=False),
)
CHAINS, SINGLE = range(2)

CHAIN_SHARE, LONGEST_CHAIN, CHAIN_REACH = 0.2, 4, 6
OTHER_MODE_SHARE = 0.4


def space_for(data: SchedulingData) -> Space:
    """Orders on machines cannot share out a resource. A move in a list is dear, and deserves a step of its own."""
    return ListSpace(data, most_turns=1) if data.shop.has_resources else OrderSpace(data)


@compiled
class OrderSpace(TurnSpace):
    """Where it `may_estimate`, heads and tails tell what a move would give, and most bad moves are never made."""

    graph: Graph
    places: Places
    may_estimate: bool
    hold: int
    is_chain: bool
    chain: IntList
    dice: Stream
    value: float
    is_scored: bool

    def __init__(self, data: SchedulingData) -> None:
        super().__init__(data)
        self.graph = Graph(self.timetable)
        self.places, self.chain, self.dice = Places(self.graph), IntList(), Stream(0, "chains")
        self.may_estimate = data.tariff.is_makespan_alone and not data.shop.downtime.exists
        self.hold, self.value, self.is_chain, self.is_scored = 0, 0.0, False, False

    def take_timetable(self) -> None:
        self.graph.take_timetable()
        self.is_scored = False

    def propose(self, task: int, values: Choice) -> bool:
        self.is_chain, self.work = False, self.work + 20
        if not self.may_estimate or self.score() < DRAFT_SCORE:
            return self.guess(task, values.stream)
        places, stream, timetable = self.places, values.stream, self.timetable
        self.graph.update_tails()
        places.begin()
        is_critical = places.is_critical(task)
        if self.shop.is_flexible:
            places.try_other_modes(task, stream)
            may_chain = is_critical and values.heuristic == CHAINS and places.task != NONE
            if may_chain and stream.uniform() < CHAIN_SHARE:
                self.is_chain = True
                return True
        if is_critical:
            places.try_own_machine(task, stream)
        elif places.task != NONE:
            added = self.shop.duration[places.mode] - self.graph.duration[task]
            places.estimate = max(places.estimate, timetable.makespan + places.load_weight * added)
        return -places.estimate * timetable.tariff.makespan_rate > self.to_beat

    def guess(self, task: int, stream: Stream) -> bool:
        timetable, first, mode = self.timetable, self.shop.first_mode[task], self.timetable.mode[task]
        if self.shop.is_flexible and stream.uniform() < OTHER_MODE_SHARE:
            mode = first + stream.below(self.shop.first_mode[task + 1] - first)
        self.hold = timetable.draw_hold(task, mode, stream) if timetable.may_wait else 0
        start = timetable.start_of(task)
        is_changed = mode != timetable.mode[task] or self.hold != timetable.hold[task] or 0 < self.hold < start
        return self.places.guess(task, mode, self.hold if self.hold > 0 else start, is_changed, stream)

    def move(self) -> bool:
        is_acyclic = self.reinsert()
        self.chain.clear()
        while is_acyclic and self.is_chain and self.chain.size < LONGEST_CHAIN and self.score() <= self.to_beat:
            is_acyclic = self.find_relief() and self.reinsert()
        return is_acyclic

    def reinsert(self) -> bool:
        timetable, task = self.timetable, self.places.task
        self.log.append(timetable.previous[task])
        self.log.append(timetable.mode[task])
        self.log.append(timetable.hold[task])
        self.log.append(task)
        timetable.hold[task], self.is_scored, self.work = self.hold, False, self.work + 50
        return self.graph.move(task, self.places.mode, self.places.previous)

    def find_relief(self) -> bool:
        """The best move on the longest path near the task that moved last, of a task that has not moved."""
        graph, task = self.graph, self.places.task
        self.chain.append(task)
        graph.update_tails()
        self.places.begin()
        self.try_along(task, graph.past)
        self.try_along(task, graph.future)
        return self.places.task != NONE

    def try_along(self, task: int, side: Side) -> None:
        graph, places = self.graph, self.places
        for _ in range(CHAIN_REACH):
            length, other = side.length[task] - graph.duration[task], side.neighbour[task]
            for arc in range(side.arcs.first[task], side.arcs.first[task + 1]):
                if side.length[side.arcs.item[arc]] + side.arcs.amount[arc] == length:
                    other = side.arcs.item[arc]
            if other == self.shop.tasks:
                return
            task, has_moved = other, False
            for index in range(self.chain.size):
                has_moved |= self.chain[index] == task
            if not has_moved and places.is_critical(task):
                places.try_other_modes(task, self.dice)
                places.try_own_machine(task, self.dice)

    def undo_to(self, size: int) -> None:
        while self.log.size > size:
            task = self.log.pop()
            self.timetable.hold[task] = self.log.pop()
            mode = self.log.pop()
            self.graph.move(task, mode, self.log.pop())
            self.is_scored = False

    def score(self) -> float:
        if not self.is_scored:
            self.graph.update_heads()
            self.value, self.is_scored = self.timetable.score(), True
        return self.value
