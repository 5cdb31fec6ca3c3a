"""Dispatch branching: an aircraft of this group takes the next departure, or none of them does."""

import math

from salsa.kernel import IntList, TrailedInts, compiled
from salsa.plugin import BUSY, DEAD_END, SOLVED, WHOLE_PROBLEM, Choice, Fragment, Solution, TrailedSpace

from ..airline import Airline
from ..timetable import NONE, Timetable
from .guide import Guide
from .network import Network
from .planes import LEAST, PAID, Planes
from .pricing import Pricing
from .task import Task


@compiled
class DispatchSpace(TrailedSpace):
    """The whole problem has a stage for each family, and a neighbourhood has one. A decision is a state."""

    timetable: Timetable
    task: Task
    network: Network
    pricing: Pricing
    guide: Guide
    planes: Planes
    stage: TrailedInts
    built_stage: int
    neighbourhood: int
    freed: IntList

    def __init__(self, airline: Airline) -> None:
        super().__init__()
        self.timetable, self.task = airline.timetable, Task(airline.timetable)
        self.network = Network(self.task)
        self.pricing = Pricing(self.network)
        self.pricing.is_impossible = airline.obstacle is not None
        self.guide = Guide(self.pricing)
        self.planes, self.stage = Planes(self.guide, self.trail), self.trail.ints(1, NONE)
        self.built_stage, self.neighbourhood, self.freed = NONE, WHOLE_PROBLEM, IntList()

    def reset(self) -> bool:
        return self.begin(WHOLE_PROBLEM)

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.work += self.task.routes.follow(solution)
        self.freed.copy_from(fragment.items)
        return self.begin(fragment.stamp)

    def begin(self, neighbourhood: int) -> bool:
        if neighbourhood != self.neighbourhood:
            self.guide.forget_failures()
        self.neighbourhood = neighbourhood
        self.rewind()
        self.pricing.interrupt()
        return not self.pricing.is_impossible

    def choose(self, variables: Choice, values: Choice) -> int:
        decision = self.deduce(self.guide.purpose(variables.heuristic))
        if decision >= 0:
            decision = self.pick(variables, values)
        self.work += self.network.work
        self.network.work = 0
        return decision

    def deduce(self, purpose: int) -> int:
        """Go on to the next trip for which there is a choice."""
        planes, stage = self.planes, self.stage[0]
        if not self.pricing.is_done(purpose):
            self.pricing.advance(purpose)
            return DEAD_END if self.pricing.is_impossible else BUSY
        if stage != NONE:
            self.catch_up()
            while planes.trip() < self.network.retired:
                planes.find_candidates()
                if planes.candidates.size > 1:
                    return planes.trip()
                if planes.candidates.size == 0 or not planes.send(planes.candidates[0]):
                    return DEAD_END
        is_whole = self.neighbourhood == WHOLE_PROBLEM
        if stage + 1 == (self.timetable.family_count if is_whole else 1):
            return SOLVED
        self.stage[0] = stage + 1
        if not self.build():
            return DEAD_END
        planes.enter(self.pricing.least_from[stage + 2] if is_whole else 0.0)
        return BUSY

    def catch_up(self) -> None:
        """There is one network, which is built again when the search returns to an earlier family."""
        if self.built_stage != self.stage[0]:
            self.build()

    def build(self) -> bool:
        self.built_stage, self.planes.offset = self.stage[0], self.timetable.first_aircraft[self.stage[0]]
        if self.neighbourhood == WHOLE_PROBLEM:
            self.task.take_family(self.stage[0])
        else:
            self.task.take_fragment(self.freed)
        self.guide.is_flowing = False
        return self.pricing.build() and self.pricing.bound.compute(self.pricing.bounding) < math.inf

    def pick(self, variables: Choice, values: Choice) -> int:
        guide, candidates, trip = self.guide, self.planes.candidates, self.planes.trip()
        if guide.is_stale(variables.heuristic, trip):
            self.planes.list_states(guide.states)
            guide.balance(variables.heuristic, trip)
        least_regret = math.inf
        for index in range(candidates.size):
            least_regret = min(least_regret, guide.regret(candidates[index], trip))
        for index in range(candidates.size):
            state = candidates[index]
            score = guide.score(state, trip, self.planes.count_in(state), least_regret, variables)
            variables.offer(state, score)
            if values.is_random:
                values.offer(state, score)
        state = variables.pick()
        return values.pick() if values.is_random else state

    def post(self, decision: int) -> bool:
        return self.planes.send(decision)

    def refute(self, decision: int) -> bool:
        self.catch_up()
        self.guide.note_failure()
        self.planes.hold_back(decision)
        return True

    def bound(self) -> float:
        return -(float(self.pricing.least_from[0]) if self.stage[0] == NONE else self.planes.amounts[LEAST])

    def score(self) -> float:
        return -self.planes.amounts[PAID]

    def store(self, values: IntList) -> None:
        task, taker = self.task, self.planes.taker
        self.work += self.timetable.leg_count
        if self.neighbourhood == WHOLE_PROBLEM:
            for leg in range(self.timetable.leg_count):
                values.append(taker[leg])
            return
        values.copy_from(task.routes.aircraft)
        for trip in range(task.heads.size):
            leg = task.heads[trip]
            while leg != NONE:
                values[leg], leg = taker[task.heads[trip]], task.next_leg(leg)
